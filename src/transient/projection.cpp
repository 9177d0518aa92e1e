#include "transient/projection.hpp"

#include <numeric>

#include "core/parallel.hpp"
#include "fem/extremes.hpp"
#include "fem/linear/conjugate_gradients.hpp"
#include "fem/quadrature.hpp"
#include "transient/flux_correction.hpp"

namespace anisotet {
namespace {

constexpr double kProjectionAccuracy = 1e-4, kSameCapacity = 1e-13;
constexpr int kMostMassIterations = 200;

struct Sample {
  double value, error;
};

/// Gives the function that is to be projected, at a place in a tetrahedron of the new mesh.
using Sampler = std::function<Sample(std::size_t tet, const Vec3& place)>;

/// The polynomial that takes a function's values at the nodes is the first guess. Quadrature then
/// need only find what that misses, which is nothing where two meshes agree.
class Projector {
 public:
  Projector(const StepEquations& onto, const System* richer, Sampler sampler)
      : onto_(onto),
        mesh_(onto.system.mesh),
        space_(onto.system.space),
        richer_(richer),
        sampler_(std::move(sampler)),
        u(onto.system.size()),
        misfit(u.size()) {}

  void project(std::span<const QuadraturePoint<4>> rule) {
    interpolate();
    interpolant_ = u;
    const std::vector<double> change = solve_mass(integrate_misfit(rule));
    for (std::size_t v = 0; v < u.size(); ++v) u[v] += change[v];
  }

  /// Brings u within a range, if there is one.
  Handover finish(const ValueBounds& range, bool keep_range) && {
    Grouping all{std::vector<Index>(u.size()), u.size()};
    std::iota(all.group.begin(), all.group.end(), 0);
    if (keep_range)
      correct_fluxes(onto_.system, {onto_.mass.graph, onto_.mass.leak, all}, range, false, u);
    for (std::size_t v = 0; v < u.size(); ++v) interpolant_[v] -= u[v];
    if (richer_) add_to_error(MeshFunction(mesh_, space_, interpolant_));
    return {std::move(u), range, std::move(error_loads_)};
  }

 private:
  /// Takes `own(t)` on threads, and `gather(t, result)` in order.
  template <class Own, class Gather>
  void for_each_tet(const Own& own, const Gather& gather) const {
    constexpr std::size_t kBatch = 4 * kBlockSize;
    std::vector<decltype(own(0))> results(kBatch);
    for (std::size_t first = 0; first < mesh_.tets.size(); first += kBatch) {
      const std::size_t count = std::min(kBatch, mesh_.tets.size() - first);
      parallel_for(
          count, [&](std::size_t i) { results[i] = own(first + i); }, kCostlyBlockSize);
      for (std::size_t i = 0; i < count; ++i) gather(first + i, results[i]);
    }
  }

  void interpolate() {
    const auto at_nodes = [&](std::size_t t) {
      const LocalNodes nodes = space_.of_tet(mesh_, t);
      LocalValues values{};
      for (int i = 0; i < nodes.count; ++i)
        values[i] = sampler_(t, space_.place(mesh_, nodes[i])).value;
      return values;
    };
    for_each_tet(at_nodes, [&](std::size_t t, const LocalValues& values) {
      const LocalNodes nodes = space_.of_tet(mesh_, t);
      for (int i = 0; i < nodes.count; ++i) sampled.note(u[nodes[i]] = values[i]);
    });
    for (std::size_t v = mesh_.points.size(); v < space_.size(mesh_); ++v) {
      const auto ends = space_.parents(mesh_, v);
      u[v] += ((u[v] - u[ends[0]]) + (u[v] - u[ends[1]])) / 2;
    }
  }

