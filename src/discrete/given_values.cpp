// A given value is interpolated at the places of the nodes. Each node takes all its samples from
// the one condition that holds it, so two constants that meet cause no overshoot.
#include <utility>

#include "discrete/system.hpp"
#include "model/terms.hpp"
#include "space/element_map.hpp"
#include "space/extremes.hpp"
#include "space/nodal.hpp"
#include "space/quadrature.hpp"

namespace anisotet {
namespace {

/// Rounding moves a polynomial's extreme by up to this share of the values.
constexpr double kExtremeRounding = 1e-13;

/// Interpolates one condition on the elements of its tag, from one batch of samples.
class ConditionSampler {
 public:
  explicit ConditionSampler(System& system)
      : system_(system), samples_(system.size(), kNone), is_done_(system.size()) {}

  void interpolate(const Surface& condition, const std::vector<std::vector<Index>>& elements,
                   const NodalForm& form, std::vector<double>& coefficients) {
    std::vector<Index> sampled;
    std::vector<Vec3> places;
    const auto need = [&](Index node) {
      if (samples_[node] != kNone) return;
      samples_[node] = Index(sampled.size());
      sampled.push_back(node);
      places.push_back(system_.space.place(system_.mesh, node));
    };
    std::vector<std::pair<const std::vector<Index>*, int>> held;
    for (const std::vector<Index>& nodes : elements) {
      for (int i = 0; i < std::ssize(nodes); ++i) {
        if (system_.holder[nodes[i]] != &condition || is_done_[nodes[i]]) continue;
        is_done_[nodes[i]] = true;
        held.emplace_back(&nodes, i);
        need(nodes[i]);
        for (const NodalForm::Term& term : form.terms(i)) need(nodes[term.node]);
      }
    }
    const std::vector<double> values = condition.value.at_all(places);
    for (const double value : values) system_.data.note(value);
    for (const auto& [nodes, i] : held) {
      coefficients[(*nodes)[i]] =
          form.coefficient(i, [&, own = nodes](int j) { return values[samples_[(*own)[j]]]; });
    }
    for (const Index node : sampled) samples_[node] = kNone;
  }

 private:
  System& system_;
  std::vector<Index> samples_;
  std::vector<bool> is_done_;
};

/// Of the conditions that vary in space, on the triangles or on the edges.
void interpolate_varying(System& system, int corners, std::vector<double>& coefficients) {
  const Mesh& mesh = system.mesh;
  const std::vector<int>& tags = corners == 3 ? mesh.triangle_tags : mesh.edge_tags;
  const auto& conditions = corners == 3 ? system.problem.surfaces : system.problem.lines;
  std::map<int, std::vector<std::vector<Index>>> by_tag;
  for (std::size_t e = 0; e < tags.size(); ++e) {
    const auto found = conditions.find(tags[e]);
    if (found == conditions.end() || !found->second.sets_value() ||
        found->second.value.is_constant())
      continue;
    const LocalNodes nodes =
        corners == 3 ? system.space.of_triangle(mesh, e) : system.space.of_edge(mesh, e);
    by_tag[tags[e]].emplace_back(nodes.begin(), nodes.end());
  }
  if (by_tag.empty()) return;
  const NodalForm form(basis_of(corners, system.space.order()));
  ConditionSampler sampler(system);
  for (const auto& [tag, elements] : by_tag)
    sampler.interpolate(conditions.at(tag), elements, form, coefficients);
}

/// A polynomial through a jump or a peak leaves the range of the data, which no solution could
/// then keep. Where it does, its edges are bent less.
class RangeKeeper {
 public:
  RangeKeeper(System& system, std::vector<double>& coefficients)
      : system_(system), coefficients_(coefficients) {
    // The data may peak where the polynomial does, as it will if it is one.
    std::map<int, std::vector<Vec3>> peaks;
    for (std::size_t t = 0; t < system.mesh.triangles.size(); ++t) {
      const Surface& surface = surface_of(system.mesh, system.problem, t);
      if (surface.kind != Surface::Kind::value || surface.value.is_constant()) continue;
      const LocalNodes nodes = system.space.of_triangle(system.mesh, t);
      if (!std::ranges::all_of(nodes, [&](Index v) { return system.is_given(v); })) continue;
      triangles_.push_back(Index(t));
      const ElementMap<3> map(system.mesh, t);
      const auto [least, most] = extremes(nodes);
      for (const Extreme& peak : {least, most})
        peaks[system.mesh.triangle_tags[t]].push_back(map.place(peak.at));
    }
    for (const auto& [tag, places] : peaks) {
      for (const double value : system.problem.surfaces.at(tag).value.at_all(places))
        system.data.note(value);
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
      for (const Index t : triangles_) {
        const LocalNodes nodes = system_.space.of_triangle(system_.mesh, t);
        const auto [least, most] = extremes(nodes);
        if (least.value >= low - slack && most.value <= high + slack) continue;
        for (const Index v : nodes) {
          const double within = std::clamp(coefficients_[v], low, high);
          changed |= std::exchange(coefficients_[v], within) != within && system_.halo.owns(v);
        }
      }
      system_.halo.refresh(coefficients_);
    }
  }

 private:
  Extremes extremes(const LocalNodes& nodes) const {
    const MeshFunction u(system_.mesh, system_.space, coefficients_);
    return extremes_of(basis_of(3, u.order()), u.coefficients(nodes));
  }

  System& system_;
  std::vector<double>& coefficients_;
  std::vector<Index> triangles_;
};

}  // namespace

void interpolate_given_values(System& system, Assembly assembly) {
  std::vector<double> coefficients(system.size());
  auto& given = system.constraints.given = {};
  for (Index node = 0; node < std::ssize(coefficients); ++node) {
    if (!system.holder[node] || !system.is_given(node)) continue;
    given.emplace_back(node, 0);
    const Coefficient<double>& value = system.holder[node]->value;
    if (value.is_constant() || system.is_drain(node))
      system.data.note(coefficients[node] = value(Vec3{}));
  }
  for (const int corners : {2, 3}) interpolate_varying(system, corners, coefficients);
  system.halo.refresh(coefficients);
  if (!system.space.is_linear() && assembly == Assembly::whole)
    RangeKeeper(system, coefficients).bend_less();
  for (auto& [node, value] : given) value = coefficients[node];
  given.insert(given.end(), system.pins.begin(), system.pins.end());
  std::inplace_merge(given.begin(), given.end() - std::ssize(system.pins), given.end());
  system.data = merged_on(system, system.data);
}

}  // namespace anisotet
