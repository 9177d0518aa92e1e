#include "transient/projection.hpp"

#include "core/parallel.hpp"
#include "space/extremes.hpp"

namespace anisotet {
namespace {

constexpr double kSameCapacity = 1e-13;

/// The sums of term(node) over the nodes of each part.
template <class Term>
std::vector<double> sums_by_part(const std::vector<Index>& parts, std::size_t count,
                                 const Term& term) {
  std::vector<double> sums(count);
  const auto keyed = [&](std::size_t v) { return std::pair{parts[v], term(v)}; };
  for (const auto& [part, sum] : parallel_sums_by_key(parts.size(), keyed)) sums[part] = sum;
  return sums;
}

/// Quadrature across the earlier elements errs a little, and most where the misfit is large.
void restore_content(const Earlier& earlier, const SharedParts& parts, std::span<const double> held,
                     Projector& made) {
  std::vector<double> levels(parts.count);
  for (std::size_t v = 0; v < parts.of_new.size(); ++v) levels[parts.of_new[v]] = made.u[v];
  const auto before = sums_by_part(parts.of_earlier, parts.count, [&](std::size_t v) {
    return earlier.held[v] * (earlier.u.coefficient(v) - levels[parts.of_earlier[v]]);
  });
  const auto now = sums_by_part(parts.of_new, parts.count, [&](std::size_t v) {
    return held[v] * (made.u[v] - levels[parts.of_new[v]]);
  });
  const auto weights = sums_by_part(parts.of_new, parts.count,
                                    [&](std::size_t v) { return held[v] * made.misfit[v]; });
  const auto capacities =
      sums_by_part(parts.of_new, parts.count, [&](std::size_t v) { return held[v]; });
  for (std::size_t v = 0; v < parts.of_new.size(); ++v) {
    const Index part = parts.of_new[v];
    const double lost = before[part] - now[part];
    if (lost == 0) continue;
    made.u[v] += std::abs(lost) < weights[part] ? lost * made.misfit[v] / weights[part]
                                                : lost / capacities[part];
  }
}

}  // namespace

Handover project_initial(const StepEquations& onto, const Coefficient<double>& initial,
                         const System* richer, bool keep_range) {
  static const auto rule = on_halves(fourteen_point_rule());
  const System& system = onto.system;
  if (initial.is_constant()) {
    return {std::vector(system.size(), initial.constant),
            {initial.constant, initial.constant, {}, {}},
            std::vector<double>(richer ? richer->size() : 0)};
  }
  Projector made(onto, richer, [&](std::size_t, const Vec3& p) { return Sample{initial(p), 0}; });
  made.project(rule);
  for (const auto& [tag, node] : system.drain_nodes) {
    const std::vector<WellSegment>& segments = system.problem.drains.at(tag).segments;
    made.sampled.note(made.u[node] = initial(0.5 * (segments.front().from + segments.back().to)));
  }
  const ValueBounds range{made.sampled.lowest, made.sampled.highest, {}, {}};
  return std::move(made).finish(range, keep_range);
}

Handover project_earlier(const StepEquations& onto, const Earlier& earlier, const Locator& locator,
                         const SharedParts& parts, const System* richer, bool keep_range) {
  static const auto rule = on_halves(four_point_rule());
  const Mesh& mesh = onto.system.mesh;
  Projector made(onto, richer, [&](std::size_t t, const Vec3& p) {
    const Location at = locator.locate(p, parts.holders[t], mesh.regions[t]);
    return Sample{earlier.u.value(at.tet, at.weights),
                  earlier.error ? earlier.error->value(at.tet, at.weights) : 0};
  });
  made.project(rule);
  restore_content(earlier, parts, onto.mass.leak, made);
  for (std::size_t k = 0; k < onto.system.drain_nodes.size(); ++k) {
    made.u[parts.of_new.size() + k] = earlier.u.coefficient(parts.of_earlier.size() + k);
  }
  const auto [lowest, highest] = whole_range(earlier.u);
  return std::move(made).finish({lowest, highest, {}, {}}, keep_range);
}

std::vector<double> capacity_factors(const StepEquations& onto, const Earlier& earlier,
                                     const SharedParts& parts) {
  const auto before =
      sums_by_part(parts.of_earlier, parts.count, [&](std::size_t v) { return earlier.held[v]; });
  const auto now =
      sums_by_part(parts.of_new, parts.count, [&](std::size_t v) { return onto.mass.leak[v]; });
  std::vector<double> factors(onto.system.mesh.points.size(), 1);
  bool differ = false;
  for (std::size_t v = 0; v < factors.size(); ++v) {
    if (now[parts.of_new[v]] > 0) factors[v] = before[parts.of_new[v]] / now[parts.of_new[v]];
    differ |= std::abs(factors[v] - 1) > kSameCapacity;
  }
  return differ ? factors : std::vector<double>();
}

}  // namespace anisotet
