#include "io/medit/sections.hpp"

#include <fmt/core.h>

#include "io/text.hpp"

namespace anisotet::medit {
namespace {

bool starts_with_letter(std::string_view word) {
  const int letter = word.empty() ? 0 : word[0] | 0x20;
  return letter >= 'a' && letter <= 'z';
}

}  // namespace

Sections::Sections(const Source& file) : in(file.bytes, file.name) {
  using namespace std::string_view_literals;
  in.section = "the header";
  in.big_endian = file.bytes.starts_with("\0\0\0\1"sv);
  in.binary = in.big_endian || file.bytes.starts_with("\1\0\0\0"sv);
  if (in.binary) {
    read_binary_header();
  } else if (in.accept(kVersion.name)) {
    in.text_integer();
  } else if (!equal_ignoring_case(in.peek_word(), kDimension.name)) {
    in.fail(
        fmt::format("a Medit file starts with MeshVersionFormatted, but this one with '{}'; "
                    "check that the extension fits the format",
                    excerpt(in.peek_word())));
  }
}

void Sections::read_binary_header() {
  in.integer();
  const std::int64_t version = in.integer();
  if (version < 1 || version > 4) {
    in.fail(fmt::format("binary Medit version {} is unknown; write version 1 to 4", version));
  }
  real_bytes = version == 1 ? 4 : 8;
  position_bytes_ = version >= 3 ? 8 : 4;
  integer_bytes = version == 4 ? 8 : 4;
}

bool Sections::next() {
  while (in.binary ? next_binary() : next_text()) {
    claimed_ = false;
    if (is(kEnd)) {
      ended_ = true;
      return false;
    }
    if (is(kPrecision)) {
      real_bytes = in.integer() == 32 ? 4 : 8;
    } else if (!is(kDimension)) {
      return true;
    } else if (const std::int64_t dimension = in.integer(); dimension != 3) {
      in.fail(
          fmt::format("the file is of dimension {}; a 3D mesh of tetrahedra is needed", dimension));
    }
  }
  return false;
}

bool Sections::is(const Keyword& keyword) {
  if (in.binary ? code_ != keyword.code : !equal_ignoring_case(word_, keyword.name)) return false;
  in.section = keyword.name;
  claimed_ = true;
  return true;
}

bool Sections::next_binary() {
  in.section = "its sections";
  if (!claimed_) {
    if (following_ == 0) return false;
    if (following_ < static_cast<std::int64_t>(in.position())) {
      in.fail(fmt::format("the section with code {} points backwards; the file is damaged", code_));
    }
    in.seek(following_);
  }
  code_ = in.tag();
  if (code_ != kEnd.code) following_ = in.integer(position_bytes_);
  return true;
}

bool Sections::next_text() {
  while (!claimed_ && in.more_text() && !starts_with_letter(in.peek_word())) {
    in.peek_word().starts_with('"') ? in.line() : in.word();
  }
  word_ = in.word();
  if (!word_.empty() && !starts_with_letter(word_)) {
    in.fail(fmt::format("expected a keyword after {}, but found '{}'; check that section's count",
                        in.section, excerpt(word_)));
  }
  return !word_.empty();
}

}  // namespace anisotet::medit
