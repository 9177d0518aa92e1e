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
  bool outer = false;  ///< A patch with elements on one side only.
  bool flat = true;    ///< A plane or a straight line, which every operator keeps exactly.
  Vec3 direction;      ///< If flat: the unit normal of a patch, the unit tangent of a curve.
  double tolerance = 0;
  /// The gap must also be within this share of the size that the metric asks for across it.
  double share_of_size = kInfinity;
  /// Flat only to the digits of its coordinates, so that positive volumes prove little.
  bool rough = false;
  /// If not flat: the original triangles or segments.
  Facets facets;

  /// How far a segment lies from the original at most, or anything above the tolerance if it lies
  /// further than that.
  double gap(const std::array<Vec3, 2>& segment) const { return facets.gap_to(segment, tolerance); }
  /// The same for a triangle, but no less than `enough`.
  double gap(const std::array<Vec3, 3>& triangle, double enough = 0) const {
    return facets.gap_to(triangle, tolerance, enough);
  }
};

struct Geometry {
  std::vector<Feature> patches, curves;
};

}  // namespace anisotet::remeshing
