#include "remesh/parallel/ranks.hpp"

#include "mesh/marked_tets.hpp"
#include "mesh/spread/bisection.hpp"
#include "remesh/parallel/migration.hpp"
#include "remesh/remesher.hpp"

namespace anisotet::remeshing {
namespace {

using Samples = std::vector<Bisection::Sample>;

/// With fewer elements than this for each rank, borders would freeze too much, and fewer ranks
/// work.
constexpr double kLeastLoad = 8000;
/// An element that is too large counts for up to so many.
constexpr double kMostLoad = 4;
/// The largest share of the load over the mean: between the planes, and after a shift.
constexpr double kUneven = 1.05, kUnevenAfterShift = 1.5;

/// `ghosts`, here and below, is the halo of the mesh that it was made from, while it still has
/// them.
Samples sample_loads(const WorkMesh& mesh, const Halo& ghosts = {}) {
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

/// `rank_of(sample)` tells where a sample counts.
template <class RankOf>
std::vector<double> loads_of_ranks(Team& team, const Samples& samples, const RankOf& rank_of) {
  std::vector<double> loads(team.size());
  for (const Bisection::Sample& sample : samples) loads[rank_of(sample)] += sample.load;
  return team.sum(std::move(loads));
}

int ranks_for(const std::vector<double>& loads) {
  return int(std::clamp(sum_of(loads) / kLeastLoad, 1.0, double(loads.size())));
}

/// Whether as many ranks work as should, and none has more than so many times its share.
bool are_fair(const std::vector<double>& loads, int working, double most) {
  const int wanted = ranks_for(loads);
  return std::ranges::max(loads) * working <= most * sum_of(loads) && wanted <= working &&
         2 * wanted >= working && (wanted > 1 || working == 1);
}

/// Calls add(found, tet, its position) for the working tetrahedra at marked vertices, and for the
/// frozen ones.
template <class Add>
Departures list_departures(const WorkMesh& mesh, const std::vector<std::uint8_t>& marks,
                           const Add& add) {
  const auto of = [&](const std::vector<Cell<4>>& tets) {
    std::vector<Departure> found;
    for (const Index t : tets_with_marks(tets, marks)) add(found, tets[t], t);
    return found;
  };
  return {of(mesh.tets), of(mesh.frozen.tets)};
}

/// Sends each tetrahedron to the rank of its cell. The planes are laid anew if they must be.
Departures deal(WorkMesh& mesh, const Samples& samples, const Halo& ghosts = {}) {
  Border& border = mesh.border;
  Team& team = mesh.team();
  const std::vector<double> loads =
      loads_of_ranks(team, samples, [&](const Bisection::Sample& sample) {
        return border.planes->cell_at(centroid(sample.corners));
      });
  if (!are_fair(loads, border.planes->cells(), kUneven))
    border.planes =
        std::make_shared<Bisection>(team, samples, ranks_for(loads), border.planes.get());
  border.shifts = 0;
  ++border.deals;

  std::vector<std::uint8_t> is_foreign(mesh.nodes.size());
  parallel_for(is_foreign.size(), [&](std::size_t v) {
    is_foreign[v] =
        border.planes->cell_at(mesh.nodes.all[v].point) != team.rank() || !ghosts.owns(v);
  });
  return list_departures(mesh, is_foreign, [&](auto& found, const Cell<4>& tet, Index t) {
    const int rank = border.planes->cell_at(centroid(mesh.nodes.points(tet.v)));
    const bool is_copy = !ghosts.owns_cell(tet.v);
    if (is_copy || rank != team.rank()) found.push_back({t, rank, is_copy});
  });
}

/// The ranks that take from their neighbours first. It turns round for the second shift, so that
/// the borders swing about their planes.
std::vector<int> order_of_taking(const WorkMesh& mesh) {
  const Border& border = mesh.border;
  Random random(border.deals);
  std::vector<int> ranks(mesh.team().size());
  for (int k = 0; k < std::ssize(ranks); ++k) {
    ranks[k] = k;
    std::swap(ranks[k], ranks[int(random.uniform() * (k + 1))]);
  }
  if (border.shifts % 2 == 0) std::ranges::reverse(ranks);
  return ranks;
}

/// It takes two layers of elements to free both ends of each edge. The first shift takes half.
Departures shift(WorkMesh& mesh, Swing swing) {
  Border& border = mesh.border;
  const int layers = ++border.shifts * (swing == Swing::wide ? 2 : 1);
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
    Departures departures =
        list_departures(mesh, is_taken, [&](auto& found, const Cell<4>& tet, Index t) {
          const auto& [a, b, c, d] = tet.v;
          found.push_back({t, ranks[std::min({taker[a], taker[b], taker[c], taker[d]})]});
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
  send_and_cover(mesh, deal(mesh, sample_loads(mesh, ghosts), ghosts), source, values);
}

void move_borders(WorkMesh& mesh, MetricSource& source, Swing swing, std::vector<double>* values) {
  Team& team = mesh.team();
  if (team.is_alone()) return;
  const Samples samples = sample_loads(mesh);
  const std::vector<double> loads =
      loads_of_ranks(team, samples, [&](const auto&) { return team.rank(); });
  // Further shifts would let the borders drift off the old mesh that each rank has borrowed.
  const int shifts = mesh.border.shifts;
  const bool shifts_on = shifts < 2 && are_fair(loads, mesh.border.planes->cells(),
                                                shifts == 0 ? kInfinity : kUnevenAfterShift);
  send_and_cover(mesh, shifts_on ? shift(mesh, swing) : deal(mesh, samples), source, values);
}

}  // namespace anisotet::remeshing
