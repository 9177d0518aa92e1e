#pragma once

#include <array>
#include <charconv>
#include <cstdint>
#include <cstring>
#include <functional>

#include "anisotet/mesh.hpp"
#include "io/output.hpp"

namespace anisotet {

/// Puts numbers into a buffer: as their bytes, or as the shortest text that reads back the same.
class RowWriter {
 public:
  /// No number takes more bytes than this, with its separator.
  static constexpr std::size_t kWidest = 25;

  RowWriter(char* buffer, bool binary) : at_(buffer), binary_(binary) {}

  template <class Number>
  void put(Number value) {
    if (binary_) {
      std::memcpy(at_, &value, sizeof value);
      at_ += sizeof value;
    } else {
      at_ = std::to_chars(at_, at_ + kWidest - 1, value).ptr;
      *at_++ = ' ';
    }
  }
  void put(const Vec3& p) {
    for (const double x : {p.x, p.y, p.z}) put(x);
  }
  /// A count or a position, which takes 64 bits in a `wide` binary file.
  void put_integer(std::int64_t value, bool wide) {
    wide || !binary_ ? put(value) : put(static_cast<int>(value));
  }
  /// An element's vertices, counted from one.
  template <std::size_t N>
  void put_from_one(const std::array<Index, N>& element) {
    for (const Index v : element) put(v + 1);
  }
  void end_row() {
    if (!binary_) at_[-1] = '\n';
  }
  char* end() const { return at_; }

 private:
  char* at_;
  bool binary_;
};

/// Calls fill(buffer, begin, end) on threads for blocks of [0, count), and writes the buffers in
/// order, each up to the pointer that fill returns.
void write_blocks(OutputFile& file, std::size_t count, std::size_t most_bytes_each,
                  const std::function<char*(char*, std::size_t, std::size_t)>& fill);

/// Writes `count` rows; row(writer, i) puts at least one and at most `numbers` numbers.
template <class Row>
void write_rows(OutputFile& file, bool binary, std::size_t count, std::size_t numbers,
                const Row& row) {
  write_blocks(file, count, numbers * (binary ? sizeof(double) : RowWriter::kWidest),
               [&](char* buffer, std::size_t begin, std::size_t end) {
                 RowWriter writer(buffer, binary);
                 for (std::size_t i = begin; i < end; ++i) {
                   row(writer, i);
                   writer.end_row();
                 }
                 return writer.end();
               });
}

}  // namespace anisotet
