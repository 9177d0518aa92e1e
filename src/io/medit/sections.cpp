#include "io/medit/sections.hpp"

#include <fmt/core.h>

#include "core/memory.hpp"
#include "io/text.hpp"

namespace anisotet::medit {
namespace {

bool starts_with_letter(std::string_view word) {
  const int letter = word.empty() ? 0 : word[0] | 0x20;
  return letter >= 'a' && letter <= 'z';
}

}  // namespace

Sections::Sections(const Source& file) : in(file.bytes, file.name), file_(file) {
  using namespace std::string_view_literals;
  in.section = "the header";
  in.big_endian = file.bytes.starts_with("\0\0\0\1"sv);
  in.binary = in.big_endian || file.bytes.starts_with("\1\0\0\0"sv);
  if (in.binary) {
    read_binary_header();
  } else if (in.accept(kVersion.name)) {
    in.text_integer();
  } else if (in.peek_word().empty()) {
    throw InputError(fmt::format("{}: the file is empty; write it again", file.name));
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

Sections::Slice Sections::slice(std::int64_t total, std::size_t numbers_each) const {
  in.plausible_wide(total, numbers_each);
  const auto start_of = [&](int rank) { return total * rank / file_.ranks; };
  return {start_of(file_.rank), total,
          std::size_t(in.narrow(start_of(file_.rank + 1) - start_of(file_.rank)))};
}

void Sections::rows(const Slice& slice, std::size_t reals, std::size_t integers,
                    const std::function<void(Scanner&, std::size_t)>& read) {
  if (!file_.mapped) return in.rows(slice.count, read);
  const auto in_chunks = [&](std::size_t count, const auto& take) {
    const std::size_t chunk = 1 + (1 << 20) / (reals + integers);
    for (std::size_t done = 0; done < count; done += chunk) {
      take(done, std::min(chunk, count - done));
      file_.mapped->forget();
    }
  };
  const auto skip = [&](std::size_t, std::size_t count) {
    if (!in.binary) return in.skip_words(count * (reals + integers));
    in.take(count * (reals * real_bytes + integers * integer_bytes));
  };
  in_chunks(slice.first, skip);
  in_chunks(slice.count, [&](std::size_t done, std::size_t count) {
    in.rows(count, [&](Scanner& row, std::size_t i) { read(row, done + i); });
  });
  in_chunks(slice.total - slice.first - slice.count, skip);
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

Sections::Slice Sections::read_vertices(Mesh& mesh) {
  const Slice own = slice(in.integer(integer_bytes), 4);
  allocate(mesh.points, own.count);
  std::vector<int> tags(own.count);
  rows(own, 3, 1, [&](Scanner& row, std::size_t v) {
    mesh.points[v] = row.point(real_bytes);
    const std::int64_t tag = row.integer(integer_bytes);
    tags[v] = std::in_range<int>(tag) ? static_cast<int>(tag) : 0;
  });
  if (std::ranges::any_of(tags, std::identity())) mesh.point_tags = std::move(tags);
  return own;
}

Global read_number(Scanner& in, int bytes, Global count) {
  const std::int64_t number = in.integer(bytes);
  if (number < 1 || number > count) {
    in.fail(fmt::format("the index {} in {} is out of range; it must be from 1 to {}", number,
                        in.section, count));
  }
  return number - 1;
}

}  // namespace anisotet::medit
