#include "discrete/pointwise/lasting_bounds.hpp"

#include <algorithm>
#include <cmath>

#include "core/format.hpp"
#include "discrete/pointwise/divergence.hpp"
#include "discrete/pointwise/point_terms.hpp"

namespace anisotet {
namespace {

/// The search for a level starts with steps of this share of the size of u, and doubles them.
constexpr double kFirstLevelStep = 1e-3;
constexpr int kMostLevelDoublings = 80, kMostLevelHalvings = 200, kMostLevelSearches = 100;

/// Where one law is sampled.
struct LawSites {
  const Law* law;
  bool is_region;
  std::vector<Vec3> places;
};

std::vector<LawSites> sites_of_laws(const System& system) {
  const Mesh& mesh = system.mesh;
  std::map<std::pair<bool, int>, LawSites> all;
  const auto add = [&](bool is_region, int tag, const Law& law, const auto& list_places) {
    if (law.source.is_zero() && law.exchange.is_zero()) return;
    std::vector<Vec3>& places =
        all.try_emplace({is_region, tag}, LawSites{&law, is_region, {}}).first->second.places;
    const bool varies =
        law.source.varies.in_space || law.exchange.varies.in_space || law.ambient.varies.in_space;
    if (varies || places.empty()) list_places(places);
    if (!varies) places.resize(1);
  };
  const PointLayout& layout = system.terms->layout;
  for (const PointLayout::Run& run : layout.runs) {
    add(true, run.region, material_of(system.problem, run.region), [&](std::vector<Vec3>& places) {
      std::ranges::copy(layout.part_of(layout.places, run), std::back_inserter(places));
    });
  }
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const Law& law = surface_of(mesh, system.problem, t).law;
    // A plain Robin condition draws u towards data.
    if (law.source.is_zero()) continue;
    add(false, mesh.triangle_tags[t], law, [&](std::vector<Vec3>& places) {
      const ElementMap<3> map(mesh, t);
      for (const auto& point : rule_of_degree<3>(2 * system.space.order() + 1))
        places.push_back(map.place(point.at));
    });
  }
  std::vector<LawSites> sites;
  sites.reserve(all.size());
  for (auto& [key, own] : all) sites.push_back(std::move(own));
  return sites;
}

/// What a law gives to a constant u.
std::vector<double> gains_of(const Law& law, std::span<const Vec3> places, double level) {
  const std::vector<double> u(places.size(), level);
  std::vector<double> gains = law.source.at_all(places, u);
  const std::vector<double> exchange = law.exchange.at_all(places, u),
                            ambient = law.ambient.at_all(places);
  for (std::size_t i = 0; i < gains.size(); ++i) gains[i] -= exchange[i] * (level - ambient[i]);
  return gains;
}

/// For the upper bound if `sign` is 1, and for the lower if it is -1.
class LevelSearch {
 public:
  LevelSearch(const std::vector<LawSites>& sites, const Signs& divergence, double sign, double size,
              Team& team)
      : sites_(sites), divergence_(divergence), sign_(sign), size_(size), team_(team) {}

  std::optional<double> from(double level) {
    for (int search = 0; search < kMostLevelSearches; ++search) {
      double next = past_velocity(level);
      for (const LawSites& own : sites_) {
        if (why_none.empty()) next = past_law(own, next);
      }
      why_none =
          team_.first(why_none.empty() ? std::nullopt : std::optional(why_none)).value_or("");
      if (!why_none.empty()) return {};
      next = sign_ * team_.max(sign_ * next);
      if (std::exchange(level, next) == next) return level;
    }
    why_none = "no level was found that the laws keep";
    return {};
  }

  std::string why_none;

 private:
  /// Where a velocity converges it piles u up, and where it diverges it thins u out towards zero.
  double past_velocity(double level) {
    if (sign_ * level < 0 && divergence_.positive) return 0;
    if (sign_ * level > 0 && divergence_.negative)
      why_none = "the velocity converges at " + describe(*divergence_.negative);
    return level;
  }

  /// The nearest level that holds at the place where this one is passed most quickly.
  double past_law(const LawSites& own, double level) {
    Vec3 place = own.places[0];
    try {
      const std::vector<double> gains = gains_of(*own.law, own.places, level);
      const auto worst =
          std::ranges::max_element(gains, {}, [&](double gain) { return sign_ * gain; });
      if (!(sign_ * *worst > 0)) return level;
      place = own.places[worst - gains.begin()];
      const auto holds = [&](double trial) {
        return sign_ * gains_of(*own.law, {&place, 1}, trial)[0] <= 0;
      };
      if (const auto found = own.law->may_fix_level() ? nearest_that(holds, level) : std::nullopt)
        return *found;
    } catch (const InputError& error) {
      if (!own.law->may_fix_level()) throw;
    }
    const char* what = own.is_region
                           ? (sign_ > 0 ? "the source is positive" : "the source is negative")
                           : (sign_ > 0 ? "an inflow is given" : "an outflow is given");
    why_none = std::string(what) + " at " + describe(place) +
               (own.law->may_fix_level() ? " for any u beyond the data" : "");
    return level;
  }

  std::optional<double> nearest_that(const std::function<bool(double)>& holds,
                                     double failing) const {
    double holding = failing;
    for (int k = 0;; ++k) {
      if (k == kMostLevelDoublings) return {};
      holding = failing + sign_ * std::ldexp(kFirstLevelStep * size_, k);
      // Many laws end at zero, and many bounds lie there.
      if (failing * holding < 0) holding = 0;
      if (holds(holding)) break;
      failing = holding;
    }
    for (int k = 0; k < kMostLevelHalvings; ++k) {
      const double middle = failing + (holding - failing) / 2;
      if (middle == failing || middle == holding ||
          (holding == 0 && std::abs(middle) < 1e-15 * size_))
        break;
      (holds(middle) ? holding : failing) = middle;
    }
    return holding;
  }

  const std::vector<LawSites>& sites_;
  const Signs& divergence_;
  double sign_, size_;
  Team& team_;
};

}  // namespace

ValueBounds lasting_bounds(const System& system, const ValueBounds* earlier) {
  ValueRange data = system.data;
  if (earlier && earlier->lower) data.note(*earlier->lower);
  if (earlier && earlier->upper) data.note(*earlier->upper);
  if (data.is_empty()) data.note(system.problem.level);
  ValueBounds bounds{data.lowest, data.highest, {}, {}};
  if (earlier) bounds.widen(*earlier);
  const std::vector<LawSites> sites = sites_of_laws(system);
  const Signs divergence = system.traits.has_velocity ? signs_of_divergence(system) : Signs{};
  const double size = std::max(-data.lowest, data.highest);
  for (const double sign : {-1, 1}) {
    std::optional<double>& bound = sign > 0 ? bounds.upper : bounds.lower;
    if (!bound) continue;
    LevelSearch search(sites, divergence, sign, size > 0 ? size : 1, system.halo.team());
    for (const auto& [number, well] : system.wells) {
      if (sign * well.rate < 0)
        search.why_none =
            sign > 0 ? "a well injects at a fixed rate" : "a well draws at a fixed rate";
    }
    bound = search.from(*bound);
    (sign > 0 ? bounds.why_no_upper : bounds.why_no_lower) = search.why_none;
  }
  return bounds;
}

}  // namespace anisotet
