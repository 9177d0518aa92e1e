#include "space/constraints.hpp"

#include "core/parallel.hpp"

namespace anisotet {

void Constraints::tie(Index node, Index to, double offset) {
  unknowns_.group[node] = unknowns_.group[to];
  ties_.push_back({node, to, offset});
}

void Constraints::to_unknowns(std::span<const double> at_nodes, std::span<double> sums) const {
  const std::vector<Index>& group = unknowns_.group;
  if (ties_.empty()) {
    parallel_for(group.size(), [&](std::size_t v) {
      if (group[v] != kNone) sums[group[v]] = at_nodes[v];
    });
  } else {
    std::ranges::fill(sums, 0.0);
    for (std::size_t v = 0; v < group.size(); ++v) {
      if (group[v] != kNone) sums[group[v]] += at_nodes[v];
    }
  }
  unknowns_.halo.collect(sums);
}

std::vector<double> Constraints::to_unknowns(std::span<const double> at_nodes) const {
  std::vector<double> sums(unknowns_.count);
  to_unknowns(at_nodes, sums);
  return sums;
}

void Constraints::to_nodes(std::span<const double> values, std::span<double> at_nodes) const {
  parallel_for(at_nodes.size(),
               [&](std::size_t v) { at_nodes[v] = is_fixed(v) ? 0 : values[unknowns_.group[v]]; });
}

}  // namespace anisotet
