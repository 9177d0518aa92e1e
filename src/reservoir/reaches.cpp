#include "reservoir/reaches.hpp"

#include <utility>

#include "mesh/nearest.hpp"
#include "model/terms.hpp"
#include "reservoir/surroundings.hpp"
#include "wells/tube_part.hpp"

namespace anisotet {
namespace {

// At a tolerance of 1%, each of these keeps its own error near a tenth of that or below.
/// Shares of the way between a well's ends and crossings, and of that to a face beside it.
constexpr double kLengthShare = 0.06, kRoomShare = 0.8;
/// Of the way that diffusion has come at the earliest time.
constexpr double kSpreadShare = 0.3;
/// Of the way to a fracture's rim, or that the flow has come in it.
constexpr double kDiscShare = 0.15;
/// A disc errs by this times its reach over the way in which the fracture drains the rock.
constexpr double kDiscError = 0.08;
constexpr double kUsualTolerance = 0.01, kModelShare = 0.1, kMostModelShare = 0.6;
/// How fast a reach may change along the well.
constexpr double kMostSlope = 0.3;
/// A tube draws too little near an end. It makes up for that by so many reaches less so many radii,
/// over ln(R / r).
constexpr double kEndExtension = 0.38, kEndShortening = 0.41;
/// Each free end then errs by about this many radii of length, beside a borehole.
constexpr double kEndError = 0.06;
/// However little flows along a well, the pictures should show where it is.
constexpr double kLeastAxialStretch = 0.25;
constexpr int kStations = 256;

struct Station {
  Vec3 place;
  double distance, reach;
  bool is_bend;
  /// Lengths along the well that diffusion crosses in the time of a unit across it.
  double axial_stretch = 1;
  double radius = 0;  ///< Of the hole, in the cross-section.
  double storage = 0, diffusion = 0;
};

double extension_of(const Drain& tube, int side, double reach) {
  const auto [stretch, radius] = tube.ends[side];
  const double resistance = std::max(1.0, std::log(reach / radius) + tube.skin);
  return stretch * (kEndExtension * reach - kEndShortening * radius) / resistance;
}

/// The place and the distance along the well at a share of a tube's length.
std::pair<Vec3, double> along_tube(const std::vector<WellSegment>& segments, double share) {
  const WellSegment& last = segments.back();
  const double distance =
      std::lerp(segments[0].distance, last.distance + norm(last.to - last.from), share);
  const WellSegment& own = *(std::ranges::upper_bound(segments.begin() + 1, segments.end(),
                                                      distance, {}, &WellSegment::distance) -
                             1);
  return {own.from + (distance - own.distance) * direction_of(own), distance};
}

void keep_reaches_of_tube(const Drain& like, Drain& tube) {
  WellSegment &first = tube.segments.front(), &last = tube.segments.back();
  const double before =
      extension_of(tube, 0, like.segments.front().reach[0]) - extension_of(tube, 0, first.reach[0]);
  last.to += (extension_of(tube, 1, like.segments.back().reach[1]) -
              extension_of(tube, 1, last.reach[1])) *
             direction_of(last);
  first.from -= before * direction_of(first);
  first.distance -= before;

  std::vector<WellSegment> segments = like.segments;
  const double start = segments[0].distance, length = along_tube(segments, 1).second - start;
  for (std::size_t k = 0; k < segments.size(); ++k) {
    WellSegment& own = segments[k];
    std::tie(own.from, own.distance) = along_tube(tube.segments, (own.distance - start) / length);
    if (k > 0) segments[k - 1].to = own.from;
  }
  segments.back().to = last.to;
  tube.segments = std::move(segments);
}

class ReachFitter {
 public:
  ReachFitter(const Mesh& mesh, const ReachLimits& limits, const Problem& problem)
      : limits_(limits),
        problem_(problem),
        around_(mesh, problem),
        strictness_(std::min(1.0, limits.tolerance / kUsualTolerance)) {}

