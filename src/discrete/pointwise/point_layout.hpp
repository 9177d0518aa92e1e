#pragma once

#include <span>
#include <vector>

#include "core/parallel.hpp"
#include "discrete/pointwise/point_kernels.hpp"

namespace anisotet {

struct System;

/// A mesh's tetrahedra in packs of eight, region by region, with the points of one rule in each.
/// A rank has all that it sees, and so finds the whole loads of its own nodes.
class PointLayout {
 public:
  /// Packs of one region that one thread works on.
  struct Run {
    int region;
    std::size_t first, packs;
  };

  /// The system must outlive it.
  PointLayout(const System& system, int degree);

  std::size_t packs() const { return tets.size() / kPackSize; }
  /// In one pack.
  std::size_t points_each() const { return kPackSize * tables.rule.size(); }
  std::size_t nodes_each() const { return kPackSize * std::size_t(tables.basis.size()); }

  /// What a run has of a list for all points.
  template <class List>
  auto part_of(List& all, const Run& run) const {
    return std::span(all).subspan(run.first * points_each(), run.packs * points_each());
  }
  std::span<const Index> nodes_of(std::size_t pack) const {
    return std::span(nodes_).subspan(pack * nodes_each(), nodes_each());
  }
  /// Sets their `frames` and `is_curved`.
  void give_frames(std::size_t pack, PackLaws& laws) const;

  /// A function at a run's points, from its coefficients and any that are added to them.
  struct AtPoints {
    std::vector<double> values, slopes;
  };
  AtPoints interpolate(const Run& run, std::span<const double> u, std::span<const double> low = {},
                       bool with_slopes = false) const;

  /// Calls compute(run, its loads) on threads, and adds `factor` times those to the own nodes.
  template <class Compute>
  void add_loads(double factor, std::span<double> sums, const Compute& compute) const {
    loads_.resize(nodes_.size());
    parallel_tasks(runs.size(),
                   [&](std::size_t k) { compute(runs[k], &loads_[runs[k].first * nodes_each()]); });
    add_computed(factor, sums);
  }

  const PointTables& tables;
  std::vector<Run> runs;
  /// Of the packs. The last of a region is filled up with kNone, which repeats one with no volume.
  std::vector<Index> tets;
  std::vector<Vec3> places;
  std::vector<double> weights;

 private:
  void add_computed(double factor, std::span<double> sums) const;
  void measure_pack(std::size_t pack);

  const System& system_;
  std::vector<Index> nodes_;
  std::vector<double> frames_;
  std::vector<std::size_t> first_frames_{0};
  mutable std::vector<double> loads_;
};

}  // namespace anisotet
