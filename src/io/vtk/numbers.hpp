#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "io/scanner.hpp"

namespace anisotet::vtk {

struct NumberType {
  enum class Kind { signed_integer, unsigned_integer, real, bit } kind;
  std::size_t bytes;
};

/// By its name in either of VTK's formats. Empty for strings and unknown types.
std::optional<NumberType> number_type(std::string_view name);

/// Appends binary numbers to `values`. An integer that T cannot hold becomes T(-1), which is no
/// valid index, offset or cell type. A byte of bits gives eight. T is double, Index, std::int64_t
/// or std::uint8_t.
template <class T>
void append_binary(std::string_view bytes, NumberType type, bool big_endian,
                   std::vector<T>& values);

/// The same for one number in text.
template <class T>
void append_text(Scanner& in, std::vector<T>& values);

}  // namespace anisotet::vtk
