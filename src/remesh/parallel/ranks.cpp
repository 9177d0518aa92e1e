#include "remesh/parallel/ranks.hpp"

#include <numeric>

#include "mesh/spread/bisection.hpp"
#include "mesh/spread/shipment.hpp"
#include "remesh/parallel/migration.hpp"
#include "remesh/remesher.hpp"

namespace anisotet::remeshing {
namespace {

/// With fewer elements than this for each rank, borders would freeze too much, and fewer ranks
/// work.
constexpr double kLeastLoad = 8000;
/// An element that is too large counts for up to so many.
constexpr double kMostLoad = 4;
/// The largest share of the load over the mean: over two passes, in which the borders swing there
/// and back, and in any one. A new deal leaves some borders near where they were.
constexpr double kUneven = 1.06, kUnevenAtOnce = 1.5;
/// In passes.
constexpr int kLongFrozen = 5;

/// `ghosts`, here and below, is the halo of the mesh that it was made from, while it still has
/// them.
std::vector<Bisection::Sample> sample_loads(const WorkMesh& mesh, const Halo& ghosts = {}) {
  return draw_samples(mesh.team(), mesh.tets.size(), mesh.element_count(), [&](std::size_t t) {
    const Cell<4>& tet = mesh.tets[t];
    const auto p = mesh.nodes.points(tet.v);
    double density = kInfinity;
    for (const Index v : tet.v)
      density = std::min(density, mesh.nodes.metric(v, tet.label).density);
    return Bisection::Sample{
        p, !ghosts.owns_cell(tet.v)
               ? 0
               : std::clamp(elements_for_metric_volume(density * volume(p)), 1.0, kMostLoad)};
  });
}

std::vector<double> loads_of_ranks(Team& team, const std::vector<Bisection::Sample>& samples) {
  double own = 0;
  for (const Bisection::Sample& sample : samples) own += sample.load;
  return team.joined(std::vector{own});
}

int ranks_for(const std::vector<double>& loads) {
  return int(std::clamp(std::accumulate(loads.begin(), loads.end(), 0.0) / kLeastLoad, 1.0,
                        double(loads.size())));
}

bool needs_new_deal(WorkMesh& mesh, const std::vector<double>& loads) {
  Border& border = mesh.border;
  const int working = border.planes->cells(), wanted = ranks_for(loads);
  const double own = working * loads[mesh.team().rank()] /
                     std::max(1.0, std::accumulate(loads.begin(), loads.end(), 0.0));
  const double lately = (own + std::exchange(border.last_load, own)) / 2;
  const bool is_uneven =
      mesh.team().any(own > kUnevenAtOnce || (border.shifts >= 2 && lately > kUneven));
  return (is_uneven && border.shifts > 0) || wanted > working || 2 * wanted < working ||
         (wanted == 1 && working > 1);
}

/// Calls add(found, tet, its position) for the working tetrahedra, and for the frozen ones.
template <class Add>
Departures list_departures(const WorkMesh& mesh, const Add& add) {
  const auto of = [&](const std::vector<Cell<4>>& tets) {
    return parallel_collect<Departure>(
        tets.size(), [&](auto& found, std::size_t t) { add(found, tets[t], Index(t)); });
  };
  return {of(mesh.tets), of(mesh.frozen.tets)};
}

Departures new_deal(WorkMesh& mesh, const std::vector<Bisection::Sample>& samples, int ranks,
                    const Halo& ghosts = {}) {
  Border& border = mesh.border;
  border.planes = std::make_shared<Bisection>(mesh.team(), samples, ranks, border.planes.get());
  border.shifts = 0;
  ++border.deals;
  return list_departures(mesh, [&](auto& found, const Cell<4>& tet, Index t) {
    const int rank = border.planes->cell_at(centroid(mesh.nodes.points(tet.v)));
    const bool is_copy = !ghosts.owns_cell(tet.v);
    if (is_copy || rank != mesh.team().rank()) found.push_back({t, rank, is_copy});
  });
}

/// The ranks that take from their neighbours first. It turns round with each shift, so that the
/// borders swing about their planes, unless that has left a vertex frozen for long.
std::vector<int> order_of_taking(const WorkMesh& mesh) {
  const Border& border = mesh.border;
  const bool is_stuck = mesh.team().any(std::ranges::any_of(
      border.vertices, [&](Index v) { return mesh.nodes[v].waited >= kLongFrozen; }));
  Random random(is_stuck ? border.deals + border.shifts : border.deals);
  std::vector<int> ranks(mesh.team().size());
  for (int k = 0; k < std::ssize(ranks); ++k) {
    ranks[k] = k;
    std::swap(ranks[k], ranks[int(random.uniform() * (k + 1))]);
  }
  if (border.shifts % 2 == 0) std::ranges::reverse(ranks);
  return ranks;
}

/// It takes two layers of elements to free both ends of each edge. The first shift takes half.
Departures shift(WorkMesh& mesh) {
  Border& border = mesh.border;
  const int layers = ++border.shifts == 1 ? 1 : 2;
  const std::vector<int> ranks = order_of_taking(mesh);
  std::vector<int> order(ranks.size());
  for (int k = 0; k < std::ssize(ranks); ++k) order[ranks[k]] = k;

  const int own = order[mesh.team().rank()];
  std::vector<int> taker(mesh.nodes.size(), own);
  for (std::size_t b = 0; b < border.vertices.size(); ++b) {
    for (const Index rank : border.sharers[b])
      taker[border.vertices[b]] = std::min(taker[border.vertices[b]], order[rank]);
  }
  if (std::ranges::all_of(border.vertices, [&](Index v) { return taker[v] == own; })) return {};
  for (int layer = 1;; ++layer) {
    std::vector<std::uint8_t> is_taken(taker.size());
    std::ranges::transform(taker, is_taken.begin(), [&](int first) { return first < own; });
    Departures departures;
    for (const int k : {0, 1}) {
      const std::vector<Cell<4>>& tets = k == 0 ? mesh.tets : mesh.frozen.tets;
      for (const Index t : tets_with_marks(tets, is_taken)) {
        const auto& [a, b, c, d] = tets[t].v;
        departures[k].push_back({t, ranks[std::min({taker[a], taker[b], taker[c], taker[d]})]});
      }
    }
    if (layer == layers) return departures;
    for (const int k : {0, 1}) {
      for (const Departure& leaving : departures[k]) {
        for (const Index v : (k == 0 ? mesh.tets : mesh.frozen.tets)[leaving.tet].v)
          taker[v] = std::min(taker[v], order[leaving.rank]);
      }
    }
  }
}

void send_and_cover(WorkMesh& mesh, const Departures& departures, MetricSource& source,
                    std::vector<double>* values) {
  Background* const background = source.background();
  std::vector<Global> hints(background ? mesh.nodes.size() : 0);
  parallel_for(hints.size(), [&](std::size_t v) {
    hints[v] = mesh.border.hinted->number(mesh.nodes.all[v].hint);
  });
  migrate(mesh, departures, {background ? &hints : nullptr, values});
  count_other_ranks(mesh);
  if (!background) return;
  background->cover(mesh);
  mesh.border.hinted = background->held();
  parallel_for(hints.size(),
               [&](std::size_t v) { mesh.nodes.all[v].hint = background->held()->find(hints[v]); });
}

}  // namespace

void count_other_ranks(WorkMesh& mesh) {
  const std::array own{mesh.tets.size() + mesh.frozen.tets.size(),
                       mesh.nodes.all.size() - mesh.border.vertices.size(), mesh.triangles.size()};
  const auto all = mesh.team().sum(own);
  mesh.border.other_elements = all[0] - own[0];
  mesh.border.other_vertices = all[1] - own[1];
  mesh.border.other_triangles = all[2] - own[2];
}

void deal_out(WorkMesh& mesh, MetricSource& source, std::vector<double>* values) {
  const Halo ghosts = std::exchange(mesh.border.ghosts, {});
  if (!ghosts.is_spread()) return;
  Border& border = mesh.border;
  border.next_number = Global{mesh.team().rank()} << kBitsBelowRank;
  std::vector<Global> numbers(mesh.nodes.size());
  for (Global& number : numbers) number = border.next_number++;
  ghosts.refresh(numbers);
  border.vertices.assign(ghosts.lent().begin(), ghosts.lent().end());
  std::ranges::copy(ghosts.ghosts(), std::back_inserter(border.vertices));
  for (const Index v : border.vertices) border.numbers.push_back(numbers[v]);
  if (source.background()) border.hinted = source.background()->held();

  count_other_ranks(mesh);
  const std::vector<Bisection::Sample> samples = sample_loads(mesh, ghosts);
  send_and_cover(mesh,
                 new_deal(mesh, samples, ranks_for(loads_of_ranks(mesh.team(), samples)), ghosts),
                 source, values);
}

void move_borders(WorkMesh& mesh, MetricSource& source, std::vector<double>* values) {
  if (mesh.team().is_alone()) return;
  const std::vector<Bisection::Sample> samples = sample_loads(mesh);
  const std::vector<double> loads = loads_of_ranks(mesh.team(), samples);
  send_and_cover(
      mesh, needs_new_deal(mesh, loads) ? new_deal(mesh, samples, ranks_for(loads)) : shift(mesh),
      source, values);
}

}  // namespace anisotet::remeshing
