#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "discrete/defect_correction.hpp"
#include "discrete/solve.hpp"
#include "estimate/inflow.hpp"
#include "mesh/locator.hpp"
#include "model/goal.hpp"

namespace anisotet {

/// Nothing for a point outside the domain. One that another rank reads has no tetrahedron.
using ProbePlaces = std::vector<std::optional<Location>>;
ProbePlaces locate_probe(const Mesh& mesh, const Locator& locator, const std::vector<Vec3>& points);

/// What `read` gives at each place, on the rank that has it.
std::vector<double> read_at(const Mesh& mesh, const std::vector<Location>& places,
                            const std::function<double(const Location&)>& read);

/// The values of goals for any solution on one mesh. The arguments must outlive it.
class GoalReader {
 public:
  GoalReader(const Mesh& mesh, const Problem& problem, const std::vector<Goal>& goals);

  /// For each goal one value, or three, or one for each of its places or intervals.
  using Values = std::vector<std::vector<double>>;
  Values read(const MeshFunction& u, const Balance& balance,
              const std::map<int, double>& well_values) const;

  Values read(const System& system, const FineValues& values,
              std::span<const double> surplus) const;
  /// The inflow along wells takes long to read. While it is left out, it has no values.
  bool leaves_out_inflow = false;

  const std::vector<Goal>& goals() const { return goals_; }
  /// Those of a probe's points that lie in the domain.
  const std::vector<Location>& places(std::size_t goal) const { return places_[goal]; }

 private:
  const Problem& problem_;
  const std::vector<Goal>& goals_;
  std::vector<std::vector<Location>> places_;
  std::optional<InflowMeter> meter_;
};

GoalReader::Values less(GoalReader::Values values, const GoalReader::Values& others);

}  // namespace anisotet
