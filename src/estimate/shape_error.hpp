#pragma once

#include <map>

#include "discrete/solve.hpp"
#include "estimate/accuracy.hpp"
#include "estimate/goals.hpp"

namespace anisotet {

/// The relative error that the gaps between the elements and the true surface may give any result.
struct ShapeError {
  struct OfTag {
    double share = 0;                ///< Without the doubt.
    double triangles = 0, turn = 0;  ///< How many there are, and the mean angle by which they turn.
  };

  double share = 0;
  double of_doubt = 0;  ///< The part that no finer mesh would take away.
  std::map<int, OfTag> of_tags{};
  std::map<int, double> of_own_rates{};  ///< What the rate through each tag has on top of that.
};

/// Zero for a mesh with no curving. With a solution, a gap counts for more where its energy is.
ShapeError shape_error(const Mesh& mesh, const Problem& problem, const Solution* solution);

/// The same, scaled up to what it does to the estimate's worst result, such as a small net rate.
ShapeError as_it_counts(ShapeError error, const Problem& problem,
                        const std::optional<ErrorEstimate>& estimate);

/// Adds it to an estimate whose scales are known, with what follows from that of any horizons.
void add_error_of_shape(const GoalReader& reader, const Mesh& mesh, const Problem& problem,
                        const Solution& solution, ErrorEstimate& estimate);

}  // namespace anisotet
