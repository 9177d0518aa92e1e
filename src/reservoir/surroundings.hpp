#pragma once

#include "mesh/box_tree.hpp"
#include "mesh/locator.hpp"
#include "model/problem.hpp"
#include "wells/tube.hpp"

namespace anisotet {

/// What would keep the flow around a well from being radial: the outside of a mesh, its interfaces
/// and its fractures. The mesh and the problem must outlive it.
class Surroundings {
 public:
  Surroundings(const Mesh& mesh, const Problem& problem);

  /// That of the nearest element.
  const Law& material_at(const Vec3& p) const;

  /// The distance to the nearest face within a cross-section, up to `most`. Those that pass within
  /// `touching` of the axis and lie along it are planes of symmetry, and do not count; nor do those
  /// that the well crosses steeply.
  double room_across(const Vec3& p, const Vec3& axis, const CrossSection& section, double most,
                     double touching) const;

  /// The distances along the well at which it passes steeply through a face.
  std::vector<double> crossings(const WellSegment& segment, double touching) const;

  /// The distance to the nearest rim or junction of a disc's surfaces that is no line of symmetry.
  double room_in_surface(const Drain& disc) const;

 private:
  const Mesh& mesh_;
  const Problem& problem_;
  Locator locator_;
  std::vector<Triangle> faces_;
  BoxTree tree_;
};

}  // namespace anisotet
