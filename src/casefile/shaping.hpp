#pragma once

#include <set>
#include <vector>

#include "casefile/borders.hpp"
#include "casefile/boundaries.hpp"
#include "casefile/case.hpp"
#include "casefile/materials.hpp"
#include "casefile/settings.hpp"
#include "geometry/model_shape.hpp"
#include "mesh/metric_field.hpp"

namespace anisotet {

/// A factor on how far facets may be from a curved border.
double fineness_for(const AdaptOptions& options);

/// Fits a starting mesh to the borders of its rules and to its curved surfaces, in steps around
/// those that apply the rules.
class Shaping {
 public:
  Shaping(const std::vector<MaterialRule>& rules, ModelShape shape, SurfaceChoice choice,
          Case& made);

  /// Cuts the mesh along each `where` that it does not follow, if the rule or a tolerance asks.
  /// Returns for each element the point that is to decide on its material; none if nothing is cut.
  std::vector<Vec3> cut(const std::vector<BoundaryRule>& boundaries, const Scope& scope);
  /// Those of the boundaries that it has cut along.
  const Borders& outlines() const { return outlines_; }

  /// Gives each curved face a working tag of its own, and the case its true surface.
  void find_true_surface();

  /// Remeshes, if anything was cut or is to be smooth. Warns of each border that is not followed.
  void finish();

 private:
  /// The share of the volume in which a rule gives another material than its elements have.
  double misplaced_share(std::size_t rule) const;
  /// The lesser of the shares of the volume in which it holds and in which it does not.
  double own_share(std::size_t rule) const;
  bool holds(std::size_t rule, std::size_t tet, const Vec3& p) const;
  void keep_sizes();
  void cut_boundary(const BoundaryRule& rule, const Scope& scope);
  bool has_cut_materials() const { return std::ranges::count(was_cut_, true) > 0; }
  Mesh remeshed(Mesh mesh) const;

  const std::vector<MaterialRule>& rules_;
  ModelShape shape_;
  SurfaceChoice choice_;
  Case& made_;
  std::vector<std::set<int>> regions_;  ///< To which each rule is limited, in the mesh's numbers.
  std::vector<bool> was_cut_;
  bool has_cut_boundaries_ = false;
  Borders borders_, outlines_;
  MetricField sizes_;  ///< Those of the mesh before any cut.
};

}  // namespace anisotet
