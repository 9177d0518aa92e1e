#pragma once

#include <vector>

#include "remesh/lattice/lattice.hpp"
#include "remesh/store/part.hpp"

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
  polish
};

/// Passes over the mesh, each with new cuts, that apply the same sweeps to every part.
struct Phase {
  std::vector<Sweep> sweeps;
  int fewest_passes, most_passes;
  double calm;  ///< It ends after a pass that added or removed less than this share of vertices.
  double done;  ///< The share of the whole work that is behind by then.
};

/// Runs phases on one mesh. A class built on it decides which, and with what aim.
class PassRunner {
 public:
  PassRunner(WorkMesh& mesh, const Geometry& geometry, MetricSource& source, const RemeshGoal& goal,
             RemeshEffort& effort)
      : mesh_(mesh), geometry_(geometry), source_(source), goal_(goal), effort_(effort) {}

 protected:
  void rescale(double factor);
  /// Gives up, and returns false, if the count grows beyond the ceiling.
  bool run(const Phase& phase, double ceiling = kInfinity);
  /// Returns the share of the vertices that it added or removed.
  double run_pass(const Phase& phase);

  WorkMesh& mesh_;
  const Geometry& geometry_;
  MetricSource& source_;
  const RemeshGoal& goal_;
  RemeshEffort& effort_;
  Lattices lattices_;
  Aim aim_;
  double expected_ = 0;           ///< The element count that the metric asks for.
  double growth_ = 0;             ///< The share by which the density is to change.
  std::size_t last_changes_ = 0;  ///< Of the last pass.

 private:
  /// Returns the number of vertices added or removed, or of very poor elements bettered.
  std::size_t apply(Sweep sweep, Part& part) const;

  double room_ = 0, done_ = 0;
  int passes_ = 0;
  std::size_t far_splits_ = 0;
};

}  // namespace anisotet::remeshing
