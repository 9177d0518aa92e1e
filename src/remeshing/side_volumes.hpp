#pragma once

#include <array>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// One number for the side above a level, and then one for that below it.
using BySide = std::array<double, 2>;

/// The volumes that the two sides of a cut should keep while the mesh is remade.
class SideVolumes {
 public:
  /// Of a cut mesh whose sides are numbered. `across` are its tet_neighbours(), and `lost` is what
  /// the cut itself has taken from each side. A region with elements on both sides is in neither.
  SideVolumes(const Mesh& mesh, const std::vector<Tet>& across, const std::vector<bool>& is_below,
              const std::vector<bool>& is_whole, const BySide& lost, int tag);

  /// That of the cut.
  int tag() const { return tag_; }
  /// The smaller side's volume over the area of the cut: half a sheet's thickness, or a third of a
  /// ball's radius. Infinite if there is no cut.
  double depth() const;
  /// The side of a square with the mean area of the cut's facets.
  double facet_size() const;
  /// The ascending pairs of regions that meet elsewhere than on the cut. A region that is paired
  /// with itself stands for its other surfaces.
  std::vector<std::array<int, 2>> other_surfaces() const;

  /// The larger error of the two, as a share of the side's volume, without what the change of the
  /// other surfaces explains.
  double error_in(const Mesh& mesh) const;
  /// A warning for each side that is off by more than 2%.
  std::vector<std::string> describe_losses(const Mesh& mesh) const;

 private:
  BySide volumes_in(const Mesh& mesh) const;

  int tag_;
  std::map<int, bool> is_below_;  ///< By region.
  std::set<std::array<int, 2>> others_;
  BySide wanted_{}, outer_areas_{};
  double cut_area_ = 0, cut_facets_ = 0;
};

}  // namespace anisotet
