#include "casefile/entry.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "anisotet/error.hpp"
#include "casefile/blame.hpp"
#include "io/text.hpp"

namespace anisotet {
namespace {

const Entry& missing_entry() {
  static const Entry missing;
  return missing;
}

/// Insertions, deletions, replacements and swaps of neighbours that turn one word into the other.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1), old(b.size() + 1), row(b.size() + 1);
  std::iota(old.begin(), old.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (a[i - 1] != b[j - 1])});
      const bool swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
      if (swapped) row[j] = std::min(row[j], older[j - 2] + 1);
    }
    std::swap(older, old);
    std::swap(old, row);
  }
  return old[b.size()];
}

std::string as_found(const Entry& entry) {
  switch (entry.kind) {
    case Entry::Kind::number:
      return fmt::format("the number {}", entry.number);
    case Entry::Kind::boolean:
      return entry.number != 0 ? "true" : "false";
    case Entry::Kind::text:
      return fmt::format("the text \"{}\"", entry.string);
    case Entry::Kind::list:
      return fmt::format("a list of {}", entry.children.size());
    case Entry::Kind::object:
      return entry.get<Mesh>() ? "a mesh" : entry.get<Field>() ? "an array" : "a function";
    default:
      return "a table";
  }
}

}  // namespace

std::string suggestion(std::string_view word, const Words& known) {
  const std::string lower = lower_case(word);
  std::string_view best;
  std::size_t least = (word.size() + 1) / 2 + 1;
  for (const std::string_view candidate : known) {
    const std::size_t distance = edit_distance(lower, lower_case(candidate));
    if (distance >= std::min(least, candidate.size())) continue;
    least = distance;
    best = candidate;
  }
  return best.empty() ? "" : fmt::format("did you mean \"{}\"? ", best);
}

std::string listing(const Words& words) {
  constexpr std::size_t kMostListed = 60;
  std::string text;
  for (std::size_t i = 0; i < std::min(words.size(), kMostListed); ++i) {
    text += fmt::format("{}{}", i ? ", " : "", words[i]);
  }
  if (words.size() > kMostListed) text += fmt::format(" and {} more", words.size() - kMostListed);
  return words.empty() ? "none" : text;
}

std::string Entry::origin() const { return key.empty() ? place : place + ": " + key; }

void Entry::fail(std::string_view cause_and_cure) const {
  throw InputError(fmt::format("{}: {}", origin(), cause_and_cure));
}

void Entry::fail_expecting(std::string_view what) const {
  fail(fmt::format("found {}; give {}", as_found(*this), what));
}

void Entry::blame(const std::function<void()>& work) const {
  anisotet::blame(place, origin(), work);
}

const Entry& Entry::operator[](std::string_view child) const {
  if (!is(Kind::table)) return missing_entry();
  const auto found = std::ranges::find(children, child, &Entry::name);
  return found == children.end() ? missing_entry() : *found;
}

const Entry& Entry::require(std::string_view child, std::string_view example) const {
  const Entry& found = (*this)[child];
  if (!found) fail(fmt::format("\"{0}\" is missing; add it, as in {0} = {1}", child, example));
  return found;
}

void Entry::allow(const Words& keys) const {
  if (is(Kind::missing)) return;
  if (!is(Kind::table)) fail_expecting(fmt::format("a table with the keys {}", listing(keys)));
  for (const Entry& child : children) {
    if (std::ranges::find(keys, child.name) != keys.end()) continue;
    child.fail(fmt::format("unknown key; {}(known here: {})", suggestion(child.name, keys),
                           listing(keys)));
  }
}

const Entry& Entry::one_of(const Words& keys) const {
  const bool any_overridden =
      std::ranges::any_of(keys, [&](std::string_view word) { return (*this)[word].overridden; });
  const Entry* chosen = &missing_entry();
  for (const std::string_view word : keys) {
    const Entry& child = (*this)[word];
    if (!child || child.overridden != any_overridden) continue;
    if (*chosen) {
      child.fail(
          fmt::format("\"{}\" is given too; keep only one of {}", chosen->name, listing(keys)));
    }
    chosen = &child;
  }
  return *chosen;
}

std::vector<const Entry*> Entry::items() const {
  if (is(Kind::missing)) return {};
  if (!is(Kind::list)) return {this};
  std::vector<const Entry*> all;
  all.reserve(children.size());
  for (const Entry& child : children) all.push_back(&child);
  return all;
}

const std::string& Entry::text() const {
  if (!is(Kind::text)) fail_expecting("a text in quotes");
  return string;
}

bool Entry::boolean() const {
  if (!is(Kind::boolean)) fail_expecting("true or false");
  return number != 0;
}

std::size_t Entry::choice(const Words& words, std::string_view noun) const {
  if (!is(Kind::text)) fail_expecting(fmt::format("one of {}, in quotes", listing(words)));
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (equal_ignoring_case(string, words[i])) return i;
  }
  fail(fmt::format("unknown {} \"{}\"; {}(known: {})", noun, string, suggestion(string, words),
                   listing(words)));
}

std::filesystem::path Entry::file(const std::filesystem::path& folder) const {
  std::error_code ignored;
  auto path = folder / text();
  if (std::filesystem::is_regular_file(path, ignored)) return path;
  if (overridden && std::filesystem::is_regular_file(string, ignored)) return string;
  fail(fmt::format("there is no file {}; paths are relative to the case file", path.string()));
}

}  // namespace anisotet
