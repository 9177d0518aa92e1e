#pragma once

#include "adapt/adaptive_mesh.hpp"
#include "adapt/stage.hpp"
#include "transient/ledger.hpp"
#include "transient/state.hpp"
#include "transient/step_scales.hpp"

namespace anisotet {

/// What a run carries from one step to the next, besides its state and its log.
struct Carried {
  double strictness = 1;  ///< The share of the tolerance that this attempt allows itself.
  StepScales scales;
  Shares last_space;
  /// The first of each kind tells of all meshes.
  std::map<AdaptiveMesh::Fault, std::string> mesh_warnings;
  Ending ending = Ending::tolerance;  ///< What has kept the tolerance from being met, if anything.
  bool is_too_early = false;
  std::size_t outputs_given = 0;
};

/// All that a run needs to go on from an output time, besides its log.
struct Checkpoint {
  /// Its mesh is whole here, with all its triangles and edges.
  State state;
  Carried carried;
  Account account;
  double step_length = 0;
};

/// The results of a steady case, or those at one of the output times.
struct Output {
  /// In time it has one round, and its verdict and its warnings cover all steps so far.
  Adapted adapted;
  Problem problem;  ///< As it is at that time, like the goals.
  std::vector<Goal> goals;

  std::size_t number = 0;  ///< From zero. A run that starts again gives them all again.
  StepRecord record{};
  const StepLog* log = nullptr;
  std::optional<Checkpoint> checkpoint{};  ///< If it is asked for. The start and the end have none.
};

/// Gives the wells' goals the kinds that go with these controls, and their levels.
void apply_controls(const Timeline& timeline, const std::vector<Control>& controls,
                    std::vector<Goal>& goals);

}  // namespace anisotet
