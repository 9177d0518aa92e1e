#include "remesh/parallel/ranks.hpp"

#include <numeric>

#include "mesh/spread/bisection.hpp"
#include "remesh/parallel/migration.hpp"
#include "remesh/remesher.hpp"

namespace anisotet::remeshing {
namespace {

/// With fewer elements than this for each rank, borders would freeze too much, and fewer ranks
/// work.
constexpr double kLeastLoad = 8000;
/// An element that is too large counts for up to so many.
constexpr double kMostLoad = 4;
/// The largest load over the mean. A new deal leaves some borders where they were, so one must
/// seldom follow another.
constexpr double kUneven = 1.15, kUnevenAtOnce = 1.4;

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

bool needs_new_deal(const Border& border, const std::vector<double>& loads) {
  const int working = border.planes->cells(), wanted = ranks_for(loads);
  const double mean = std::accumulate(loads.begin(), loads.end(), 0.0) / working;
  return wanted > working || 2 * wanted < working || (wanted == 1 && working > 1) ||
         std::ranges::max(loads) > (border.shifts == 0 ? kUnevenAtOnce : kUneven) * mean;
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
  return list_departures(mesh, [&](auto& found, const Cell<4>& tet, Index t) {
    const int rank = border.planes->cell_at(centroid(mesh.nodes.points(tet.v)));
    const bool is_copy = !ghosts.owns_cell(tet.v);
    if (is_copy || rank != mesh.team().rank()) found.push_back({t, rank, is_copy});
  });
}

/// At each border, the rank with the lesser load takes a few layers of elements.
Departures shift(WorkMesh& mesh, const std::vector<double>& loads) {
  Border& border = mesh.border;
  // Two let an edge have both ends free, and three now and then keep a border from coming back.
  const int layers = ++border.shifts % 3 == 0 ? 3 : 2;
  std::vector<int> by_load(loads.size()), order(loads.size());
  std::iota(by_load.begin(), by_load.end(), 0);
  std::ranges::stable_sort(by_load, {}, [&](int rank) { return loads[rank]; });
  for (int k = 0; k < std::ssize(by_load); ++k) order[by_load[k]] = k;

  const int own = order[mesh.team().rank()];
  std::vector<int> taker(mesh.nodes.size(), own);
  for (std::size_t b = 0; b < border.vertices.size(); ++b) {
    for (const Index rank : border.sharers[b])
      taker[border.vertices[b]] = std::min(taker[border.vertices[b]], order[rank]);
  }
  Departures departures;
  if (std::ranges::count(taker, own) == std::ssize(taker)) return departures;
  for (int layer = 1;; ++layer) {
    departures = list_departures(mesh, [&](auto& found, const Cell<4>& tet, Index t) {
      const int first = std::min(std::min(taker[tet.v[0]], taker[tet.v[1]]),
                                 std::min(taker[tet.v[2]], taker[tet.v[3]]));
      if (first < own) found.push_back({t, by_load[first]});
    });
    if (layer == layers) return departures;
    for (const int k : {0, 1}) {
      for (const Departure& leaving : departures[k]) {
        for (const Index v : (k == 0 ? mesh.tets : mesh.frozen.tets)[leaving.tet].v)
          taker[v] = std::min(taker[v], order[leaving.rank]);
      }
    }
  }
}

/// `hints` are the global numbers of the nodes' tetrahedra in the background.
void send_and_cover(WorkMesh& mesh, const Departures& departures, MetricSource& source,
                    std::vector<Global> hints, std::vector<double>* values) {
  migrate(mesh, departures, {&hints, values});
  count_other_ranks(mesh);
  const auto numbers = mesh.border.hinted = source.cover(mesh.nodes, *mesh.border.planes);
  if (!numbers) return;
  parallel_for(hints.size(), [&](std::size_t v) {
    Index& hint = mesh.nodes.all[v].hint;
    if (std::size_t(hint) < numbers->size() && (*numbers)[hint] == hints[v]) return;
    hint = Index(std::min(std::ranges::lower_bound(*numbers, hints[v]) - numbers->begin(),
                          std::ssize(*numbers) - 1));
  });
}

}  // namespace

void count_other_ranks(WorkMesh& mesh) {
  const std::array own{mesh.tets.size() + mesh.frozen.tets.size(), mesh.nodes.all.size(),
                       mesh.triangles.size()};
  const auto all = mesh.team().sum(own);
  mesh.border.other_elements = all[0] - own[0];
  mesh.border.other_vertices = all[1] - own[1];
  mesh.border.other_triangles = all[2] - own[2];
}

void deal_out(WorkMesh& work, MetricSource& source, std::vector<double>* values) {
  const Mesh& mesh = source.background();
  if (!mesh.share) return;
  const Halo& halo = vertex_halo(mesh);
  Team& team = halo.team();
  Border& border = work.border;
  border.team = &team;
  border.planes = mesh.share->planes;
  border.next_number = Global{team.rank()} << kBitsBelowRank;
  std::vector<Global> numbers(mesh.points.size()), hints(mesh.points.size(), kNone);
  for (Global& number : numbers) number = border.next_number++;
  halo.refresh(numbers);
  border.vertices.assign(halo.lent().begin(), halo.lent().end());
  std::ranges::copy(halo.ghosts(), std::back_inserter(border.vertices));
  for (const Index v : border.vertices) border.numbers.push_back(numbers[v]);
  const Global first = team.before(own_tets(mesh));
  for (std::size_t t = 0; t < own_tets(mesh); ++t) {
    for (const Index v : mesh.tets[t]) hints[v] = first + Global(t);
  }

  count_other_ranks(work);
  const std::vector<Bisection::Sample> samples = sample_loads(work, halo);
  const int ranks = ranks_for(loads_of_ranks(team, samples));
  send_and_cover(work, new_deal(work, samples, ranks, halo), source, std::move(hints), values);
}

void move_borders(WorkMesh& mesh, MetricSource& source, std::vector<double>* values) {
  if (mesh.team().is_alone()) return;
  std::vector<Global> hints(mesh.nodes.size(), kNone);
  if (const auto& numbers = mesh.border.hinted)
    parallel_for(hints.size(),
                 [&](std::size_t v) { hints[v] = (*numbers)[mesh.nodes.all[v].hint]; });
  const std::vector<Bisection::Sample> samples = sample_loads(mesh);
  const std::vector<double> loads = loads_of_ranks(mesh.team(), samples);
  const Departures departures = needs_new_deal(mesh.border, loads)
                                    ? new_deal(mesh, samples, ranks_for(loads))
                                    : shift(mesh, loads);
  send_and_cover(mesh, departures, source, std::move(hints), values);
}

}  // namespace anisotet::remeshing
