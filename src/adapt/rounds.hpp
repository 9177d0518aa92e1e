#pragma once

#include "adapt/loop.hpp"
#include "adapt/stage.hpp"

namespace anisotet {

/// The steps that a run is made of, with their times, figures and warnings. A driver says which to
/// take, and when to stop.
class Rounds {
 public:
  /// Solves on the starting mesh.
  Rounds(Mesh mesh, const Problem& problem, const AdaptOptions& options);

  const Stage& stage() const { return stage_; }
  /// Of the present round, from zero.
  int number() const { return static_cast<int>(result_.rounds.size()); }

  /// Charges the time since the last step to the metric.
  MetricField timed(MetricField metric);
  /// Ends the present round, and begins the next on a mesh of this metric and count.
  void remesh(MetricField metric, std::size_t elements, bool draft);
  /// Repairs or enforces, as the options say.
  void keep_bounds();
  const ErrorEstimate& estimate();

  struct Saved {
    Stage::Saved stage;
    std::vector<std::string> warnings;
  };
  Saved save() const { return {stage_.save(), mesh_warnings_}; }
  /// Ends the present round, and makes an earlier mesh that of the next.
  void go_back(Saved saved);

  /// Ends the last round, with an estimate if one is wanted and there is room for it.
  Adapted finish() &&;

 private:
  void charge(double& phase) { phase += clock_.lap(); }
  void solve(std::span<const double> guess);
  ElementTensor reference() const;
  void end_round();
  void collect_warnings();

  const AdaptOptions& options_;
  BoundsMode mode_;
  Stopwatch clock_, round_clock_;
  Stage stage_;
  std::optional<ErrorEstimate> estimate_;  ///< Of the present solution, like the next two.
  bool enforced_ = false;
  std::size_t repairs_ = 0;
  std::vector<std::string> mesh_warnings_;
  Adapted result_;
};

}  // namespace anisotet
