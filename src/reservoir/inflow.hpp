#pragma once

#include "estimate/goals.hpp"
#include "reservoir/well_path.hpp"
#include "wells/drain_points.hpp"

namespace anisotet {

/// What enters a well between two distances along it, from the rock and from fractures.
struct InflowInterval {
  double from = 0, to = 0;
  Vec3 middle;
  double rate = 0;
};

/// Gives a well's equal intervals whose rates add up to all that the reservoir gives it.
class InflowMeter {
 public:
  /// The arguments must outlive it.
  InflowMeter(const Mesh& mesh, const Problem& problem, const Solution& solution);

  std::vector<InflowInterval> along(const WellPath& path, const Outlet& outlet) const;

 private:
  using Spread = std::function<void(double rate, double distance)>;
  void spread_wall(const std::set<int>& tags, const WellPath& path, const Spread& spread) const;
  void spread_line(int tag, const WellPath& path, const Spread& spread) const;

  const Mesh& mesh_;
  const Problem& problem_;
  const Solution& solution_;
  std::vector<DrainedElement> drained_;
  std::vector<Index> triangle_tets_;
};

}  // namespace anisotet
