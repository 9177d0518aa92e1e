#pragma once

#include "reservoir/coordinates.hpp"

namespace anisotet {

/// The points of a horizon's file, in the case's unit, with z upwards.
struct HeightPoints {
  Table source;                      ///< Without its rows.
  std::vector<Vec3> points{};        ///< Where a point has no height, its z is not a number.
  std::vector<std::size_t> lines{};  ///< Of each.
  bool are_depths = false;           ///< In the file.
};

/// From a table, a ZMAP+ grid or an Irap classic grid, whichever the text is.
HeightPoints parse_heights(std::string_view text, std::string_view file,
                           const FileMeaning& meaning);

/// Throws InputError that the horizon has no height at a place in the reservoir.
[[noreturn]] void refuse_gap(const HeightPoints& given, std::size_t line, const Vec3& place);

}  // namespace anisotet
