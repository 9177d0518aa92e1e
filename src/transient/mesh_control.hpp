#pragma once

#include "adapt/loop.hpp"
#include "transient/step_judge.hpp"

namespace anisotet {

/// Says when a new mesh pays, and how many elements it is to have.
class MeshControl {
 public:
  /// The options must outlive it.
  explicit MeshControl(const AdaptOptions& options);

  /// What one try at a step has shown.
  struct Finding {
    Shares excess;  ///< Each error over what it may be.
    double elements = 0;
    bool is_first_step = false;
    bool is_early = false;  ///< More is allowed now than will be soon.
    bool is_unresolved =
        false;  ///< It takes thinner elements, and the error says nothing of how many.
    /// Of the elements' errors. Only called where it is needed.
    std::function<double()> unevenness;
  };

  /// The count with which the step must be taken again, if it must.
  std::optional<std::size_t> retry(const Finding& finding);
  /// After a step that stands: the count for the next one, if it is to have a new mesh.
  std::optional<std::size_t> prepare(const Finding& finding);

  /// The excesses, less what has proved to be out of reach.
  Shares pressing(const Shares& excess) const {
    return {excess.goals / slack_.goals, excess.field / slack_.field};
  }
  /// What has last kept a step from its tolerance.
  Ending ending() const {
    return ending_ == Ending::tolerance && is_near_most() ? end_of_room() : ending_;
  }

 private:
  struct Try {
    Shares excess;
    double elements;
    bool is_unresolved;
  };

  /// Whether a stricter run would need more elements than there may be.
  bool is_near_most() const { return largest_ > most_ / 2; }
  Ending end_of_room() const {
    return room_ < double(options_.most_elements) ? Ending::memory : Ending::most_elements;
  }
  double worst_of(const Shares& excess) const;
  double count_for(const Finding& finding, double excess) const;
  std::size_t limited(double count) const;
  std::optional<Ending> obstacle() const;

  const AdaptOptions& options_;
  double room_, most_;
  Shares slack_{1, 1};
  std::vector<Try> tries_;  ///< At the present step.
  double largest_ = 0, last_excess_ = 0, settled_unevenness_ = 0;
  int steps_on_mesh_ = 0;
  Ending ending_ = Ending::tolerance;
};

}  // namespace anisotet
