#pragma once

#include "model/well_path.hpp"
#include "reservoir/polygon.hpp"

namespace anisotet {

/// A tube of eight flat sides along a path, mitred at its bends. It draws as much as the round one.
class Borehole {
 public:
  Borehole(const WellPath& path, double radius);

  std::vector<Outline> faces() const;
  bool contains(const Vec3& p, double slack = 0) const;
  /// Whether some leg is too short for the bends at its ends.
  bool is_folded() const;

 private:
  WellPath path_;
  std::vector<Outline> rings_;  ///< One at each point, anticlockwise about the path.
};

}  // namespace anisotet
