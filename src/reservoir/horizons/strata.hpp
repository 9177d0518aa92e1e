#pragma once

#include "reservoir/description.hpp"
#include "reservoir/horizons/plan_search.hpp"

namespace anisotet {

/// For each region of a mesh, whether it lies above each horizon.
using HorizonSides = std::map<int, std::vector<bool>>;

bool lies_between(int base, int top, const HorizonSides& sides, int region);

/// The reservoir's top or base, whichever an outer face belongs to; kNone if both are level.
int outer_horizon_at(const Reservoir& reservoir, const std::array<Vec3, 3>& face);

/// Of the plane of a face that is not upright.
inline Vec3 slope_of(const std::array<Vec3, 3>& face) {
  const Vec3 normal = area_vector(face);
  return in_plan(normal) / -normal.z;
}

/// The reservoir, or one of its layers: what lies between two horizons or levels.
struct Stratum {
  int base = kNone, top = kNone;
  double lowest = 0, highest = 0;  ///< They hold where there is no horizon.
  double mean_thickness = 0;       ///< Where it has any.
};

/// The true shapes of a reservoir that is in its own axes, and how much a departure matters.
class Strata {
 public:
  explicit Strata(const Reservoir& reservoir);

  const Reservoir& reservoir() const { return reservoir_; }
  /// The whole reservoir, and then each layer with a horizon.
  const std::vector<Stratum>& all() const { return all_; }

  double height(int horizon, const Vec3& p) const {
    return -reservoir_.horizons[horizon].above(in_plan(p));
  }
  /// Within the reservoir. A stratum that is absent has its top below its base.
  double top(const Stratum& stratum, const Vec3& p) const;
  double base(const Stratum& stratum, const Vec3& p) const;
  /// What a gap is measured against: the thickness, but not that of a thin margin.
  double thickness_scale(const Stratum& stratum, const Vec3& p) const;

  /// The gradient of heights(p), whose value at p is known.
  template <class Heights>
  Vec3 slope(const Heights& heights, const Vec3& p, double own) const {
    const Vec3 inwards = reservoir_.box.centre() - p;
    const double east = std::copysign(finest(), inwards.x),
                 north = std::copysign(finest(), inwards.y);
    return {(heights(p + Vec3{east, 0, 0}) - own) / east,
            (heights(p + Vec3{0, north, 0}) - own) / north, 0};
  }

  /// The share of the flow that is lost along a wall with bumps of this height, as a share of the
  /// thickness, and this slope. The flow follows gentle bumps, and skips the hollows of steep ones.
  double roughness(double relative_gap, double slope) const;

  /// Where a fault's throw exceeds the thickness, the flow must climb a narrow ramp, whose
  /// resistance grows with the square of its slope. This is what one wall's wrong slope adds to the
  /// error there.
  double neck_error(const Stratum& stratum, const Vec3& p, const Vec3& slope,
                    const Vec3& meshed_slope) const;

  /// No detail of a horizon that is shorter than this is followed.
  double finest() const { return 1e-4 * norm(in_plan(reservoir_.box.size())); }

  /// Calls visit(p, weights, area) at the centres of equal parts of a face, with its barycentric
  /// coordinates and the part's area in plan. A large face has more parts.
  template <class Visit>
  void sample(const std::array<Vec3, 3>& face, const Visit& visit) const {
    const double area = std::abs(area_vector(face).z);
    const int n = std::clamp(int(std::sqrt(area) / (12 * finest())), 3, 16);
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j < 2 * (n - i) - 1; ++j) {
        const int cell = j / 2;
        const double offset = (1 + j % 2) / 3.0, b = (i + offset) / n, c = (cell + offset) / n;
        visit(face[0] + b * (face[1] - face[0]) + c * (face[2] - face[0]),
              std::array{1 - b - c, b, c}, area / (n * n));
      }
    }
  }

  /// Places in plan that are spread evenly over the box, but in no rows that a grid could have.
  Vec3 spread_place(std::size_t k) const;

 private:
  const Reservoir& reservoir_;
  std::vector<Stratum> all_;
  double stretch_ = 1;  ///< Of heights, that makes the rock isotropic.
};

}  // namespace anisotet
