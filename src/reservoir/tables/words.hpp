#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace anisotet {

/// Whether a word is in a list that has a blank between each two.
bool is_word_of(std::string_view word, std::string_view list);

/// The runs of letters in a text, in small letters. A degree sign becomes "deg".
std::vector<std::string> words_of(std::string_view text);

inline bool any_among(const std::vector<std::string>& words, std::string_view list) {
  return std::ranges::any_of(words,
                             [&](const std::string& word) { return is_word_of(word, list); });
}

std::string_view stripped(std::string_view text, std::string_view edges = " \t");

/// The parts between any of these characters. Empty ones are kept.
std::vector<std::string_view> split_at(std::string_view text, std::string_view separators);

/// The parts between runs of blanks.
std::vector<std::string_view> split_at_blanks(std::string_view text);

}  // namespace anisotet
