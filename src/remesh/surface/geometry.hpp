#pragma once

#include <optional>
#include <vector>

#include "mesh/facets.hpp"
#include "remesh/store/work_mesh.hpp"

namespace anisotet::remeshing {

/// A patch (a piece of surface with no curve across it) or a curve of the original mesh.
struct Feature {
  std::optional<int> tag;  ///< None where the input did not list it.
  bool required = false;   ///< Listed as required in the input.
  bool frozen = false;
  bool flat = true;  ///< A plane or a straight line, which every operator keeps exactly.
  Vec3 direction;    ///< If flat: the unit normal of a patch, the unit tangent of a curve.
  double tolerance = 0;
  /// If not flat: the original triangles or segments.
  Facets facets;

  /// Whether a triangle or segment with its corners on the original stays within the tolerance.
  bool follows(const std::array<Vec3, 3>& triangle) const;
  bool follows(const std::array<Vec3, 2>& segment) const;

  /// The distance allowed at sample points. Between them it can be up to twice as large.
  double sample_tolerance() const { return tolerance / 2; }

 private:
  bool is_near(const Vec3& p) const { return facets.within(p, sample_tolerance()); }
};

struct Geometry {
  std::vector<Feature> patches, curves;
};

}  // namespace anisotet::remeshing
