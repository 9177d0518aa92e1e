#include "remesh/parallel/partition.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "core/parallel.hpp"
#include "core/random.hpp"

namespace anisotet::remeshing {
namespace {

/// A part of this size about fits a core's own cache.
constexpr double kVerticesPerPart = 4000;
/// With this many, two threads wait little for each other.
constexpr double kEnoughParts = 20;
/// Below this, a cut would freeze too much of a part.
constexpr double kFewestVerticesPerPart = 1350, kFewestVerticesToCut = 1800;
/// The cuts are laid through this many vertices of each part, and judged by a sample of those.
constexpr std::size_t kDrawnOfPart = 300;
constexpr std::size_t kSampleSize = 400, kVerticesPerLeaf = 32;
constexpr int kMostCellBits = 12;
constexpr double kScatteredShare = 0.1;
constexpr int kRandomDirections = 8;
/// What it costs to cut through a vertex that the last pass could not work on either.
constexpr double kSharedAgainCost = 4;

struct Placed {
  std::array<float, 3> at;  ///< Along the cut's normal in [0]; later in the part's own frame.
  Index vertex;
};

struct Sample {
  Vec3 point;
  Sym3 reach;  ///< The inverse metric: how far unit edges go.
  double cost;
};

std::vector<Sample> take_sample(const Nodes& nodes, std::span<const Placed> set) {
  std::vector<Sample> sample;
  const Vec3 origin = nodes[set[0].vertex].point;
  for (std::size_t i = 0; i < set.size(); i += 1 + set.size() / kSampleSize) {
    const Node& node = nodes[set[i].vertex];
    sample.push_back(
        {node.point - origin, inverse(node.metric.tensor), node.shared ? kSharedAgainCost : 1});
  }
  return sample;
}

/// Three covectors in whose coordinates the sample's mean element is round.
std::array<Vec3, 3> round_frame(const std::vector<Sample>& sample) {
  Sym3 mean;
  for (const Sample& s : sample) mean += 1 / trace(s.reach) * s.reach;
  const Spectrum axes = spectrum(mean);
  std::array<Vec3, 3> frame;
  for (int k = 0; k < 3; ++k) {
    frame[k] = std::sqrt(axes.values[2] / std::max(axes.values[k], 1e-14 * axes.values[2])) *
               axes.vectors[k];
  }
  return frame;
}

/// An estimate of how many vertices a cut at this share of the set freezes.
double cut_cost(const std::vector<Sample>& sample, const Vec3& normal, double share) {
  std::vector<double> heights;
  heights.reserve(sample.size());
  for (const Sample& s : sample) heights.push_back(dot(normal, s.point));
  auto sorted_to = heights.begin();
  const auto quantile = [&](double q) {
    const auto place = heights.begin() + std::ptrdiff_t(q * double(heights.size() - 1));
    std::nth_element(std::exchange(sorted_to, place), place, heights.end());
    return *place;
  };
  const double low = quantile(share - 0.1), cut = quantile(share),
               window = quantile(share + 0.1) - low;
  double cost = 0;
  for (const Sample& s : sample) {
    const double layer = std::sqrt(quadratic(s.reach, normal)),
                 away = std::abs(dot(normal, s.point) - cut);
    if (away <= window / 2) cost += layer / (window + 1e-3 * layer);
    if (away <= layer) cost += (s.cost - 1) / 2;
  }
  return cost;
}

Vec3 cheapest_cut(const std::vector<Sample>& sample, double share, Random& random) {
  const auto frame = round_frame(sample);
  Vec3 best = frame[0];
  double lowest = kInfinity;
  for (int k = 0; k < 3 + kRandomDirections; ++k) {
    // The frame's own axes are tilted a little, lest a cut run through a plane of vertices.
    Vec3 w = random.direction();
    if (k < 3) w = 0.03 * w + Vec3{double(k == 0), double(k == 1), double(k == 2)};
    const Vec3 normal = w.x * frame[0] + w.y * frame[1] + w.z * frame[2];
    const double cost = cut_cost(sample, normal, share);
    if (cost >= lowest) continue;
    lowest = cost;
    best = normal;
  }
  return normalized(best);
}

void split_at(std::span<Placed> set, std::size_t middle, int axis) {
  std::nth_element(set.begin(), set.begin() + middle, set.end(),
                   [axis](const Placed& a, const Placed& b) { return a.at[axis] < b.at[axis]; });
}

/// Along Morton's curve, in cells that hold a few vertices each if they are evenly spread. A
/// crowded cell is ordered in the same way.
void order_in_space(std::span<Placed> set) {
  if (set.size() <= kVerticesPerLeaf) return;
  Bounds3 box;
  for (const Placed& p : set) box.add({p.at[0], p.at[1], p.at[2]});
  std::array<double, 3> sides{box.size().x, box.size().y, box.size().z};
  // Each bit of a cell's number halves the longest side that is left.
  const int bits = std::min<int>(kMostCellBits, std::bit_width(set.size() / kVerticesPerLeaf) + 1);
  std::array<std::vector<Index>, 3> shares{{{0}, {0}, {0}}};
  for (int bit = bits - 1; bit >= 0; --bit) {
    const auto axis = std::ranges::max_element(sides) - sides.begin();
    sides[axis] /= 2;
    std::vector<Index> finer;
    for (const Index share : shares[axis]) finer.insert(finer.end(), {share, share | 1 << bit});
    shares[axis] = std::move(finer);
  }
  std::vector<Index> cells(set.size());
  for (int axis = 0; axis < 3; ++axis) {
    if (!(sides[axis] > 0)) continue;
    const double least = component(box.min, axis), scale = 1 / sides[axis];
    for (std::size_t i = 0; i < set.size(); ++i)
      cells[i] |= shares[axis][std::min(shares[axis].size() - 1,
                                        std::size_t(scale * (set[i].at[axis] - least)))];
  }
  const Rows rows = group_into_rows(std::size_t{1} << bits, [&](const auto& put) {
    for (Index i = 0; i < std::ssize(set); ++i) put(cells[i], i);
  });
  const std::vector<Placed> given(set.begin(), set.end());
  std::ranges::transform(rows.items, set.begin(), [&](Index i) { return given[i]; });
  for (std::size_t cell = 0; cell < rows.size(); ++cell) {
    if (rows[cell].size() < set.size())
      order_in_space(set.subspan(rows.offsets[cell], rows[cell].size()));
  }
}

void place(const Nodes& nodes, std::span<Placed> set, std::span<const Vec3> axes) {
  const Vec3 origin = nodes[set[0].vertex].point;
  for (Placed& p : set) {
    const Vec3 offset = nodes[p.vertex].point - origin;
    for (std::size_t k = 0; k < axes.size(); ++k) p.at[k] = float(dot(axes[k], offset));
  }
}

/// A tree of planes, with a part at each leaf.
class Cuts {
 public:
  Cuts(const Nodes& nodes, std::vector<Placed> drawn, Index parts, int pass)
      : low_share_(std::array{0.5, 0.36, 0.64}[pass % 3]), cuts_(parts) {
    std::vector<Range> level{{drawn, 0, parts}};
    while (!level.empty()) {
      std::vector<Range> halves(2 * level.size());
      parallel_tasks(level.size(), [&](std::size_t r) {
        std::tie(halves[2 * r], halves[2 * r + 1]) = bisect(nodes, level[r], pass);
      });
      std::erase_if(halves, [](const Range& half) { return half.end - half.first == 1; });
      level = std::move(halves);
    }
  }

