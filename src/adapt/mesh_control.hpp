#pragma once

#include "adapt/round_plan.hpp"
#include "adapt/stage.hpp"
#include "adapt/tuning.hpp"

namespace anisotet {

/// Says when a new mesh pays, how many elements it is to have, and of which order.
class MeshControl {
 public:
  /// For a run that starts on so many elements. The arguments must outlive it.
  MeshControl(const Problem& problem, const AdaptOptions& options,
              const tuning::CountControl& tuned, std::size_t start);

  /// Whether a tolerance chooses the count, and the stage meets it on a mesh that can be trusted.
  bool is_met(Stage& stage) const;

  /// The mesh on which the stage must be tried again, if it must.
  std::optional<MeshOrder> retry(Stage& stage);
  /// Whether no earlier try at the stage was more accurate than that one.
  bool was_best() const { return tries_.is_best; }

  /// After a stage that stands: the mesh for the next, if it is to have a new one.
  std::optional<MeshOrder> prepare(Stage& stage);

  /// The last excesses, less what has proved to be out of reach.
  const Shares& pressing() const { return pressing_; }

  /// What has last kept a stage from its tolerance.
  Ending ending() const;

 private:
  /// At the present stage.
  struct Tries {
    double gaps_before_raise =
        kInfinity;  ///< Their excess, if the last round has raised only the order.
    bool gaps_stay =
        false;  ///< A higher order has not closed them, so some element cannot be curved.
    int count = 0, idle = 0;
    double least = kInfinity, at_last_gain = kInfinity;
    bool is_best = true, is_at_most = false, was_enforced = false;
  };

  Shares within_reach(const Shares& excess) const {
    return {excess.goals / slack_.goals, excess.field / slack_.field};
  }
  double room_at(int order) const;
  void find_room(int order);
  double note_excess(const Finding& finding);
  void note_progress(const Finding& finding, double excess);
  std::optional<Ending> obstacle(double elements) const;
  Ending end_of_room() const;
  double count_needed(Stage& stage, double excess) const;
  MeshOrder limited(double count) const;
  std::optional<MeshOrder> retry_for_tolerance(Stage& stage);
  std::optional<MeshOrder> prepare_at_count(Stage& stage);
  std::optional<MeshOrder> prepare_for_tolerance(Stage& stage);

  const AdaptOptions& options_;
  const tuning::CountControl& tuned_;
  bool follows_error_;
  RoundPlan plan_;
  const Problem& problem_;
  double room_ = 0, most_ = 0, fewest_ = 0;
  Tries tries_;
  Shares slack_{1, 1}, pressing_;
  double largest_ = 0, last_excess_ = 0, settled_unevenness_ = 0;
  int stages_on_mesh_ = 0;
  bool has_remeshed_ = false;
  Ending ending_;
};

}  // namespace anisotet
