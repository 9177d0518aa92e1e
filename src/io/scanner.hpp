#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <functional>
#include <string>
#include <string_view>
#include <utility>

#include "anisotet/mesh.hpp"

namespace anisotet {

static_assert(std::endian::native == std::endian::little, "binary files assume little-endian");

template <class T>
T load_bytes(const char* bytes, bool big_endian) {
  std::array<char, sizeof(T)> copy;
  std::memcpy(copy.data(), bytes, sizeof(T));
  if (big_endian) std::reverse(copy.begin(), copy.end());
  return std::bit_cast<T>(copy);
}

/// A piece of a file as a message may show it: short, and without control characters.
std::string excerpt(std::string_view bytes);

/// Reads words and numbers from a file in memory, as text or as binary, and never past its end.
/// Every failure is an InputError that names the file and the line or byte.
class Scanner {
 public:
  Scanner(std::string_view bytes, std::string name)
      : begin_(bytes.data()), at_(begin_), end_(begin_ + bytes.size()), name_(std::move(name)) {}

  bool binary = false;      ///< How integer() and real() read.
  bool big_endian = false;  ///< Of binary numbers.
  bool comments = true;     ///< Whether # hides the rest of a line of text.
  std::string section;      ///< What is being read, for messages.

  const std::string& name() const { return name_; }
  std::size_t position() const { return at_ - begin_; }
  std::string_view rest() const { return {at_, end_}; }
  void seek(std::size_t offset);
  std::string_view take(std::size_t size);

  /// Passes blanks and comments, and tells whether there is more.
  bool more_text();
  /// Whether the current line has more words.
  bool more_in_line();
  /// Empty at the end of the file.
  std::string_view word();
  std::string_view peek_word();
  /// Passes the next word if it is this one, in either case.
  bool accept(std::string_view keyword);
  /// The rest of the line without blanks at its ends. Passes the line's end.
  std::string_view line();
  /// A name in double quotes, or else the rest of the line, as UTF-8.
  std::string quoted_name();

  /// Passes so many words. Throws if the file ends before.
  void skip_words(std::size_t count);

  std::int64_t text_integer();
  double text_real();

  template <class T>
  T raw() {
    if (static_cast<std::size_t>(end_ - at_) < sizeof(T)) fail_at_end();
    return load_bytes<T>(std::exchange(at_, at_ + sizeof(T)), big_endian);
  }
  /// `bytes` is the number's size in a binary file: 4 or 8.
  std::int64_t integer(int bytes = 4) {
    if (!binary) return text_integer();
    return bytes == 4 ? raw<std::int32_t>() : raw<std::int64_t>();
  }
  double real(int bytes = 8) {
    if (!binary) return text_real();
    return bytes == 4 ? raw<float>() : raw<double>();
  }
  /// An integer that must fit 32 bits.
  int tag(int bytes = 4) { return narrow(integer(bytes)); }
  int narrow(std::int64_t value) const;
  /// Three finite numbers.
  Vec3 point(int bytes = 8);

  /// Calls read(scanner, i) to read each of `count` rows, on threads where they are of one length
  /// or one to a line. A row may be read more than once, so it must only write to its own place.
  void rows(std::size_t count, const std::function<void(Scanner&, std::size_t)>& read);

  /// Returns `count` if the rest of the file can hold that many rows of so many numbers.
  std::size_t plausible(std::int64_t count, std::size_t numbers_each,
                        std::size_t binary_bytes = 4) const;

  /// The same where the count need not fit 32 bits.
  std::int64_t plausible_wide(std::int64_t count, std::size_t numbers_each,
                              std::size_t binary_bytes = 4) const;

  [[noreturn]] void fail(std::string_view message) const;
  [[noreturn]] void fail_at_end() const;

 private:
  double unusual_real();

  const char *begin_, *at_, *end_;
  std::string name_;
};

}  // namespace anisotet
