#include "adapt/order_choice.hpp"

#include <algorithm>

#include "adapt/tuning.hpp"

namespace anisotet {

std::optional<MeshOrder> with_higher_order(const NextRound& next, const Finding& finding) {
  const auto [order, elements, count, needed, fewest] = next;
  const double own = nodes_beside_quadratic(order), higher = nodes_beside_quadratic(order + 1);
  const bool is_smooth = finding.roughness < tuning::kSmoothRoughness &&
                         needed > tuning::kGrowthWorthAnOrder * elements && elements >= fewest;
  // Gaps close far faster with the order than with the number of facets.
  const bool has_gaps = finding.excess_of_shape > tuning::kGapsWorthAnOrder;
  if ((finding.is_locked || is_smooth || has_gaps) &&
      elements * higher < tuning::kLargestForOrderAlone) {
    const bool skips = order == 2 && finding.is_locked && elements < tuning::kFewToSkipAnOrder;
    return MeshOrder{.elements = 0, .raise = skips ? 2 : 1, .keeps_mesh = true};
  }
  const tuning::OrderStep& step = tuning::kOrderSteps.at(order - 2);
  const double size = std::max(count, fewest) * own;
  // What enforcing has spoilt takes a finer mesh.
  const bool has_grown = !finding.is_enforced && size > step.size &&
                         finding.roughness <= step.roughness &&
                         elements * higher <= tuning::kMostSizeOverNeed * needed * own;
  // So few must grow in any case, and nodes cost less than new elements do.
  const bool is_sparse = order == 2 && count < fewest / 2 && needed > fewest / 2;
  if (!has_grown && !is_sparse) return {};
  const double kept = is_sparse ? elements : 0;
  return MeshOrder{.elements = std::size_t(std::max(kept, size / higher)), .raise = 1};
}

}  // namespace anisotet
