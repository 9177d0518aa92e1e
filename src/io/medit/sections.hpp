#pragma once

#include "io/formats.hpp"
#include "io/medit/keywords.hpp"
#include "io/scanner.hpp"

namespace anisotet::medit {

/// Steps through the sections of a Medit mesh or solution, in text or in any binary version.
class Sections {
 public:
  explicit Sections(const Source& file);

  Scanner in;
  int integer_bytes = 4, real_bytes = 8;

  /// Goes to the next section, past the current one if is() did not claim it. False at the end.
  bool next();
  /// Whether the current section is this one. If so, the caller must read all of it.
  bool is(const Keyword& keyword);
  /// Whether the file closed with its End keyword.
  bool ended() const { return ended_; }

  /// Reads how many rows of so many numbers follow.
  std::size_t count(std::size_t numbers_each) {
    return in.plausible(in.integer(integer_bytes), numbers_each);
  }

  /// The rows of a section that this rank reads.
  struct Slice {
    Global first = 0, total = 0;
    std::size_t count = 0;
  };
  Slice slice(std::int64_t total, std::size_t numbers_each) const;
  /// As Scanner::rows for those, and passes the others.
  void rows(const Slice& slice, std::size_t reals, std::size_t integers,
            const std::function<void(Scanner&, std::size_t)>& read);

  Slice read_vertices(Mesh& mesh);

 private:
  const Source& file_;
  void read_binary_header();
  bool next_binary();
  bool next_text();

  int position_bytes_ = 4, code_ = 0;
  std::int64_t following_ = 0;
  std::string_view word_;
  bool claimed_ = true, ended_ = false;
};

/// Reads a position that is counted from one, and gives it from zero.
Global read_number(Scanner& in, int bytes, Global count);

/// Whether the current section is one of elements of any kind, which it then claims.
bool holds_elements(Sections& file);

}  // namespace anisotet::medit
