#pragma once

#include "model/rates.hpp"
#include "model/well_path.hpp"
#include "space/mesh_function.hpp"
#include "wells/drain_points.hpp"

namespace anisotet {

/// The lesser of what enters a well and what leaves it, from the rates of its intervals.
double crossflow_of(std::span<const double> rates);

/// Tells what enters each of a well's equal intervals, from the rock and from fractures.
class InflowMeter {
 public:
  /// The arguments must outlive it.
  InflowMeter(const Mesh& mesh, const Problem& problem);

  /// They add up to the outlet's rate.
  std::vector<double> along(const WellPath& path, const Outlet& outlet, const MeshFunction& u,
                            const Balance& balance) const;

 private:
  using Spread = std::function<void(double rate, double distance)>;
  /// What one element gives to one interval: the integrals of the sink times each polynomial.
  struct Moments {
    const DrainedElement* element;
    double distance;
    std::vector<double> values;
  };
  struct DrainMoments {
    int order = 0;
    std::vector<Moments> all;
  };
  /// They are kept, since they take long, and serve the next order too.
  const DrainMoments& moments_of(int tag, double interval, int order) const;
  void spread_drain(int tag, const WellPath& path, const MeshFunction& u,
                    const Spread& spread) const;
  void spread_wall(const std::set<int>& tags, const WellPath& path, const MeshFunction& u,
                   const Spread& spread) const;
  void spread_line(int tag, const WellPath& path, const MeshFunction& u,
                   const Spread& spread) const;

  const Mesh& mesh_;
  const Problem& problem_;

  std::vector<DrainedElement> drained_;
  std::vector<Index> triangle_tets_;
  mutable std::map<int, DrainMoments> moments_;
};

}  // namespace anisotet
