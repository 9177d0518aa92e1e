#pragma once

#include "transient/march.hpp"
#include "transient/step_solver.hpp"

namespace anisotet {

/// Gives out the results of a run in time, with what it has to say of them.
class Recorder {
 public:
  /// The arguments must outlive it.
  Recorder(const RunInTime& run, const AdaptiveMesh& mesh, MarchOptions& marching)
      : run_(run), mesh_(mesh), marching_(marching), log_(marching.log) {}

  /// Adds the time since the last call to one of the log's phases.
  void charge(double& phase) { phase += clock_.lap(); }

  /// Keeps the warnings of the mesh on which a step has stood.
  void note_mesh(double time);
  void note_tables(double time, const Problem& problem, const Solution& solution);
  /// At an output time: whether stricter meshes would have to mend this error, and could.
  bool calls_for_restart(const StepError& error);
  /// At an output time whose error stands.
  void note_locking(const StepError& error);

  /// `state` is asked for only if a checkpoint is wanted. `first_end` is that of the first step.
  struct Moment {
    const Equations& equations;
    const StepRecord& record;
    Solution solution;
    std::optional<ErrorEstimate> estimate{};
    std::function<Checkpoint()> state{};
    double first_end = 0;
    const Problem* problem = nullptr;  ///< Where that of the equations only stands for it.
  };
  void give(Moment&& moment);

  Carried carried;

 private:
  Ending ending() const;
  std::vector<std::string> warnings() const;
  bool misses(const StepError& error) const;
  Checkpoint completed(Checkpoint checkpoint) const;

  const RunInTime& run_;
  const AdaptiveMesh& mesh_;
  const MarchOptions& marching_;
  StepLog& log_;
  Stopwatch clock_;
};

}  // namespace anisotet
