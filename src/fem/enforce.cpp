#include "fem/enforce.hpp"

#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "fem/linear/box_minimum.hpp"

namespace anisotet {
namespace {

class BoundKeeper {
 public:
  BoundKeeper(const System& system, const ValueBounds& bounds, FineValues& values)
      : system_(system),
        values_(values),
        lower_(bounds.lower.value_or(-kInfinity)),
        upper_(bounds.upper.value_or(kInfinity)),
        held_(system.unknowns.count) {}

  /// The energy is that of the plain solution plus that of the change, which is what is minimised.
  void find_active_set(double error, SolverContext& context) {
    std::vector<double> down(held_.size()), up(held_.size());
    for_unknown_vertices([&](std::size_t v, Index i) {
      down[i] = lower_ - values_.u[v];
      up[i] = upper_ - values_.u[v];
    });
    const std::vector<double> change =
        minimise_in_box(contract(system_.matrix, system_.unknowns), down, up, error, context);
    for_unknown_vertices([&](std::size_t v, Index i) {
      values_.add(v, change[i]);
      if (change[i] == down[i]) hold(v, lower_);
      if (change[i] == up[i]) hold(v, upper_);
    });
  }

  /// Adds to the active set what lies outside. True if there was any.
  bool hold_outliers() {
    bool found = false;
    for_unknown_vertices([&](std::size_t v, Index /*unknown*/) {
      if (values_.u[v] >= lower_ && values_.u[v] <= upper_) return;
      hold(v, values_.u[v] < lower_ ? lower_ : upper_);
      found = true;
    });
    return found;
  }

  Grouping inactive_unknowns() const {
    Grouping inactive{std::vector<Index>(values_.u.size(), kNone)};
    std::vector<Index> number(held_.size(), kNone);
    for (std::size_t i = 0; i < held_.size(); ++i) {
      if (!held_[i]) number[i] = static_cast<Index>(inactive.count++);
    }
    for_unknown_vertices([&](std::size_t v, Index i) { inactive.group[v] = number[i]; });
    return inactive;
  }

  /// A vertex that rests on a bound with no force behind it is not constrained.
  void count_constraints(double error, Verdict& verdict) const {
    std::vector<double> surplus = surplus_at_vertices(system_, values_);
    for (const auto& [number, well] : system_.wells) surplus[well.vertex] -= well.rate;
    const std::vector<double> diagonal = diagonal_of(system_.matrix);
    for_unknown_vertices([&](std::size_t v, Index i) {
      if (!held_[i]) return;
      verdict.mass_defect -= surplus[v];
      if (std::abs(surplus[v]) > error * diagonal[v]) ++verdict.constrained_vertices;
    });
  }

 private:
  template <class Visit>
  void for_unknown_vertices(const Visit& visit) const {
    for (std::size_t v = 0; v < values_.u.size(); ++v) {
      if (!system_.is_given(v)) visit(v, system_.unknowns.group[v]);
    }
  }
  void hold(std::size_t v, double bound) {
    values_.set(v, bound);
    held_[system_.unknowns.group[v]] = true;
  }

  const System& system_;
  FineValues& values_;
  double lower_, upper_;
  std::vector<bool> held_;
};

void require_given_values_within(const Mesh& mesh, const System& system, std::span<const double> u,
                                 const ValueBounds& bounds) {
  for (std::size_t v = 0; v < u.size(); ++v) {
    if (!system.holder[v] || !system.is_given(v) || bounds.excess(u[v]) == 0) continue;
    const bool below = bounds.lower && u[v] < *bounds.lower;
    throw InputError(fmt::format(
        "the {} bound {:g} cannot be enforced, since a boundary condition sets u = {:g} at {}; "
        "widen the bound or change the condition",
        below ? "lower" : "upper", (below ? bounds.lower : bounds.upper).value_or(0), u[v],
        describe(mesh.points[v])));
  }
}

}  // namespace

void enforce_bounds(const Mesh& mesh, const System& system, double tolerance, FineValues& values,
                    Verdict& verdict, SolverContext& context) {
  const ValueBounds& bounds = verdict.bounds;
  require_given_values_within(mesh, system, values.u, bounds);
  const auto [lowest, highest] = value_range(system, values.u);
  const double excess =
      std::max(bounds.lower.value_or(lowest) - lowest, highest - bounds.upper.value_or(highest));
  if (excess <= 0) return;
  const double error = tolerance * std::max(highest - lowest, excess);

  BoundKeeper keeper(system, bounds, values);
  keeper.find_active_set(error, context);
  keeper.hold_outliers();
  // The search keeps its tolerance in u. The rates need the inactive rows balanced as well.
  do {
    refine(system, keeper.inactive_unknowns(), tolerance, values, context);
  } while (keeper.hold_outliers());
  keeper.count_constraints(error, verdict);
}

}  // namespace anisotet
