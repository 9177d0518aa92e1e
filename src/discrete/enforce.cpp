#include "discrete/enforce.hpp"

#include "algebra/box_minimum.hpp"
#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "discrete/coefficient_limits.hpp"
#include "discrete/pointwise/point_equations.hpp"
#include "discrete/tuning.hpp"
#include "space/extremes.hpp"

namespace anisotet {
namespace {

/// Each pass gives some element the bounds themselves for limits, so few are needed.
constexpr int kMostLimitPasses = 200;

class BoundKeeper {
 public:
  BoundKeeper(Equations& equations, const CoefficientLimits& limits, FineValues& values,
              bool is_exact)
      : is_exact_(is_exact),
        system_(equations.system),
        equations_(equations),
        limits_(limits),
        plain_(values),
        values_(values),
        change_(system_.unknowns().count),
        held_(change_.size()) {
    if (equations.pointwise)
      symmetric_ = reduce(system_, equations.pointwise->symmetric_matrix(0), system_.unknowns());
  }

  /// The energy is that of the plain solution plus that of the change, which is what is minimised.
  void find_active_set(double error) {
    std::vector<double> down(held_.size()), up(held_.size());
    for_unknown_nodes([&](std::size_t v, Index i) {
      down[i] = limits_.lower[i] - plain_.u[v];
      up[i] = limits_.upper[i] - plain_.u[v];
    });
    change_ = minimise_in_box(symmetric_ ? *symmetric_ : equations_.jacobian(0).equations(), down,
                              up, std::move(change_), error,
                              is_exact_ ? 0 : tuning::kLeastEnergyGain, equations_.context());
    values_ = plain_;
    held_.assign(held_.size(), false);
    for_unknown_nodes([&](std::size_t v, Index i) {
      values_.add(v, change_[i]);
      if (change_[i] == down[i]) hold(v, limits_.lower[i]);
      if (change_[i] == up[i]) hold(v, limits_.upper[i]);
    });
    hold_outliers();
  }

  /// The search keeps its tolerance in u. The rates need the inactive rows balanced as well.
  void balance_inactive(double tolerance) {
    do {
      const Grouping inactive = inactive_unknowns();
      const LinearSystem reduced = reduce(system_, system_.matrix, inactive);
      LinearSolver solver(reduced, equations_.context());
      equations_.context().work.stalled_at =
          correct_defect(equations_, {}, inactive, solver, {tolerance}, values_).stalled_at;
    } while (hold_outliers());
  }

  /// A node that rests on a limit with no force behind it is not constrained.
  void count_constraints(double error, Verdict& verdict) const {
    std::vector<double> surplus = surplus_at_nodes(system_, values_);
    for (const auto& [number, well] : system_.wells) surplus[well.node] -= well.rate;
    const std::vector<double> diagonal = diagonal_of(system_.matrix);
    for_unknown_nodes([&](std::size_t v, Index i) {
      if ((is_exact_ && !held_[i]) || !system_.halo.owns(v)) return;
      verdict.mass_defect -= surplus[v];
      if (held_[i] && std::abs(surplus[v]) > error * diagonal[v]) ++verdict.constrained_vertices;
    });
    verdict.mass_defect = system_.halo.team().sum(verdict.mass_defect);
    verdict.constrained_vertices = system_.halo.team().sum(verdict.constrained_vertices);
  }

 private:
  template <class Visit>
  void for_unknown_nodes(const Visit& visit) const {
    for (std::size_t v = 0; v < values_.u.size(); ++v) {
      if (!system_.is_given(v)) visit(v, system_.unknowns().group[v]);
    }
  }
  void hold(std::size_t v, double limit) {
    values_.set(v, limit);
    held_[system_.unknowns().group[v]] = true;
  }

  /// Adds to the active set what lies outside. True if there was any.
  bool hold_outliers() {
    bool found = false;
    for_unknown_nodes([&](std::size_t v, Index i) {
      if (values_.u[v] >= limits_.lower[i] && values_.u[v] <= limits_.upper[i]) return;
      hold(v, values_.u[v] < limits_.lower[i] ? limits_.lower[i] : limits_.upper[i]);
      found = true;
    });
    return system_.halo.team().any(found);
  }

