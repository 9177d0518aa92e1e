#pragma once

#include "casefile/entry.hpp"
#include "casefile/materials.hpp"
#include "mesh/metric_field.hpp"

namespace anisotet {

/// A factor on how far facets may be from a curved border.
double fineness_for(const AdaptOptions& options);

/// Fits a starting mesh to the borders of its materials and to smooth surfaces, in two steps around
/// the one that applies the rules.
class Shaping {
 public:
  Shaping(const std::vector<MaterialRule>& rules, Case& made);

  /// Cuts the mesh along each `where` that it does not follow, if the rule or a tolerance asks.
  /// Returns for each element the point that is to decide on its material; none if nothing is cut.
  std::vector<Vec3> cut(const Scope& scope);
  /// Remeshes, if anything was cut or is to be smooth. Warns of each border that is not followed.
  void finish();

 private:
  /// The share of the volume in which a rule gives another material than its elements have.
  double misplaced_share(std::size_t rule) const;
  /// The lesser of the shares of the volume in which it holds and in which it does not.
  double own_share(std::size_t rule) const;
  bool holds(std::size_t rule, std::size_t tet, const Vec3& p) const;
  void keep_sizes();
  bool is_cut() const { return std::ranges::count(was_cut_, true) > 0; }
  Mesh remeshed(Mesh mesh, double fineness) const;
  /// Makes the facets finer until they leave enough of the tolerance, or would be too many.
  void fit_true_surface(double tolerance);

  const std::vector<MaterialRule>& rules_;
  Case& made_;
  std::vector<std::set<int>> regions_;  ///< To which each rule is limited, in the mesh's numbers.
  std::vector<bool> was_cut_;
  MetricField sizes_;  ///< Those of the mesh before any cut.
};

}  // namespace anisotet
