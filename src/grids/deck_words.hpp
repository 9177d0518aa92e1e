#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace anisotet {

/// Reads the keywords and records of one file in ECLIPSE's text format. A record ends with a slash,
/// and the rest of that line is a comment, as is all after two hyphens.
class DeckWords {
 public:
  /// The text must outlive it.
  DeckWords(std::string_view text, std::string name) : rest_(text), name_(std::move(name)) {}

  /// In upper case. Empty at the end of the file.
  const std::string& next_keyword();
  const std::string& keyword() const { return keyword_; }

  /// Passes whatever belongs to a keyword that is not known: all up to a line with only a name.
  void skip_data();
  void skip_line();

  /// An item that stands for `count` alike. It has no text if they are left to their default.
  struct Item {
    std::string_view text;
    std::size_t count = 1;
  };
  /// Nothing at the end of the record.
  std::optional<Item> next_item();

  /// A short record, with an empty text for each default.
  std::vector<std::string> record();

  /// Of an item's text. Fortran's exponents are understood.
  double number(std::string_view text) const;

  /// The file, the line and the keyword, before the message.
  std::string at_keyword(std::string_view message) const;
  [[noreturn]] void fail(std::string_view message) const;
  [[noreturn]] void fail_in_line(std::string_view message) const;

 private:
  /// Passes blanks and comments, and tells whether there is more.
  bool has_more();
  std::string_view take_word();

  std::string_view rest_;
  std::string name_, keyword_;
  std::size_t line_ = 1, line_of_keyword_ = 1;
};

std::string upper_case(std::string_view text);

}  // namespace anisotet
