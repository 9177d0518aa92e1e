#include "io/scanner.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <limits>
#include <optional>

#include "anisotet/error.hpp"
#include "io/text.hpp"

namespace anisotet {
namespace {

bool is_line_end(char c) { return c == '\n' || c == '\r'; }
bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Also as Fortran writes them: +1.5, 1.5D-3, and 1.5-103 with no letter.
std::optional<double> parse_any_real(std::string_view word) {
  if (word.starts_with('+')) word.remove_prefix(1);
  std::string plain;
  for (const char c : word) {
    const bool after_digit = !plain.empty() && (is_digit(plain.back()) || plain.back() == '.');
    if (after_digit && (c == '+' || c == '-')) plain += 'e';
    plain += after_digit && (c == 'D' || c == 'd' || c == 'E') ? 'e' : c;
  }
  double value = 0;
  const auto [end, error] = std::from_chars(plain.data(), plain.data() + plain.size(), value);
  if (plain.empty() || end != plain.data() + plain.size()) return {};
  const bool underflow = plain.find("e-") != std::string::npos;
  if (error != std::errc() && !underflow) return {};
  return value;
}

}  // namespace

std::string excerpt(std::string_view bytes) {
  constexpr std::size_t kLongest = 40;
  std::string text = to_utf8(bytes.substr(0, kLongest));
  std::replace_if(
      text.begin(), text.end(), [](unsigned char c) { return c < ' ' || c == 0x7F; }, '?');
  return bytes.size() > kLongest ? text + "..." : text;
}

void Scanner::seek(std::size_t offset) {
  if (offset > static_cast<std::size_t>(end_ - begin_)) fail_at_end();
  at_ = begin_ + offset;
}

std::string_view Scanner::take(std::size_t size) {
  if (size > rest().size()) fail_at_end();
  return {std::exchange(at_, at_ + size), size};
}

bool Scanner::more_text() {
  for (;;) {
    while (at_ != end_ && is_blank(*at_)) ++at_;
    if (at_ == end_) return false;
    if (*at_ != '#' || !comments) return true;
    at_ = std::find_if(at_, end_, is_line_end);
  }
}

bool Scanner::more_in_line() {
  while (at_ != end_ && is_blank(*at_) && !is_line_end(*at_)) ++at_;
  return at_ != end_ && !is_line_end(*at_) && !(comments && *at_ == '#');
}

std::string_view Scanner::peek_word() {
  more_text();
  return {at_,
          std::find_if(at_, end_, [&](char c) { return is_blank(c) || (comments && c == '#'); })};
}

std::string_view Scanner::word() { return take(peek_word().size()); }

void Scanner::skip_words(std::size_t count) {
  // A stretch with no comment is counted without a branch.
  constexpr std::size_t kStretch = 4096;
  while (count > 0) {
    if (word().empty()) fail_at_end();
    for (--count;
         count > kStretch && rest().size() > kStretch && !std::memchr(at_, '#', kStretch + 1);
         at_ += kStretch) {
      std::uint16_t ends = 0;
      for (std::size_t k = 0; k < kStretch; ++k) ends += !is_blank(at_[k]) & is_blank(at_[k + 1]);
      count -= ends;
    }
  }
}

bool Scanner::accept(std::string_view keyword) {
  const char* const start = at_;
  if (equal_ignoring_case(word(), keyword)) return true;
  at_ = start;
  return false;
}

std::string_view Scanner::line() {
  std::string_view text(at_, std::find_if(at_, end_, is_line_end));
  at_ += text.size();
  if (at_ != end_ && *at_ == '\r') ++at_;
  if (at_ != end_ && *at_ == '\n') ++at_;
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string Scanner::quoted_name() {
  if (!more_text()) fail_at_end();
  const std::string_view text = line();
  if (!text.starts_with('"')) return to_utf8(text);
  return to_utf8(text.substr(1, text.rfind('"') - 1));
}

std::int64_t Scanner::text_integer() {
  more_text();
  constexpr int kSafeDigits = 18;
  const char* const limit = at_ + std::min<std::ptrdiff_t>(kSafeDigits, end_ - at_);
  const char* next = at_;
  std::int64_t value = 0;
  while (next != limit && is_digit(*next)) value = 10 * value + (*next++ - '0');
  if (next != at_ && next != end_ && is_blank(*next)) {
    at_ = next;
    return value;
  }
  const std::string_view found = peek_word();
  const double number = text_real();
  if (number != std::floor(number) || std::abs(number) > 0x1p53) {
    fail(fmt::format("expected a whole number in {}, but found '{}'", section, excerpt(found)));
  }
  return static_cast<std::int64_t>(number);
}

double Scanner::text_real() {
  if (!more_text()) fail_at_end();
  double value = 0;
  const auto [next, error] = std::from_chars(at_, end_, value);
  if (error != std::errc() || next == end_ || !is_blank(*next)) return unusual_real();
  at_ = next;
  return value;
}

double Scanner::unusual_real() {
  const std::string_view found = word();
  if (const auto value = parse_any_real(found)) return *value;
  fail(
      fmt::format("expected a number in {}, but found '{}'; check this line and the count above it",
                  section, excerpt(found)));
}

int Scanner::narrow(std::int64_t value) const {
  if (!std::in_range<int>(value)) {
    fail(fmt::format("the number {} in {} does not fit 32 bits", value, section));
  }
  return static_cast<int>(value);
}

Vec3 Scanner::point(int bytes) {
  const Vec3 p{real(bytes), real(bytes), real(bytes)};
  if (!std::isfinite(p.x) || !std::isfinite(p.y) || !std::isfinite(p.z)) {
    fail(fmt::format("a vertex has the coordinates ({}, {}, {}); they must be finite numbers", p.x,
                     p.y, p.z));
  }
  return p;
}

std::size_t Scanner::plausible(std::int64_t count, std::size_t numbers_each,
                               std::size_t binary_bytes) const {
  return narrow(plausible_wide(count, numbers_each, binary_bytes));
}

std::int64_t Scanner::plausible_wide(std::int64_t count, std::size_t numbers_each,
                                     std::size_t binary_bytes) const {
  if (count < 0) fail(fmt::format("{} has the negative count {}", section, count));
  const std::size_t room = rest().size() / (binary ? binary_bytes : 2) + (binary ? 0 : 1);
  if (static_cast<std::size_t>(count) > room / std::max<std::size_t>(numbers_each, 1)) {
    fail(
        fmt::format("{} has the count {}, more than the remaining {} bytes can hold; the file is "
                    "truncated or the count is wrong",
                    section, count, rest().size()));
  }
  return count;
}

void Scanner::fail(std::string_view message) const {
  if (binary) throw InputError(fmt::format("{}: at byte {}: {}", name_, position(), message));
  auto breaks = std::count(begin_, at_, '\n');
  if (breaks == 0) breaks = std::count(begin_, at_, '\r');
  throw InputError(fmt::format("{}:{}: {}", name_, breaks + 1, message));
}

void Scanner::fail_at_end() const {
  fail(fmt::format("the file ends in the middle of {}; it is truncated, so write or copy it again",
                   section));
}

}  // namespace anisotet
