#pragma once

#include <cmath>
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

  explicit CountControl(const RemeshGoal& goal, bool has_lattices = false)
      : goal_(goal), has_lattices_(has_lattices) {}

  bool is_met(std::size_t elements) const;
  /// The count at which all further growth must end.
  double ceiling() const;
  /// The share by which the mesh may still grow.
  double room(std::size_t elements) const;
  /// The share by which a pass, counted from one, should change the number of vertices.
  double growth(std::size_t elements, int pass) const;
  /// The factor for the metric after a pass that missed. Nothing if the count no longer follows.
  std::optional<double> correction(std::size_t elements, int pass);

 private:
  double missing_share(std::size_t elements) const {
    return goal_.elements > 0 ? double(goal_.elements) / double(elements) - 1 : 0;
  }

  const RemeshGoal& goal_;
  bool has_lattices_;
  double last_missing_ = 0;
  int stuck_passes_ = 0;
};

/// Finds the scale of the metric for a count by whole runs, each from the starting mesh.
class ScaleSearch {
 public:
  /// Whether a run has left too many elements, and more than its surfaces were shown to need.
  static bool is_called_for(const RemeshGoal& goal, std::size_t at_start, std::size_t now);

  /// A count that was reached in another way only guides the first run.
  ScaleSearch(const RemeshGoal& goal, double scale, std::size_t elements);

  /// Takes the count that a run has to improve on.
  void beat(std::size_t elements) { least_miss_ = std::abs(excess_of(elements)); }
  /// The scale for another run, if one is worth it.
  std::optional<double> next();
  /// Takes the count of that run. Returns whether it is the closest yet.
  bool record(std::size_t elements);

 private:
  /// The logarithms of a scale and of its count over the wanted one.
  struct Run {
    double scale, excess;
  };

  double excess_of(std::size_t elements) const {
    return std::log(double(elements) / double(goal_.elements));
  }

  const RemeshGoal& goal_;
  Run last_;
  std::optional<Run> below_, above_;
  double scale_ = 0, least_miss_ = 0;
  int runs_ = 0;
};

}  // namespace anisotet::remeshing
