#include "discrete/loads.hpp"

#include "discrete/system.hpp"
#include "discrete/tuning.hpp"
#include "mesh/share.hpp"
#include "model/terms.hpp"

namespace anisotet {
namespace {

/// Of a batch of elements: the integrals of two terms times each polynomial.
struct BatchLoads {
  std::vector<double> sources, uptakes;
  Signs signs;
  ValueRange levels;
};

/// The exchange of a surface is left to add_robin_terms.
template <std::size_t N>
BatchLoads integrate_batch(const System& system, Batch elements, const Shapes<N>& shapes,
                           bool with_exchange) {
  const auto sample = [&](Term<double> term) {
    const Coefficient<double> zero;
    return sample_items<double>(
        elements.size(), shapes.rule.size(),
        [&](std::size_t i) -> auto& {
          const Coefficient<double>& own =
              law_of<N>(system.mesh, system.problem, elements[i]).*term;
          return own.varies.in_u ? zero : own;
        },
        [&](std::size_t i, const auto& put) {
          const ElementMap<N> map(system.mesh, elements[i]);
          for (const auto& point : shapes.rule) put(map.place(point.at));
        });
  };
  const std::vector<double> sources = sample(&Law::source);
  const std::vector<double> exchanges =
      with_exchange ? sample(&Law::exchange) : std::vector<double>();
  const std::size_t nodes = shapes.basis.size();
  BatchLoads found;
  found.sources.resize(nodes * elements.size());
  if (with_exchange) found.uptakes.resize(found.sources.size());
  for (std::size_t i = 0; i < elements.size(); ++i) {
    const Cell<N> cell(system.mesh, elements[i], shapes);
    if (const auto& source = law_of<N>(system.mesh, system.problem, elements[i]).source;
        source.is_constant() && !with_exchange && !cell.is_curved()) {
      found.signs.note(source.constant, centroid(cell.corners));
      std::fill_n(&found.sources[nodes * i], nodes, source.constant * cell.measure / double(nodes));
      continue;
    }
    for (std::size_t q = 0; q < cell.points(); ++q) {
      const double f = sources[i * cell.points() + q],
                   c = with_exchange ? exchanges[i * cell.points() + q] : 0;
      cell.spread(q, cell.weight(q) * f, &found.sources[nodes * i]);
      if (c > 0) {
        cell.spread(q, cell.weight(q) * c, &found.uptakes[nodes * i]);
        found.levels.note(f / c);
      } else if (!(f > 0 ? found.signs.positive : found.signs.negative)) {
        found.signs.note(f, cell.place(q));
      }
    }
  }
  return found;
}

void add_sources(System& system, Assembly assembly) {
  Traits traits = system.problem.traits_of_regions();
  traits.has_exchange &= !system.terms;
  if (!traits.has_source && !traits.has_exchange) return;
  Loads& loads = system.loads;
  if (traits.has_exchange && assembly == Assembly::whole) loads.uptake.resize(system.size());
  const Shapes<4> shapes(load_rule(system, assembly), system.space.order());
  gather_batches(
      first_elements(system.mesh.tets.size()),
      [&](Batch tets) { return integrate_batch(system, tets, shapes, traits.has_exchange); },
      [&](Batch tets, const BatchLoads& found) {
        loads.source_signs.merge(found.signs);
        system.data.merge(found.levels);
        std::size_t k = 0;
        for (const Index t : tets) {
          for (const Index node : system.space.of_tet(system.mesh, t)) {
            if (system.halo.owns(node)) loads.at_node[node] += found.sources[k];
            if (system.halo.owns(node) && !loads.uptake.empty())
              loads.uptake[node] += found.uptakes[k];
            ++k;
          }
        }
      });
  loads.source = system.halo.team().sum(sum_of(loads.at_node));
  loads.source_signs = merged_on(system, loads.source_signs);
}

void add_inflows(System& system, Rule<3> rule) {
  const Mesh& mesh = system.mesh;
  Loads& loads = system.loads;
  const Shapes<3> shapes(rule, system.space.order());
  gather_batches(
      parallel_select(
          mesh.triangles.size(),
          [&](std::size_t t) { return !law_of<3>(mesh, system.problem, t).source.is_zero(); }),
      [&](Batch triangles) { return integrate_batch(system, triangles, shapes, false); },
      [&](Batch triangles, const BatchLoads& found) {
        loads.inflow_signs.merge(found.signs);
        std::size_t k = 0;
        for (const Index t : triangles) {
          for (const Index node : system.space.of_triangle(mesh, t)) {
            const double share = found.sources[k++];
            if (!system.halo.owns(node)) continue;
            loads.at_node[node] += share;
            loads.inflow[mesh.triangle_tags[t]] += share;
          }
        }
      });
  loads.inflow = system.halo.team().sum(std::move(loads.inflow));
  loads.inflow_signs = merged_on(system, loads.inflow_signs);
}

template <std::size_t N>
Rule<N> rule_for_loads(int degree, Assembly assembly, const Traits& traits) {
  degree = std::max(degree, tuning::kLeastLoadDegree);
  if (assembly == Assembly::whole) return conical_rule<N>(degree);
  // Two rules of one low degree can miss a thin skin alike, and then their difference shows
  // nothing.
  const bool halves = traits.has_sharp_source && degree <= tuning::kMostHalvedDegree;
  return halves ? rule_on_halves<N>(degree) : rule_of_degree<N>(degree);
}

}  // namespace

Rule<4> load_rule(const System& system, Assembly assembly) {
  const Traits traits = system.problem.traits_of_regions();
  return rule_for_loads<4>(2 * system.space.order() - (traits.has_exchange ? 0 : 1), assembly,
                           traits);
}

void integrate_loads(System& system, Assembly assembly) {
  system.loads.at_node.resize(system.size());
  add_sources(system, assembly);
  add_inflows(system,
              rule_for_loads<3>(2 * system.space.order() - 1, assembly, system.problem.traits()));
}

}  // namespace anisotet
