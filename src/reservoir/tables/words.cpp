#include "reservoir/tables/words.hpp"

#include "io/text.hpp"

namespace anisotet {

bool is_word_of(std::string_view word, std::string_view list) {
  for (std::size_t at = list.find(word); !word.empty() && at != list.npos;
       at = list.find(word, at + 1)) {
    const std::size_t end = at + word.size();
    if ((at == 0 || list[at - 1] == ' ') && (end == list.size() || list[end] == ' ')) return true;
  }
  return false;
}

std::vector<std::string> words_of(std::string_view text) {
  std::vector<std::string> words(1);
  const std::string lower = lower_case(text);
  for (std::string_view rest = lower; !rest.empty(); rest.remove_prefix(1)) {
    if (rest[0] >= 'a' && rest[0] <= 'z') {
      words.back() += rest[0];
      continue;
    }
    if (rest.starts_with("°") || rest.starts_with("º")) words.emplace_back("deg");
    if (!words.back().empty()) words.emplace_back();
  }
  std::erase(words, "");
  return words;
}

std::string_view stripped(std::string_view text, std::string_view edges) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(edges)));
  return text.substr(0, text.find_last_not_of(edges) + 1);
}

std::vector<std::string_view> split_at(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> parts;
  for (std::size_t end = 0; end != text.npos; text.remove_prefix(end + 1)) {
    end = text.find_first_of(separators);
    parts.push_back(text.substr(0, end));
  }
  return parts;
}

std::vector<std::string_view> split_at_blanks(std::string_view text) {
  std::vector<std::string_view> parts = split_at(text, " \t\n");
  std::erase(parts, "");
  return parts;
}

}  // namespace anisotet
