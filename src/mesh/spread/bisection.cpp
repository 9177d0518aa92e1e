#include "mesh/spread/bisection.hpp"

#include <numeric>

#include "core/sym3.hpp"
#include "mesh/elements.hpp"

namespace anisotet {
namespace {

/// The axes of space, those of the mean element, and the earlier normal.
constexpr int kNormals = 7;
constexpr int kHeightBins = 32, kHeightSteps = 6;
/// Another normal must cut no more than this share of what the earlier one does.
constexpr double kBetterCut = 0.7;

/// Some cells, and the samples that lie in them.
struct CellRange {
  int first, end;
  std::vector<const Bisection::Sample*> samples;

  int middle() const { return (first + end) / 2; }
};

/// A plane whose height is still being narrowed down.
struct Trial {
  Vec3 normal;
  double low = kInfinity, high = -kInfinity;
};

using Trials = std::vector<std::array<Trial, kNormals>>;

Trials choose_normals(Team& team, const std::vector<CellRange>& ranges,
                      std::span<const Bisection::Plane> earlier) {
  std::vector<Sym3> shapes(ranges.size());
  for (std::size_t r = 0; r < ranges.size(); ++r) {
    for (const Bisection::Sample* sample : ranges[r].samples) {
      Sym3 own;
      for (const auto [a, b] : kTetEdges) own += outer(sample->corners[a] - sample->corners[b]);
      if (trace(own) > 0) shapes[r] += sample->load / trace(own) * own;
    }
  }
  shapes = team.sum(std::move(shapes));
  Trials trials(ranges.size());
  for (std::size_t r = 0; r < ranges.size(); ++r) {
    const auto axes = spectrum(shapes[r]).vectors;
    for (int k = 0; k < 3; ++k) {
      // Tilted, lest a plane of vertices go to one side as a whole.
      trials[r][k].normal = normalized(Vec3{1.0 * (k == 0), 1.0 * (k == 1), 1.0 * (k == 2)} +
                                       Vec3{1.3e-3, 0.7e-3, 0.3e-3});
      trials[r][3 + k].normal = normalized(axes[k] + Vec3{1.3e-5, 0.7e-5, 0.3e-5});
    }
    trials[r].back().normal =
        earlier.empty() ? trials[r][0].normal : earlier[ranges[r].middle()].normal;
  }
  return trials;
}

/// Calls visit(range, normal, sample, the height of its centre).
template <class Visit>
void for_each_height(const std::vector<CellRange>& ranges, const Trials& trials,
                     const Visit& visit) {
  for (std::size_t r = 0; r < ranges.size(); ++r) {
    for (const Bisection::Sample* sample : ranges[r].samples) {
      const Vec3 centre = centroid(sample->corners);
      for (int k = 0; k < kNormals; ++k) visit(r, k, *sample, dot(trials[r][k].normal, centre));
    }
  }
}

void bracket_heights(Team& team, const std::vector<CellRange>& ranges, Trials& trials) {
  const auto widen = [](Trial& trial, double low, double high) {
    trial.low = std::min(trial.low, low);
    trial.high = std::max(trial.high, high);
  };
  for_each_height(ranges, trials, [&](std::size_t r, int k, const auto&, double height) {
    widen(trials[r][k], height, height);
  });
  trials = team.merged(std::move(trials), [&](Trials& all, const Trials& more) {
    for (std::size_t r = 0; r < all.size(); ++r) {
      for (int k = 0; k < kNormals; ++k) widen(all[r][k], more[r][k].low, more[r][k].high);
    }
  });
}

void narrow_heights(Team& team, const std::vector<CellRange>& ranges, Trials& trials) {
  // The first and the last bin also take what lies beyond.
  std::vector<std::array<double, kHeightBins>> loads(ranges.size() * kNormals);
  for_each_height(ranges, trials, [&](std::size_t r, int k, const auto& sample, double height) {
    const Trial& trial = trials[r][k];
    const double place =
        trial.high > trial.low ? (height - trial.low) / (trial.high - trial.low) * kHeightBins : 0;
    loads[r * kNormals + k][int(std::clamp(place, 0.0, kHeightBins - 1.0))] += sample.load;
  });
  loads = team.sum(std::move(loads));
  for (std::size_t i = 0; i < loads.size(); ++i) {
    const CellRange& range = ranges[i / kNormals];
    double left = std::accumulate(loads[i].begin(), loads[i].end(), 0.0) *
                  (range.middle() - range.first) / (range.end - range.first);
    if (left == 0) continue;
    int bin = 0;
    while (bin + 1 < kHeightBins && (left -= loads[i][bin]) > 0) ++bin;
    Trial& trial = trials[i / kNormals][i % kNormals];
    const double width = (trial.high - trial.low) / kHeightBins;
    trial.low += bin * width;
    trial.high = trial.low + width;
  }
}

std::vector<Bisection::Plane> cheapest_planes(Team& team, const std::vector<CellRange>& ranges,
                                              const Trials& trials) {
  std::vector<std::array<double, kNormals>> cut(ranges.size());
  for_each_height(ranges, trials, [&](std::size_t r, int k, const auto& sample, double) {
    const auto is_below = [&](const Vec3& p) {
      return dot(trials[r][k].normal, p) < trials[r][k].high;
    };
    if (std::ranges::count_if(sample.corners, is_below) % 4 != 0) cut[r][k] += sample.load;
  });
  cut = team.sum(std::move(cut));
  std::vector<Bisection::Plane> planes;
  for (std::size_t r = 0; r < ranges.size(); ++r) {
    cut[r].back() *= kBetterCut;
    const Trial& best = trials[r][std::ranges::min_element(cut[r]) - cut[r].begin()];
    planes.push_back({best.normal, best.high});
  }
  return planes;
}

}  // namespace

Bisection::Bisection(Team& team, const std::vector<Sample>& samples, int cells,
                     const Bisection* earlier)
    : planes_(cells) {
  std::vector<CellRange> ranges{{0, cells, {}}};
  for (const Sample& sample : samples) ranges[0].samples.push_back(&sample);
  for (;;) {
    std::erase_if(ranges, [](const CellRange& range) { return range.end - range.first < 2; });
    if (ranges.empty()) return;
    Trials trials = choose_normals(
        team, ranges,
        earlier && earlier->cells() == cells ? earlier->planes_ : std::span<const Plane>());
    bracket_heights(team, ranges, trials);
    for (int step = 0; step < kHeightSteps; ++step) narrow_heights(team, ranges, trials);
    const std::vector<Plane> found = cheapest_planes(team, ranges, trials);
    std::vector<CellRange> halves;
    for (std::size_t r = 0; r < ranges.size(); ++r) {
      const Plane& plane = planes_[ranges[r].middle()] = found[r];
      halves.push_back({ranges[r].first, ranges[r].middle(), {}});
      halves.push_back({ranges[r].middle(), ranges[r].end, {}});
      for (const Sample* sample : ranges[r].samples) {
        halves[2 * r + (dot(plane.normal, centroid(sample->corners)) >= plane.height)]
            .samples.push_back(sample);
      }
    }
    ranges = std::move(halves);
  }
}

int Bisection::cell_at(const Vec3& point) const {
  int first = 0;
  for (int end = cells(); end - first > 1;) {
    const int middle = (first + end) / 2;
    (dot(planes_[middle].normal, point) < planes_[middle].height ? end : first) = middle;
  }
  return first;
}

std::vector<Bisection::Plane> Bisection::sides_of(int cell) const {
  if (cell >= cells()) return {kNowhere};
  std::vector<Plane> sides;
  for (int first = 0, end = cells(); end - first > 1;) {
    const int middle = (first + end) / 2;
    const Plane& plane = planes_[middle];
    sides.push_back(cell < middle ? plane : Plane{-plane.normal, -plane.height});
    (cell < middle ? end : first) = middle;
  }
  return sides;
}

}  // namespace anisotet