  std::vector<double> integrate_misfit(std::span<const QuadraturePoint<4>> rule) {
    struct Integrals {
      LocalValues own{}, richer{};
      ValueRange range;
      double size = 0;
    };
    const auto tabulate = [&](int order) {
      std::vector<LocalValues> table(rule.size());
      for (std::size_t q = 0; q < rule.size(); ++q) {
        for (int i = 0; i < basis_of(4, order).size(); ++i)
          table[q][i] = basis_of(4, order).value(i, rule[q].at);
      }
      return table;
    };
    const std::vector<LocalValues> own = tabulate(space_.order()),
                                   next = tabulate(space_.order() + 1);
    const auto integrate = [&](std::size_t t) {
      const auto p = corners(mesh_, mesh_.tets[t]);
      const LocalValues c = MeshFunction(mesh_, space_, u).on_tet(t);
      Integrals sums;
      for (std::size_t q = 0; q < rule.size(); ++q) {
        const auto [value, error] = sampler_(t, rule[q].place(p));
        double missed = 0;
        for (int i = 0; i < kMostLocalNodes; ++i) missed += (value - c[i]) * own[q][i];
        const double weight = rule[q].weight * onto_.capacity.of_tets()[t];
        for (int i = 0; i < kMostLocalNodes; ++i) {
          sums.own[i] += weight * missed * own[q][i];
          sums.richer[i] += weight * (missed + error) * next[q][i];
        }
        sums.range.note(value);
        sums.size += rule[q].weight * std::abs(missed);
      }
      return sums;
    };
    std::vector<double> loads(u.size());
    if (richer_) error_loads_.resize(richer_->size());
    for_each_tet(integrate, [&](std::size_t t, const Integrals& sums) {
      const LocalNodes nodes = space_.of_tet(mesh_, t);
      for (int i = 0; i < nodes.count; ++i) {
        loads[nodes[i]] += sums.own[i];
        misfit[nodes[i]] = std::max(misfit[nodes[i]], sums.size);
      }
      sampled.note(sums.range.lowest);
      sampled.note(sums.range.highest);
      if (richer_) add_to_error(t, sums.richer);
    });
    return loads;
  }

  void add_to_error(std::size_t t, const LocalValues& loads) {
    const LocalNodes nodes = richer_->space.of_tet(mesh_, t);
    for (int i = 0; i < nodes.count; ++i) error_loads_[nodes[i]] += loads[i];
  }

  void add_to_error(const MeshFunction& more) {
    const Basis& basis = basis_of(4, space_.order() + 1);
    const auto integrate = [&](std::size_t t) {
      LocalValues loads{};
      for (const auto& [at, weight] : fourteen_point_rule()) {
        const double own = weight * onto_.capacity.of_tets()[t] * more.value(t, at);
        for (int i = 0; i < basis.size(); ++i) loads[i] += own * basis.value(i, at);
      }
      return loads;
    };
    for_each_tet(integrate,
                 [&](std::size_t t, const LocalValues& loads) { add_to_error(t, loads); });
  }

  std::vector<double> solve_mass(std::vector<double> loads) const {
    const std::vector<double> diagonal = diagonal_of(onto_.mass);
    ConjugateGradients search(std::move(loads));
    for (int iteration = 0; iteration < kMostMassIterations; ++iteration) {
      const auto& now = search.precondition([&](std::span<const double> r, std::span<double> z) {
        parallel_for(r.size(),
                     [&](std::size_t v) { z[v] = diagonal[v] > 0 ? r[v] / diagonal[v] : 0; });
      });
      if (!(now.energy > 0) || now.largest_z <= kProjectionAccuracy * now.largest_x) break;
      search.step([&](auto x, auto y) { return multiply(onto_.mass, x, y); });
    }
    return std::move(search).solution();
  }

  const StepEquations& onto_;
  const Mesh& mesh_;
  const Space& space_;
  const System* richer_;
  Sampler sampler_;
  std::vector<double> interpolant_, error_loads_;

 public:
  std::vector<double> u;
  std::vector<double> misfit;  ///< Around each node, the mean size of what the first guess misses.
  ValueRange sampled;
};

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
