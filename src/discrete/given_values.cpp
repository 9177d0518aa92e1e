// A given value is interpolated at the places of the nodes. Each node takes all its samples from
// the one condition that holds it, so two constants that meet cause no overshoot.
#include <utility>

#include "discrete/system.hpp"
#include "space/extremes.hpp"
#include "space/quadrature.hpp"

namespace anisotet {
namespace {

/// Rounding moves a quadratic's extreme by up to this share of the values.
constexpr double kExtremeRounding = 1e-13;

/// The coefficient of a cubic on an edge next to the end a, from its values a third and two thirds
/// of the way to the end b.
double near_end_coefficient(double a, double near, double far, double b) {
  return a + (18 * (near - a) - 9 * (far - a) + 2 * (b - a)) / 6;
}

double given_coefficient(System& system, Index node) {
  const Coefficient<double>& value = system.holder[node]->value;
  const auto sample = [&](const Vec3& p) {
    const double found = value(p);
    system.data.note(found);
    return found;
  };
  if (system.is_drain(node)) return sample({});
  const auto& points = system.mesh.points;
  const Vec3 place = system.space.place(system.mesh, node);
  if (value.is_constant() || node < std::ssize(points)) return sample(place);
  const auto on_edge = [&](Index near, Index far) {
    const Vec3 a = points[near], b = points[far];
    return near_end_coefficient(sample(a), sample(a + (b - a) / 3), sample(b + (a - b) / 3),
                                sample(b));
  };
  const auto [a, b, c] = system.space.parents(system.mesh, node);
  if (system.space.order() == 2) {
    const double middle = sample(place);
    return middle + ((middle - sample(points[a])) + (middle - sample(points[b]))) / 2;
  }
  if (a == b || b == c) return a == b ? on_edge(a, c) : on_edge(c, a);
  const double centre = sample(place);
  double others = 0;
  for (const auto& [p, q] : {Edge{a, b}, Edge{b, c}, Edge{c, a}}) {
    others += (sample(points[p]) - centre) + 3 * (on_edge(p, q) + on_edge(q, p) - 2 * centre);
  }
  return centre - others / 6;
}

/// A quadratic through a jump or a peak leaves the range of the data, which no solution could
/// then keep. Where it does, its edges are bent less.
class RangeKeeper {
 public:
  explicit RangeKeeper(System& system) : system_(system), coefficients_(system.holder.size()) {
    for (const auto& [node, value] : system.given) coefficients_[node] = value;
    for (std::size_t t = 0; t < system.mesh.triangles.size(); ++t) {
      const LocalNodes nodes = system.space.of_triangle(system.mesh, t);
      const auto found = system.problem.surfaces.find(system.mesh.triangle_tags[t]);
      if (found == system.problem.surfaces.end()) continue;
      const Surface& surface = found->second;
      if (surface.kind != Surface::Kind::value || surface.value.is_constant()) continue;
      if (!std::ranges::all_of(nodes, [&](Index v) { return system.is_given(v); })) continue;
      triangles_.push_back(nodes);
      // The data may peak where the quadratic does, as it will if it is one.
      const auto p = corners(system.mesh, system.mesh.triangles[t]);
      const auto [least, most] = extremes(nodes);
      system.data.note(surface.value(point_at(p, least.at)));
      system.data.note(surface.value(point_at(p, most.at)));
    }
  }

  void bend_less() {
    const Loads& loads = system_.loads;
    const auto [lowest, highest] = merged_on(system_, system_.data);
    const double slack = kExtremeRounding * std::max(-lowest, highest);
    // A side on which no bound applies is left alone.
    const bool sinks = loads.source_signs.negative || loads.inflow_signs.negative;
    const bool sources = loads.source_signs.positive || loads.inflow_signs.positive;
    const double low = sinks ? -kInfinity : lowest, high = sources ? kInfinity : highest;
    for (bool changed = true; system_.halo.team().any(std::exchange(changed, false));) {
      for (const LocalNodes& nodes : triangles_) {
        const auto [least, most] = extremes(nodes);
        if (least.value >= low - slack && most.value <= high + slack) continue;
        for (const Index v : nodes) {
          const double within = std::clamp(coefficients_[v], low, high);
          changed |= std::exchange(coefficients_[v], within) != within && system_.halo.owns(v);
        }
      }
      system_.halo.refresh(coefficients_);
    }
    for (auto& [node, value] : system_.given) value = coefficients_[node];
  }

 private:
  Extremes extremes(const LocalNodes& nodes) const {
    const MeshFunction u(system_.mesh, system_.space, coefficients_);
    return extremes_of(basis_of(3, 2), u.coefficients(nodes));
  }

  System& system_;
  std::vector<double> coefficients_;
  std::vector<LocalNodes> triangles_;
};

}  // namespace

void interpolate_given_values(System& system, Assembly assembly) {
  for (Index node = 0; node < std::ssize(system.holder); ++node) {
    if (!system.holder[node] || !system.is_given(node)) continue;
    system.given.emplace_back(node, given_coefficient(system, node));
  }
  if (system.halo.is_spread()) {
    // Ranks sum a coefficient's samples in different orders.
    std::vector<double> values(system.size());
    for (const auto& [node, value] : system.given) values[node] = value;
    system.halo.refresh(values);
    for (auto& [node, value] : system.given) value = values[node];
  }
  if (system.space.order() == 2 && assembly == Assembly::whole) RangeKeeper(system).bend_less();
  system.data = merged_on(system, system.data);
}

}  // namespace anisotet
