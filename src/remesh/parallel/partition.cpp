#include "remesh/parallel/partition.hpp"

#include <algorithm>
#include <span>

#include "core/parallel.hpp"
#include "core/random.hpp"

namespace anisotet::remeshing {
namespace {

/// A part of this size about fits a core's own cache.
constexpr double kVerticesPerPart = 6000;
/// Below this, a cut would freeze too much of a part.
constexpr double kFewestVerticesPerPart = 900;
constexpr std::size_t kSampleSize = 400, kVerticesPerLeaf = 24;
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
  std::sort(heights.begin(), heights.end());
  const auto quantile = [&](double q) { return heights[std::size_t(q * (heights.size() - 1))]; };
  const double cut = quantile(share), window = quantile(share + 0.1) - quantile(share - 0.1);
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

void order_by_halving(std::span<Placed> set) {
  if (set.size() <= kVerticesPerLeaf) return;
  Bounds3 box;
  for (std::size_t i = 0; i < set.size(); i += 1 + set.size() / 16) {
    box.add({set[i].at[0], set[i].at[1], set[i].at[2]});
  }
  split_at(set, set.size() / 2, box.longest_axis());
  order_by_halving(set.first(set.size() / 2));
  order_by_halving(set.subspan(set.size() / 2));
}

void place(const Nodes& nodes, std::span<Placed> set, std::span<const Vec3> axes) {
  const Vec3 origin = nodes[set[0].vertex].point;
  for (Placed& p : set) {
    const Vec3 offset = nodes[p.vertex].point - origin;
    for (std::size_t k = 0; k < axes.size(); ++k) p.at[k] = float(dot(axes[k], offset));
  }
}

/// Cuts the set into one part for each entry of `sizes`, and writes their sizes there.
void bisect(const Nodes& nodes, std::span<Placed> set, std::span<Index> sizes, int pass) {
  const std::vector<Sample> sample = take_sample(nodes, set);
  if (sizes.size() == 1) {
    place(nodes, set, round_frame(sample));
    order_by_halving(set);
    sizes[0] = static_cast<Index>(set.size());
    return;
  }
  constexpr std::array<double, 3> kShares{0.5, 0.36, 0.64};
  const auto low_parts = static_cast<std::size_t>(std::lround(kShares[pass % 3] * sizes.size()));
  const double share = double(low_parts) / sizes.size();
  Random random(set.size() + 7919 * std::size_t(pass));
  place(nodes, set, std::array{cheapest_cut(sample, share, random)});
  const auto middle = static_cast<std::size_t>(share * set.size());
  split_at(set, middle, 0);
  parallel_tasks(2, [&](std::size_t high) {
    if (high) return bisect(nodes, set.subspan(middle), sizes.subspan(low_parts), pass);
    bisect(nodes, set.first(middle), sizes.first(low_parts), pass);
  });
}

std::size_t part_count(double vertices, double growth) {
  if (vertices < 2 * kFewestVerticesPerPart) return 1;
  if (vertices < 8 * kFewestVerticesPerPart) return 2;
  const double wanted =
      std::min(vertices * growth / kVerticesPerPart, vertices / (2 * kFewestVerticesPerPart));
  return 4 * static_cast<std::size_t>(std::max(1.0, std::round(wanted / 4)));
}

}  // namespace

Rows partition_vertices(const WorkMesh& mesh, int pass, double growth) {
  std::vector<Placed> placed(mesh.nodes.size());
  for (Index v = 0; v < mesh.nodes.size(); ++v) placed[v].vertex = v;
  Rows parts;
  parts.offsets.resize(1 + part_count(mesh.nodes.size(), growth));
  bisect(mesh.nodes, placed, std::span(parts.offsets).subspan(1), pass);
  for (std::size_t p = 1; p < parts.offsets.size(); ++p) parts.offsets[p] += parts.offsets[p - 1];
  parts.items.reserve(placed.size());
  for (const Placed& p : placed) parts.items.push_back(p.vertex);
  return parts;
}

}  // namespace anisotet::remeshing