  void fit_tube(Drain& tube, int well) {
    const std::vector<double> crossings = crossings_of(tube);
    const WellSegment& last = tube.segments.back();
    const double length = last.distance + norm(last.to - last.from);
    std::vector<double> stops{0}, distances;
    for (const double at : crossings) {
      if (at > tube.radius && at < length - tube.radius) stops.push_back(at);
    }
    stops.push_back(length);
    for (std::size_t k = 1; k < stops.size(); ++k)
      distances.push_back((stops[k - 1] + stops[k]) / 2);
    for (int k = 1; k < kStations; ++k) distances.push_back(length * k / kStations);
    std::ranges::sort(distances);
    std::vector<Station> stations;
    const auto add = [&](const WellSegment& leg, double distance, bool is_bend) {
      const auto next = std::upper_bound(stops.begin() + 1, stops.end() - 1, distance);
      stations.push_back(
          {leg.from + (distance - leg.distance) * direction_of(leg), distance, 0, is_bend});
      limit(tube, well, leg, *next - next[-1], stations.back());
    };
    for (const WellSegment& leg : tube.segments) {
      add(leg, leg.distance, true);
      const double end = leg.distance + norm(leg.to - leg.from), gap = length / kStations / 100;
      for (const double at : distances) {
        if (at > stations.back().distance + gap && at < end - gap) add(leg, at, false);
      }
    }
    add(last, length, true);
    limit_slopes(stations);
    const auto is_free = [&](double at) {
      return std::ranges::none_of(crossings,
                                  [&](double c) { return std::abs(c - at) < tube.radius; });
    };
    for (int side = 0; side < 2; ++side) {
      if (!is_free(side * length)) continue;
      Station& end = side == 0 ? stations.front() : stations.back();
      const Station& before = side == 0 ? stations[1] : stations.end()[-2];
      tube.ends[side] = {end.axial_stretch, end.radius};
      const double by = extension_of(tube, side, end.reach);
      end.place += by * normalized(end.place - before.place);
      end.distance += side == 0 ? -by : by;
      tube.error += kEndError * end.axial_stretch * end.radius / length;
    }
    double stored = 0, passed = 0;
    for (const Station& station : stations) {
      stored += station.storage * station.reach * station.reach;
      passed += station.diffusion;
    }
    tube.lag = stored / (8 * passed);
    tube.segments = join(stations);
  }

  void fit_disc(Drain& disc) {
    WellSegment& segment = disc.segments[0];
    const Law& rock = around_.material_at(segment.from);
    const double conductance = problem_.surfaces.at(*disc.tags.begin()).conductance;
    const double diffusion = std::cbrt(determinant(rock.diffusion(segment.from)));
    double way = around_.room_in_surface(disc);
    if (limits_.earliest) {
      const double per_area =
          2 * std::sqrt(diffusion * rock.storage_felt(segment.from, *limits_.earliest) /
                        *limits_.earliest) +
          problem_.surfaces.at(*disc.tags.begin()).storage / *limits_.earliest;
      way = std::min(way, std::sqrt(conductance / per_area));
    }
    const double error_per_reach = kDiscError * diffusion / conductance;
    double reach =
        std::min(kDiscShare * std::sqrt(strictness_) * way, disc.error / error_per_reach);
    for (const Vec3& probe : limits_.probes) reach = std::min(reach, norm(probe - segment.from));
    segment.reach.fill(std::max(reach, least_reach(disc.radius, 0)));
    disc.error = std::max(disc.error, error_per_reach * segment.reach[0]);
  }

 private:
  std::vector<double> crossings_of(const Drain& tube) const {
    std::vector<double> all;
    for (const WellSegment& leg : tube.segments) {
      std::ranges::copy(around_.crossings(leg, tube.radius), std::back_inserter(all));
    }
    std::ranges::sort(all);
    all.erase(std::unique(all.begin(), all.end(),
                          [&](double a, double b) { return b - a < tube.radius; }),
              all.end());
    return all;
  }

  /// To the other wells, and to this one's other legs where it turns back.
  double room_among_wells(const Station& station, int well, const CrossSection& section) const {
    double room = kInfinity;
    for (const auto& [tag, other] : problem_.drains) {
      const bool is_own = problem_.lines.at(tag).well == well;
      if (other.kind != Drain::Kind::tube && (is_own || other.kind != Drain::Kind::disc)) continue;
      for (const WellSegment& leg : other.segments) {
        const Vec3 near = nearest_on_segment(station.place, leg.from, leg.to);
        const double way = std::abs(leg.distance + norm(near - leg.from) - station.distance);
        if (is_own && norm(near - station.place) >= 0.7 * way - other.radius) continue;
        room = std::min(room, norm(section.place(near - station.place)) / 2);
      }
    }
    return room;
  }

  void limit(const Drain& tube, int well, const WellSegment& leg, double free_length,
             Station& station) {
    const Vec3 axis = direction_of(leg), &p = station.place;
    const Law& rock = around_.material_at(p);
    const Sym3 diffusion = rock.diffusion(p);
    const CrossSection section(axis, diffusion);
    station.axial_stretch =
        1 / std::sqrt(section.diffusion() * quadratic(inverse(diffusion), axis));
    station.diffusion = section.diffusion();
    if (limits_.earliest) station.storage = rock.storage_felt(p, *limits_.earliest);
    station.radius = section.radius_of(tube.radius);
    double reach = kLengthShare * strictness_ * free_length /
                   std::max(station.axial_stretch, kLeastAxialStretch);
    const double share = kRoomShare * std::cbrt(strictness_);
    reach = std::min(reach, share * room_among_wells(station, well, section));
    reach = share * around_.room_across(p, axis, section, reach / share, tube.radius / 10);
    if (limits_.earliest && station.storage > 0) {
      reach = std::min(reach, kSpreadShare * std::sqrt(strictness_ * *limits_.earliest *
                                                       station.diffusion / station.storage));
    }
    for (const Vec3& probe : limits_.probes) {
      const Vec3 near = nearest_on_segment(probe, leg.from, leg.to);
      const double across = norm(section.place(probe - near));
      reach = std::min(reach, across + kMostSlope * std::max(0.0, norm(p - near) - across) /
                                           station.axial_stretch);
    }
    station.reach = std::max(reach, least_reach(station.radius, tube.skin));
  }

