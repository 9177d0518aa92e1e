#include "model/jumps.hpp"

#include <cmath>

#include "mesh/share.hpp"

namespace anisotet {
namespace {

/// A change within a billionth of an element is a jump to any mesh.
constexpr int kHalvings = 30;

/// Steps of less than this share are how a field on cells draws a smooth one.
constexpr double kLeastJump = 0.05;

double gap_between(double a, double b) { return std::abs(a - b); }

/// The most that the diffusion along one of their axes changes, as a logarithm.
double gap_between(const Sym3& p, const Sym3& q) {
  // No direction changes by more than this, and it is far quicker to see.
  constexpr double kSlight = kLeastJump / 2;
  if (is_positive_definite((1 + kSlight) * p - q) && is_positive_definite((1 + kSlight) * q - p))
    return 0;
  double gap = 0;
  for (const auto& [own, other] : {std::pair{p, q}, {q, p}}) {
    for (const Vec3& axis : spectrum(own).vectors)
      gap = std::max(gap, std::abs(std::log(quadratic(own, axis) / quadratic(other, axis))));
  }
  return gap;
}

double least_jump_between(double a, double b) {
  return kLeastJump * std::max(std::abs(a), std::abs(b));
}
double least_jump_between(const Sym3&, const Sym3&) { return kLeastJump; }

/// All chords are halved together, so that each halving is one batch.
template <class T, class Least>
std::vector<std::optional<Vec3>> bisect_to_jumps(const Coefficient<T>& f,
                                                 std::span<const Chord> chords,
                                                 const Least& least_between) {
  struct Search {
    std::size_t chord;
    Chord ends;
    std::array<T, 2> values;
    double least;
  };
  std::vector<Vec3> places;
  for (const Chord& chord : chords) places.insert(places.end(), chord.begin(), chord.end());
  std::vector<T> values = f.at_all(places);
  std::vector<Search> open;
  for (std::size_t c = 0; c < chords.size(); ++c) {
    const T &a = values[2 * c], &b = values[2 * c + 1];
    if (gap_between(a, b) > least_between(a, b))
      open.push_back({c, chords[c], {a, b}, least_between(a, b)});
  }
  for (int step = 0; step < kHalvings && !open.empty(); ++step) {
    places.clear();
    for (const Search& search : open)
      places.push_back(search.ends[0] + 0.5 * (search.ends[1] - search.ends[0]));
    values = f.at_all(places);
    for (std::size_t k = 0; k < open.size(); ++k) {
      const auto& [a, b] = open[k].values;
      const int moved = gap_between(a, values[k]) > gap_between(values[k], b) ? 1 : 0;
      open[k].ends[moved] = places[k];
      open[k].values[moved] = values[k];
    }
    std::erase_if(
        open, [](const Search& s) { return !(gap_between(s.values[0], s.values[1]) > s.least); });
  }
  std::vector<std::optional<Vec3>> found(chords.size());
  for (const Search& search : open) found[search.chord] = search.ends[0];
  return found;
}

}  // namespace

std::vector<std::optional<Vec3>> jumps_along(const Coefficient<double>& value,
                                             std::span<const Chord> chords, double least) {
  return bisect_to_jumps(value, chords, [&](double, double) { return least; });
}

template <std::size_t N, class T>
double share_across_jumps(const Mesh& mesh,
                          const std::function<const Coefficient<T>*(std::size_t)>& coefficient_of,
                          double samples) {
  const std::vector<Index> own =
      N == 4 ? first_elements(own_tets(mesh)) : own_cells(mesh, mesh.triangles);
  const double whole = team_of(mesh).sum(parallel_sum(
      own.size(), [&](std::size_t i) { return measure_of(corners_of_cell<N>(mesh, own[i])); }));
  const auto measure_across = [&](Batch elements) {
    struct Sampled {
      std::vector<Chord> chords;
      std::vector<double> measures;
    };
    std::vector<const Coefficient<T>*> in_order;
    std::map<const Coefficient<T>*, Sampled> sampled;
    for (const Index e : elements) {
      const Coefficient<T>* coefficient = coefficient_of(e);
      if (!coefficient) continue;
      if (!sampled.contains(coefficient)) in_order.push_back(coefficient);
      Sampled& list = sampled[coefficient];
      const auto p = corners_of_cell<N>(mesh, e);
      const int count = 1 + static_cast<int>(samples * measure_of(p) / whole);
      for_each_sample(p, count, e, [&](const Vec3& point) {
        list.chords.push_back({centroid(p), point});
      });
      list.measures.resize(list.chords.size(), measure_of(p) / count);
    }
    double sum = 0;
    for (const Coefficient<T>* coefficient : in_order) {
      const Sampled& list = sampled.at(coefficient);
      const auto jumps = bisect_to_jumps(*coefficient, list.chords, [](const T& a, const T& b) {
        return least_jump_between(a, b);
      });
      for (std::size_t c = 0; c < jumps.size(); ++c) sum += jumps[c] ? list.measures[c] : 0;
    }
    return sum;
  };
  double found = 0;
  gather_batches(
      own, measure_across, [&](Batch, double part) { found += part; }, kBlockSize);
  return whole > 0 ? team_of(mesh).sum(found) / whole : 0;
}

template double share_across_jumps<4, Sym3>(
    const Mesh&, const std::function<const Coefficient<Sym3>*(std::size_t)>&, double);
template double share_across_jumps<4, double>(
    const Mesh&, const std::function<const Coefficient<double>*(std::size_t)>&, double);
template double share_across_jumps<3, double>(
    const Mesh&, const std::function<const Coefficient<double>*(std::size_t)>&, double);

}  // namespace anisotet
