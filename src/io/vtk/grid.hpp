#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "io/draft.hpp"

namespace anisotet::vtk {

inline constexpr std::uint8_t kLine = 3, kTriangle = 5, kTetra = 10;
inline constexpr std::uint8_t kQuadraticEdge = 21, kQuadraticTriangle = 22, kQuadraticTetra = 24;

/// The names of the arrays that hold a mesh's tags and its required entities.
inline constexpr std::string_view kTagArray = "region", kRequiredArray = "anisotet:required";

/// What Mmg and meshio call the references, of cells and of points.
inline constexpr std::string_view kMeditRefArray = "medit:ref";

/// A group is an array of field data: its number and dimension, as meshio has them, and then its
/// tags unless they are just that number. An unnamed one goes by this name.
std::string unnamed_group(int dimension, int number);

/// An unstructured grid as both of VTK's formats give it. Fields are in VTK's order.
struct Grid {
  std::vector<double> coordinates;
  std::vector<Index> connectivity;
  std::vector<std::int64_t> ends;  ///< Of each cell in `connectivity`.
  std::vector<std::uint8_t> types;
  std::vector<Field> point_fields, cell_fields, field_data;

  bool has_our_numbers = false;  ///< As in Draft.

  std::size_t point_count() const { return coordinates.size() / 3; }
};

/// `is_for_mmg` is as in Source.
Draft to_draft(Grid grid, const std::string& name, bool is_for_mmg);

}  // namespace anisotet::vtk