  static void limit_slopes(std::vector<Station>& stations) {
    const auto limit_by = [](Station& own, const Station& other) {
      const double way = std::abs(own.distance - other.distance) / own.axial_stretch;
      own.reach = std::min(own.reach, other.reach + kMostSlope * way);
    };
    for (std::size_t k = 1; k < stations.size(); ++k) limit_by(stations[k], stations[k - 1]);
    for (std::size_t k = stations.size() - 1; k > 0; --k) limit_by(stations[k - 1], stations[k]);
  }

  /// As few segments as follow the stations' reaches.
  static std::vector<WellSegment> join(const std::vector<Station>& stations) {
    const auto can_span = [&](std::size_t first, std::size_t last) {
      const Station &a = stations[first], &b = stations[last];
      for (std::size_t k = first + 1; k < last; ++k) {
        const double share = (stations[k].distance - a.distance) / (b.distance - a.distance);
        const double ratio = std::lerp(a.reach, b.reach, share) / stations[k].reach;
        if (stations[k].is_bend || ratio > 1.05 || ratio < 0.7) return false;
      }
      return std::max(a.reach, b.reach) < 2 * std::min(a.reach, b.reach);
    };
    std::vector<WellSegment> segments;
    for (std::size_t first = 0, last = 1; last < stations.size(); ++last) {
      if (last + 1 < stations.size() && can_span(first, last + 1)) continue;
      const Station &a = stations[std::exchange(first, last)], &b = stations[last];
      segments.push_back({a.place, b.place, {a.reach, b.reach}, a.distance});
    }
    return segments;
  }

  const ReachLimits& limits_;
  const Problem& problem_;
  Surroundings around_;
  double strictness_;
};

}  // namespace

std::set<int> fit_reaches(const Mesh& mesh, const ReachLimits& limits, Problem& problem) {
  if (problem.drains.empty()) return {};
  ReachFitter fitter(mesh, limits, problem);
  std::map<int, Drain> fitted = problem.drains;
  std::set<int> with_tubes, too_coarse;
  const double usual_error = kModelShare * std::min(limits.tolerance, kUsualTolerance);
  for (auto& [tag, drain] : fitted) {
    if (drain.has_reach()) drain.error = usual_error;
    if (drain.kind != Drain::Kind::tube) continue;
    with_tubes.insert(problem.lines.at(tag).well);
    fitter.fit_tube(drain, problem.lines.at(tag).well);
  }
  for (auto& [tag, drain] : fitted) {
    if (drain.kind != Drain::Kind::disc) continue;
    fitter.fit_disc(drain);
    // So weak a fracture adds little to an open hole.
    const int well = problem.lines.at(tag).well;
    if (with_tubes.contains(well)) drain.error = usual_error;
    if (drain.error <= kMostModelShare * limits.tolerance) continue;
    too_coarse.insert(well);
    drain.error = kMostModelShare * limits.tolerance;
  }
  problem.drains = std::move(fitted);
  return too_coarse;
}

void keep_reaches(const Problem& like, Problem& problem) {
  for (auto& [tag, drain] : problem.drains) {
    const auto other = like.drains.find(tag);
    if (other == like.drains.end() || other->second.kind != drain.kind) continue;
    if (drain.kind == Drain::Kind::disc) drain.segments[0].reach = other->second.segments[0].reach;
    if (drain.kind == Drain::Kind::tube) keep_reaches_of_tube(other->second, drain);
  }
}

bool is_within_a_drain(const Problem& problem, const Vec3& p) {
  return std::ranges::any_of(problem.drains, [&](const auto& entry) {
    const Drain& drain = entry.second;
    if (!drain.has_reach()) return false;
    return std::ranges::any_of(drain.segments, [&](const WellSegment& segment) {
      const Vec3 near = drain.kind == Drain::Kind::disc
                            ? segment.from
                            : nearest_on_segment(p, segment.from, segment.to);
      return norm(p - near) < 0.7 * least_reach(drain.radius, drain.skin);
    });
  });
}

}  // namespace anisotet
