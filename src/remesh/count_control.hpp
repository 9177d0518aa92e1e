#pragma once

#include <cstddef>
#include <optional>

#include "remesh/remesher.hpp"

namespace anisotet::remeshing {

/// Steers the element count to that of a goal, pass by pass. With no count there, it is always met.
class CountControl {
 public:
  static constexpr int kMostPasses = 16;
  /// If it takes longer than this, the lattices are in the way and must give.
  static constexpr int kPassesWithLattices = 5;

  explicit CountControl(const RemeshGoal& goal) : goal_(goal) {}

  bool is_met(std::size_t elements) const;
  /// The share by which a pass, counted from one, should change the number of vertices.
  double growth(std::size_t elements, int pass) const;
  /// The factor for the metric after a pass that missed. Nothing if the count no longer follows.
  std::optional<double> correction(std::size_t elements, int pass);

 private:
  double missing_share(std::size_t elements) const {
    return goal_.elements > 0 ? double(goal_.elements) / double(elements) - 1 : 0;
  }

  const RemeshGoal& goal_;
  double last_missing_ = 0;
  int stuck_passes_ = 0;
};

}  // namespace anisotet::remeshing