  Index part_at(const Vec3& point) const {
    Index first = 0, end = static_cast<Index>(cuts_.size());
    while (end - first > 1) {
      const Index middle = middle_of(first, end);
      const Cut& cut = cuts_[middle];
      (dot(cut.normal, point - cut.origin) < 0 ? end : first) = middle;
    }
    return first;
  }

 private:
  struct Cut {
    Vec3 origin, normal;
  };
  /// Some parts, and the drawn vertices in them.
  struct Range {
    std::span<Placed> set;
    Index first = 0, end = 0;
  };

  Index middle_of(Index first, Index end) const {
    return first + Index(std::lround(low_share_ * (end - first)));
  }

  std::pair<Range, Range> bisect(const Nodes& nodes, const Range& range, int pass) {
    const auto& [set, first, end] = range;
    const Index middle = middle_of(first, end);
    const double share = double(middle - first) / (end - first);
    Random random(set.size() + 7919 * std::size_t(pass) + first);
    const Vec3 normal = cheapest_cut(take_sample(nodes, set), share, random);
    place(nodes, set, std::array{normal});
    const auto low = static_cast<std::size_t>(share * double(set.size()));
    split_at(set, low, 0);
    cuts_[middle] = {nodes[set[low].vertex].point, normal};
    return {{set.first(low), first, middle}, {set.subspan(low), middle, end}};
  }

  double low_share_;
  std::vector<Cut> cuts_;  ///< By the first part on the high side.
};

/// One from each of `count` runs, at random.
std::vector<Placed> draw(std::span<const Index> vertices, std::size_t count, int pass) {
  Random random(pass);
  const double run = double(vertices.size()) / double(count);
  std::vector<Placed> drawn(count);
  for (std::size_t i = 0; i < count; ++i) {
    drawn[i].vertex =
        vertices[std::min(vertices.size() - 1, std::size_t((double(i) + random.uniform()) * run))];
  }
  return drawn;
}

std::size_t part_count(double vertices, double growth, Index in_mesh) {
  // A small share of a mesh lies in scattered bits, few of which a cut meets.
  if (vertices < kScatteredShare * in_mesh)
    return 1 +
           static_cast<std::size_t>(std::max(vertices / kVerticesPerPart,
                                             std::min(vertices / kDrawnOfPart, kEnoughParts) - 1));
  if (vertices < kFewestVerticesToCut) return 1;
  const double wanted = std::min(std::max(vertices * growth / kVerticesPerPart, kEnoughParts),
                                 vertices / kFewestVerticesPerPart);
  return 2 * static_cast<std::size_t>(std::max(1.0, std::round(wanted / 2)));
}

}  // namespace

Rows partition_vertices(const Nodes& nodes, std::span<const Index> vertices, int pass,
                        double growth) {
  const std::size_t count = part_count(double(vertices.size()), growth, nodes.size());
  std::vector<Index> owners(vertices.size());
  if (count > 1) {
    const Cuts cuts(nodes, draw(vertices, count * kDrawnOfPart, pass), Index(count), pass);
    parallel_for(owners.size(),
                 [&](std::size_t i) { owners[i] = cuts.part_at(nodes[vertices[i]].point); });
  }
  Rows parts = group_into_few_rows(
      vertices.size(), count, [&](std::size_t i, const auto& put) { put(owners[i], vertices[i]); });
  parallel_tasks(count, [&](std::size_t p) {
    if (parts[p].empty()) return;
    std::vector<Placed> set;
    set.reserve(parts[p].size());
    for (const Index v : parts[p]) set.push_back({{}, v});
    place(nodes, set, round_frame(take_sample(nodes, set)));
    order_in_space(set);
    std::ranges::transform(set, parts.items.begin() + parts.offsets[p], &Placed::vertex);
  });
  return parts;
}

}  // namespace anisotet::remeshing
