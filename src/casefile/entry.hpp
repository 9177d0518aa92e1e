#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "anisotet/simulation.hpp"

namespace anisotet {

using Words = std::vector<std::string_view>;

/// One value of a case file. It knows where it was written, so that it can say so in errors.
struct Entry {
  enum class Kind { missing, number, boolean, text, list, table, object };

  Kind kind = Kind::missing;
  std::string name;         ///< Its own key in its table.
  std::string key;          ///< The whole path, such as material[0].source.
  std::string place;        ///< The file and the line, or the override.
  bool overridden = false;  ///< It comes from an override, not from the file.
  double number = 0;
  std::string string;
  std::vector<Entry> children;
  /// What no file can hold, and only a program can give.
  std::shared_ptr<const std::variant<Mesh, Field, Function>> object;

  template <class T>
  const T* get() const {
    return std::get_if<T>(object.get());
  }

  explicit operator bool() const { return kind != Kind::missing; }
  bool is(Kind other) const { return kind == other; }

  /// The place and the key, as messages begin.
  std::string origin() const;
  /// Throws InputError about this entry.
  [[noreturn]] void fail(std::string_view cause_and_cure) const;
  [[noreturn]] void fail_expecting(std::string_view what) const;
  /// Runs `work`, and puts this entry's origin before an InputError that has none.
  void blame(const std::function<void()>& work) const;

  /// The value of a key in a table; a missing entry if there is none.
  const Entry& operator[](std::string_view child) const;
  /// `example` is a value that the message can show.
  const Entry& require(std::string_view child, std::string_view example) const;
  /// Fails unless this is missing, or a table with no other keys.
  void allow(const Words& keys) const;
  /// The one of these keys that is given, or a missing entry. An override ousts the file's choice.
  const Entry& one_of(const Words& keys) const;

  /// The items of a list. A single value counts as a list of one, a missing one as empty.
  std::vector<const Entry*> items() const;
  const std::string& text() const;
  bool boolean() const;
  /// The position of this entry's text among the words, whatever its case.
  std::size_t choice(const Words& words, std::string_view noun) const;
  /// The file that this entry names. It must exist.
  std::filesystem::path file(const std::filesystem::path& folder) const;
};

/// `did you mean "x"? ` if one of the known words is close to this one, and otherwise nothing.
std::string suggestion(std::string_view word, const Words& known);
/// The words with commas between them, cut short if there are very many.
std::string listing(const Words& words);

}  // namespace anisotet
