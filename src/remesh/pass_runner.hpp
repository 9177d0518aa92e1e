#pragma once

#include <vector>

#include "remesh/lattice/lattice.hpp"
#include "remesh/store/part.hpp"
#include "remesh/tuning.hpp"

namespace anisotet::remeshing {

enum class Sweep {
  snap,
  seed,
  refine,
  split,
  shorten,
  collapse,
  density,
  trim,
  mend,
  reconnect,
  move,
  stir,
  polish,
  loosen,
  shake,
  bend,
  unfold
};

/// Passes over the mesh, each with new cuts, that apply the same sweeps to every part.
struct Phase {
  std::vector<Sweep> sweeps;
  int fewest_passes, most_passes;
  double calm;  ///< It ends after a pass that added or removed less than this share of vertices.
  double done;  ///< The share of the whole work that is behind by then.
  /// If any, a pass takes only the surroundings of the vertices that have this work pending, and
  /// the vertices that have waited for two passes. Polishing counts only at poor elements.
  unsigned focus = 0;
};

/// Runs phases on one mesh. A class built on it decides which, and with what aim.
class PassRunner {
 public:
  PassRunner(WorkMesh& mesh, const Geometry& geometry, MetricSource& source, const RemeshGoal& goal,
             RemeshEffort& effort)
      : mesh_(mesh), geometry_(geometry), source_(source), goal_(goal), effort_(effort) {}

 protected:
  void rescale(double factor);
  /// Goes on with the metric's sizes raised to this one.
  void set_least_size(double size);
  /// Gives up, and returns false, if the count grows beyond the ceiling.
  bool run(const Phase& phase, double ceiling = kInfinity);
  /// Returns the share of the vertices that it added or removed.
  double run_pass(const Phase& phase);
  /// On the vertices that `choose` gives, once the ranks' borders have moved.
  double run_pass(const Phase& phase, const std::function<std::vector<Index>()>& choose);

  WorkMesh& mesh_;
  const Geometry& geometry_;
  MetricSource& source_;
  const RemeshGoal& goal_;
  RemeshEffort& effort_;
  Lattices lattices_;
  Aim aim_;
  double expected_ = 0;          ///< The element count that the metric asks for.
  double poor_ = tuning::kPoor;  ///< The distortion from which on elements are polished.
  double growth_ = 0;            ///< The share by which the density is to change.
  std::size_t last_changes_ = 0, far_splits_ = 0;  ///< Of the last pass.

  /// The same, on just the vertices that cuts have kept out of the last passes.
  void catch_up(const Phase& phase);

 private:
  std::vector<Index> late_vertices() const;
  std::vector<Index> vertices_in_focus(unsigned work) const;

  /// Returns the number of vertices added or removed, or of very poor elements bettered.
  std::size_t apply(Sweep sweep, Part& part) const;

  double room_ = 0, done_ = 0;
  int passes_ = 0;
};

}  // namespace anisotet::remeshing
