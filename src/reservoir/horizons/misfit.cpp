#include "reservoir/horizons/misfit.hpp"

#include <numeric>

#include "core/format.hpp"
#include "mesh/adjacency.hpp"
#include "mesh/box_tree.hpp"

namespace anisotet {
namespace {

constexpr std::size_t kMisfitSamples = 60'000;
constexpr int kSamplesOnWell = 40;
/// The share of a well's drawdown that falls so near it that the thickness there decides.
constexpr double kShareNearWell = 0.5;

/// What an upright line meets of a stratum.
struct Column {
  double thickness = 0, top = -kInfinity, base = kInfinity;
  Vec3 top_slope, base_slope;
};

/// A stratum as the mesh has it.
class MeshedStratum {
 public:
  MeshedStratum(const Stratum& stratum, const HorizonSides& sides, const Mesh& mesh,
                const std::vector<Tet>& neighbours) {
    const auto holds = [&](Index t) {
      if (t == kNone || !lies_between(stratum.base, stratum.top, sides, mesh.regions[t]))
        return false;
      const double z = centroid(corners(mesh, mesh.tets[t])).z;
      return (stratum.base != kNone || z > stratum.lowest) &&
             (stratum.top != kNone || z < stratum.highest);
    };
    for (Index t = 0; t < std::ssize(mesh.tets); ++t) {
      for (int k = 0; k < 4 && holds(t); ++k) {
        const auto face = corners(mesh, face_of(mesh.tets[t], k));
        if (!holds(neighbours[t][k]) && area_vector(face).z != 0) faces_.push_back(face);
      }
    }
    std::vector<Index> all(faces_.size());
    std::iota(all.begin(), all.end(), 0);
    tree_ = BoxTree(std::move(all), [&](Index f, Bounds3& box) {
      for (const Vec3& p : faces_[f]) box.add(in_plan(p));
    });
  }

  Column column_at(const Vec3& p) const {
    Column column;
    tree_.search(Bounds3{p, p}, [&](Index f) {
      const auto& face = faces_[f];
      const double upwards = std::copysign(1, area_vector(face).z);
      for (int a = 0, b = 2; a < 3; b = a++) {
        if (upwards * cross(face[b] - p, face[a] - p).z < 0) return true;
      }
      const Vec3 slope = slope_of(face);
      const double z = face[0].z + dot(slope, p - face[0]);
      column.thickness += upwards * z;
      if (upwards > 0 && z > column.top)
        std::tie(column.top, column.top_slope) = std::tie(z, slope);
      if (upwards < 0 && z < column.base)
        std::tie(column.base, column.base_slope) = std::tie(z, slope);
      return true;
    });
    return column;
  }

 private:
  std::vector<std::array<Vec3, 3>> faces_;
  BoxTree tree_;
};

/// Sums over places. A wrong thickness changes the flow in proportion. Its ups and downs, and those
/// of each wall, do so by their squares.
struct Departures {
  double excess = 0, unevenness = 0, count = 0;
  Misfit worst;

  void add(const Departures& more) {
    excess += more.excess;
    unevenness += more.unevenness;
    count += more.count;
    if (more.worst.largest_gap > worst.largest_gap) worst = more.worst;
  }
};

Departures departures_at(const Strata& strata, const Stratum& stratum, const MeshedStratum& meshed,
                         const Vec3& p) {
  const auto tops = [&](const Vec3& q) { return strata.top(stratum, q); };
  const auto bases = [&](const Vec3& q) { return strata.base(stratum, q); };
  const Column column = meshed.column_at(p);
  const double top = tops(p), base = bases(p), scale = strata.thickness_scale(stratum, p);
  const bool is_there = top - base > strata.reservoir().slack(),
             is_meshed = column.top >= column.base;
  if (!is_there && !is_meshed) return {};
  const double excess = (is_meshed ? column.thickness : 0) - std::max(0.0, top - base);
  const double share = std::clamp(excess / scale, -1.0, 1.0);
  Departures found{share, share * share, 1, {0, std::abs(excess), p}};
  if (!is_meshed)
    found.unevenness += 2 * strata.neck_error(stratum, p, strata.slope(tops, p, top), {});
  if (!is_there || !is_meshed) return found;
  const auto add_wall = [&](double gap, const Vec3& own, const Vec3& slope) {
    found.unevenness += std::max(strata.roughness(std::abs(gap) / scale, norm(own - slope)),
                                 strata.neck_error(stratum, p, slope, own));
    found.worst.largest_gap = std::max(found.worst.largest_gap, std::abs(gap));
  };
  add_wall(column.top - top, column.top_slope, strata.slope(tops, p, top));
  add_wall(column.base - base, column.base_slope, strata.slope(bases, p, base));
  return found;
}

/// A well may lie in a side, or on the edge of a facet.
Vec3 clear_of_edges(const Strata& strata, const Vec3& p, int k) {
  return in_plan(p) + 1e-6 * (strata.spread_place(k) - in_plan(p));
}

}  // namespace

Misfit measure_misfit(const Strata& strata, const HorizonSides& sides, const Mesh& mesh) {
  const std::vector<Tet> neighbours = tet_neighbours(mesh);
  Misfit worst;
  for (const Stratum& stratum : strata.all()) {
    const MeshedStratum meshed(stratum, sides, mesh, neighbours);
    const Departures all = parallel_reduce(
        kMisfitSamples, Departures{},
        [&](Departures& sum, std::size_t k) {
          sum.add(departures_at(strata, stratum, meshed, strata.spread_place(k)));
        },
        [](Departures& sum, const Departures& more) { sum.add(more); });
    double at_wells = 0;
    for (const Well& well : strata.reservoir().wells) {
      Departures along;
      for (int k = 0; k < kSamplesOnWell; ++k) {
        const Vec3 p = well.path.at(well.path.length() * (k + 0.5) / kSamplesOnWell);
        if (strata.reservoir().box.squared_distance(p) > 0) continue;
        along.add(departures_at(strata, stratum, meshed, clear_of_edges(strata, p, k)));
      }
      at_wells = std::max(at_wells, kShareNearWell * std::abs(along.excess) / kSamplesOnWell);
    }
    const double effect = (std::abs(all.excess) + all.unevenness) / all.count + at_wells;
    if (effect > worst.effect)
      worst = {std::min(effect, 1.0), all.worst.largest_gap, all.worst.place};
  }
  return worst;
}

std::string misfit_warning(const Reservoir& reservoir, const Misfit& misfit) {
  const Vec3 place = reservoir.turn.place(misfit.place);
  return fmt::format(
      "{}: the horizons are too rough for the mesh to follow within the tolerance, so rates may be "
      "off by a further {}; the largest gap is {:.3g} {}, at x = {:.9g}, y = {:.9g}; smooth the "
      "horizons, make the box smaller, or ask for a larger tolerance",
      reservoir.origin, percentage(misfit.effect), misfit.largest_gap, reservoir.units.length,
      place.x, place.y);
}

}  // namespace anisotet
