#pragma once

#include "core/vec3.hpp"
#include "reservoir/tables/table.hpp"
#include "reservoir/units.hpp"

namespace anisotet {

/// What a column of a survey or a horizon holds.
enum class Role {
  none,
  x,
  y,
  east_offset,  ///< From the well head.
  north_offset,
  z,
  subsea_depth,
  vertical_depth,  ///< Below the rig floor, whose height is not known.
  depth,           ///< Along the well or straight down, as the other columns tell.
  measured_depth,
  inclination,
  dip,
  azimuth
};

Role role_of(const Heading& heading);

Table parse_coordinate_table(std::string_view text, std::string_view file);

/// What a case says about a file.
struct FileMeaning {
  Units units = kUnitSystems[1];
  /// Whether the vertical coordinate is a depth below z = 0. By default its heading tells.
  std::optional<bool> depths{};
};

/// Throws InputError if several columns have the role and nothing tells them apart. With no header,
/// three columns of numbers are x, y and z.
std::optional<std::size_t> find_column(const Table& table, Role role);

/// What turns each of these columns into the case's unit of length. A column has the unit of its
/// heading, or one that a title gives, or else the case's.
std::vector<double> length_factors(Table& table, const std::vector<std::size_t>& columns,
                                   const Units& units);

/// The columns of a place, and the factors that give x, y and z upwards.
struct PlaceColumns {
  std::array<std::size_t, 3> columns{};
  std::array<double, 3> factors{1, 1, 1};
  Role vertical = Role::z;
  bool has_offsets = false;
};

/// The factors are yet to be converted.
std::optional<PlaceColumns> find_place_columns(const Table& table, const FileMeaning& meaning);

}  // namespace anisotet