  Grouping inactive_unknowns() const {
    Grouping inactive{std::vector<Index>(values_.u.size(), kNone)};
    std::vector<Index> number(held_.size(), kNone);
    for (std::size_t i = 0; i < held_.size(); ++i) {
      if (!held_[i]) number[i] = static_cast<Index>(inactive.count++);
    }
    for_unknown_nodes([&](std::size_t v, Index i) { inactive.group[v] = number[i]; });
    inactive.halo = system_.halo.of_groups(inactive.group, inactive.count);
    return inactive;
  }

  bool is_exact_;
  const System& system_;
  Equations& equations_;
  const CoefficientLimits& limits_;
  FineValues plain_;
  FineValues& values_;
  std::vector<double> change_;
  std::vector<bool> held_;
  std::optional<LinearSystem> symmetric_;  ///< Stands for the energy of a problem that has none.
};

void require_given_values_within(const System& system, const ValueBounds& bounds) {
  for (const auto& [node, value] : system.constraints.given) {
    if (node >= std::ssize(system.mesh.points) || bounds.excess(value) == 0) continue;
    const bool below = bounds.lower && value < *bounds.lower;
    throw InputError(fmt::format(
        "the {} bound {:g} cannot be enforced, since a boundary condition sets u = {:g} at {}; "
        "widen the bound or change the condition",
        below ? "lower" : "upper", (below ? bounds.lower : bounds.upper).value_or(0), value,
        describe(system.mesh.points[node])));
  }
}

/// Given values that touch a bound between two vertices have a coefficient beyond it. Of the curves
/// through the same ends, the nearest with none beyond takes their place. True if there was any.
bool bend_given_edges_less(const System& system, const ValueBounds& bounds, FineValues& values) {
  bool changed = false;
  for (const auto& [node, value] : system.constraints.given) {
    if (node < std::ssize(system.mesh.points)) continue;
    const double within =
        std::clamp(value, bounds.lower.value_or(-kInfinity), bounds.upper.value_or(kInfinity));
    changed = changed || within != values.u[node];
    values.set(node, within);
  }
  return system.halo.team().any(changed);
}

}  // namespace

void enforce_bounds(Equations& equations, double tolerance, bool may_stop_short, FineValues& values,
                    Verdict& verdict) {
  const System& system = equations.system;
  const ValueBounds& bounds = verdict.bounds;
  require_given_values_within(system, bounds);
  const auto [lowest, highest] = whole_range({system.mesh, system.space, values.u});
  const double excess =
      std::max(bounds.lower.value_or(lowest) - lowest, highest - bounds.upper.value_or(highest));
  const double error = tolerance * std::max(highest - lowest, excess);
  const bool linear = system.space.is_linear();
  if (excess <= (linear ? 0 : error)) return;

  CoefficientLimits limits(system, bounds, error);
  // A well of fixed rate must give just that.
  const bool is_exact = !system.terms && (!may_stop_short || linear || !system.wells.empty());
  BoundKeeper keeper(equations, limits, values, is_exact);
  if (linear) keeper.find_active_set(error);
  bool balanced = false;
  for (int pass = 0; pass < kMostLimitPasses; ++pass) {
    const auto found = linear ? CoefficientLimits::Finding{} : limits.tighten(values.u);
    if (found.blames_given && bend_given_edges_less(system, bounds, values)) {
      correct_defect(equations, {}, {tolerance}, values);
      return enforce_bounds(equations, tolerance, may_stop_short, values, verdict);
    }
    // What is left then is a given value that lies outside by less than a violation.
    const bool within = found.excess <= (found.blames_given ? bounds.tolerance : 0);
    if (within && (balanced || !is_exact)) break;
    balanced = within;
    if (within) {
      keeper.balance_inactive(tolerance);
    } else {
      keeper.find_active_set(std::max(error, tuning::kDraftShare * found.excess));
    }
  }
  keeper.count_constraints(error, verdict);
}

}  // namespace anisotet
