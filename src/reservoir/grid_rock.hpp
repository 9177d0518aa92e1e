#pragma once

#include <memory>

#include "grids/corner_grid.hpp"
#include "mesh/tet_finder.hpp"
#include "model/coefficient.hpp"

namespace anisotet {

/// The rock of a corner-point grid, with the mesh of its cells.
class GridRock : public std::enable_shared_from_this<GridRock> {
 public:
  /// Cells without pores or permeability become inactive. `millidarcy` is in the case's unit.
  GridRock(CornerGrid given, double millidarcy);

  const CornerGrid& grid() const { return grid_; }
  /// As grid_mesh.hpp makes it.
  const Mesh& mesh() const { return finder_.mesh(); }
  /// The nearest active one.
  Index cell_at(const Vec3& p) const { return mesh().regions[finder_.locate(p).tet]; }

  /// Of all its cells, the inactive ones too.
  double bulk_volume() const;
  /// Whether that is the volume of the box around the active ones.
  bool fills_box() const;

  /// An active cell for which the file has none of these keywords, if there is one.
  std::optional<CellPlace> cell_without(std::initializer_list<std::string_view> keywords) const;

  /// Both take in the net to gross ratio. The arguments serve where the file has no value.
  Coefficient<Sym3> permeability(const Coefficient<Sym3>& otherwise) const;
  Coefficient<double> porosity(const Coefficient<double>& otherwise) const;

  /// Whether the mesh must keep the faces between two cells.
  bool differ(Index a, Index b, bool with_pores) const;

  /// What the multipliers add between two cells that touch, as a length over a permeability.
  double resistance(Index a, Index b, const Coefficient<Sym3>& permeability) const;

 private:
  template <class T, class Make>
  Coefficient<T> by_cells(const Make& make) const;

  CornerGrid grid_;
  double millidarcy_;
  TetFinder finder_;
};

}  // namespace anisotet
