#include "grids/deck_words.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "anisotet/error.hpp"
#include "io/scanner.hpp"

namespace anisotet {
namespace {

constexpr std::string_view kNoBreakSpace = "\xC2\xA0";

bool is_deck_blank(char c) { return c >= 0 && c <= ' '; }
bool is_deck_letter(char c) { return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z'); }

}  // namespace

std::string upper_case(std::string_view text) {
  std::string upper(text);
  for (char& c : upper) c = c >= 'a' && c <= 'z' ? char(c - 'a' + 'A') : c;
  return upper;
}

bool DeckWords::has_more() {
  while (!rest_.empty()) {
    if (rest_.starts_with("--")) {
      skip_line();
    } else if (is_deck_blank(rest_[0]) || rest_.starts_with(kNoBreakSpace)) {
      line_ += rest_[0] == '\n' ? 1 : 0;
      rest_.remove_prefix(is_deck_blank(rest_[0]) ? 1 : kNoBreakSpace.size());
    } else {
      return true;
    }
  }
  return false;
}

void DeckWords::skip_line() {
  const std::size_t end = rest_.find('\n');
  rest_.remove_prefix(end == rest_.npos ? rest_.size() : end + 1);
  ++line_;
}

std::string_view DeckWords::take_word() {
  const bool is_path = keyword_ == "INCLUDE" || keyword_ == "GDFILE";
  std::size_t size = 0;
  for (char quote = 0; size < rest_.size() && rest_[size] != '\n'; ++size) {
    const std::string_view on = rest_.substr(size);
    if (on[0] == quote || (quote == 0 && (on[0] == '\'' || on[0] == '"'))) {
      quote = quote == 0 ? on[0] : '\0';
      continue;
    }
    const bool ends_record = on[0] == '/' && (!is_path || on.size() == 1 || is_deck_blank(on[1]));
    if (quote == 0 && (is_deck_blank(on[0]) || ends_record || on.starts_with("--") ||
                       on.starts_with(kNoBreakSpace)))
      break;
  }
  const std::string_view word = rest_.substr(0, size);
  rest_.remove_prefix(size);
  return word;
}

const std::string& DeckWords::next_keyword() {
  // A slash too many does no harm.
  while (has_more() && rest_[0] == '/') skip_line();
  if (!rest_.empty() && !is_deck_letter(rest_[0])) {
    const std::string word = excerpt(take_word());
    fail_in_line(
        fmt::format("\"{}\" stands where a keyword should; check for a slash too early, or begin a "
                    "comment with --",
                    word));
  }
  line_of_keyword_ = line_;
  keyword_.clear();
  return keyword_ = upper_case(take_word());
}

void DeckWords::skip_data() {
  for (skip_line(); has_more(); skip_line()) {
    if (!is_deck_letter(rest_[0])) continue;
    DeckWords ahead(rest_, {});
    ahead.take_word();
    if (!ahead.has_more() || ahead.line_ > 1) return;
    // The keywords that describe a grid may have their numbers in the same line.
    if (const char next = ahead.rest_[0]; next >= '0' && next <= '9' && rest_[0] < 'a') return;
  }
}

std::optional<DeckWords::Item> DeckWords::next_item() {
  if (!has_more()) fail("the file ends before its closing slash; add that, or copy the file again");
  if (rest_[0] == '/') {
    skip_line();
    return {};
  }
  Item item{take_word()};
  if (const std::size_t star = item.text.find('*');
      star != item.text.npos && item.text.find_first_not_of("0123456789") == star) {
    if (star > 0 &&
        std::from_chars(item.text.data(), &item.text[star], item.count).ec != std::errc())
      fail_in_line(fmt::format("the count in \"{}\" is too large", excerpt(item.text)));
    item.text.remove_prefix(star + 1);
  }
  if (item.text.size() > 1 && (item.text[0] == '\'' || item.text[0] == '"'))
    item.text = item.text.substr(1, item.text.size() - (item.text.back() == item.text[0] ? 2 : 1));
  while (item.text.ends_with(' ')) item.text.remove_suffix(1);
  return item;
}

std::vector<std::string> DeckWords::record() {
  constexpr std::size_t kLongest = 100;
  std::vector<std::string> items;
  while (const std::optional<Item> item = next_item()) {
    if (item->count > kLongest - items.size())
      fail("a record has too many items; end it with a slash");
    items.insert(items.end(), item->count, std::string(item->text));
  }
  return items;
}

double DeckWords::number(std::string_view text) const {
  double value = 0;
  const auto parses = [&](std::string_view own) {
    const auto [end, error] = std::from_chars(own.data(), own.data() + own.size(), value);
    return error == std::errc() && end == own.data() + own.size() && std::isfinite(value);
  };
  if (parses(text)) return value;
  std::string plain = upper_case(text.substr(text.starts_with('+') ? 1 : 0));
  std::ranges::replace(plain, 'D', 'E');
  if (parses(plain)) return value;
  fail_in_line(fmt::format(
      "\"{}\" is no number; {}", excerpt(text),
      !text.empty() && is_deck_letter(text[0]) ? "check that a slash ends the keyword"
      : text.find(',') != text.npos ? "write decimal points, and blanks between the numbers"
                                    : "mend it"));
}

std::string DeckWords::at_keyword(std::string_view message) const {
  return fmt::format("{}:{}: {}: {}", name_, line_of_keyword_, excerpt(keyword_), message);
}

void DeckWords::fail(std::string_view message) const { throw InputError(at_keyword(message)); }

void DeckWords::fail_in_line(std::string_view message) const {
  throw InputError(fmt::format("{}:{}: {}{}{}", name_, line_, excerpt(keyword_),
                               keyword_.empty() ? "" : ": ", message));
}

}  // namespace anisotet
