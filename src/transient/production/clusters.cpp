#include "transient/production/clusters.hpp"

#include <algorithm>
#include <numeric>
#include <queue>
#include <span>

#include "core/rows.hpp"
#include "core/watch.hpp"

namespace anisotet {
namespace {

struct OpenCluster {
  std::span<Index> members;
  Index number;
  double scatter = 0;    ///< The weighted sum of the squared distances from its centre.
  std::size_t axis = 0;  ///< Along which that is largest, and the centre there.
  double middle = 0;

  bool operator<(const OpenCluster& other) const { return scatter < other.scatter; }
};

OpenCluster measured(const FeaturedPoints& points, std::span<Index> members, Index number) {
  OpenCluster cluster{members, number};
  if (members.size() < 2) return cluster;
  std::vector<double> sums(points.width), squares(points.width);
  const float* base = &points.features[points.width * members[0]];
  double weight = 0, largest = 0;
  for (const Index i : members) {
    weight += points.weights[i];
    for (std::size_t k = 0; k < points.width; ++k) {
      const double offset = points.features[points.width * i + k] - base[k];
      sums[k] += points.weights[i] * offset;
      squares[k] += points.weights[i] * offset * offset;
    }
  }
  for (std::size_t k = 0; k < points.width && weight > 0; ++k) {
    const double scatter = squares[k] - sums[k] * sums[k] / weight;
    cluster.scatter += scatter;
    if (scatter <= largest) continue;
    largest = scatter;
    cluster.axis = k;
    cluster.middle = base[k] + sums[k] / weight;
  }
  return cluster;
}

}  // namespace

Clusters find_clusters(const FeaturedPoints& points, double spread, std::size_t most, Team& team) {
  const std::size_t kinds = points.kinds.empty() ? 0 : std::ranges::max(points.kinds) + 1;
  Rows by_kind = group_into_rows(kinds, [&](const auto& put) {
    for (Index i = 0; i < std::ssize(points.kinds); ++i) put(points.kinds[i], i);
  });
  std::priority_queue<OpenCluster> open;
  std::vector<Index> split_from;
  double scatter = 0;
  const auto add = [&](std::span<Index> members, Index number) {
    const OpenCluster cluster = measured(points, members, number);
    scatter += cluster.scatter;
    open.push(cluster);
  };
  for (Index k = 0; k < Index(kinds); ++k) {
    add(std::span(by_kind.items).subspan(by_kind.offsets[k], by_kind[k].size()), k);
    split_from.push_back(k);
  }
  const double allowed =
      spread * team.sum(std::reduce(points.weights.begin(), points.weights.end())) / team.size();
  while (scatter > allowed && split_from.size() < kinds + most && open.top().scatter > 0) {
    heed_stop();
    const OpenCluster widest = open.top();
    const auto middle = std::stable_partition(
        widest.members.begin(), widest.members.end(),
        [&](Index i) { return points.features[points.width * i + widest.axis] < widest.middle; });
    const std::span<Index> upper(middle, widest.members.end());
    if (upper.empty() || upper.size() == widest.members.size()) break;
    open.pop();
    scatter -= widest.scatter;
    add(widest.members.first(widest.members.size() - upper.size()), widest.number);
    add(upper, Index(split_from.size()));
    split_from.push_back(widest.number);
  }

  const std::size_t count = split_from.size(), coarse = kinds + (count - kinds) / 4;
  Clusters found{
      std::vector<Index>(points.kinds.size()), {}, std::size_t(team.before(count)), count};
  for (; !open.empty(); open.pop()) {
    for (const Index i : open.top().members)
      found.of_point[i] = Index(found.first_own) + open.top().number;
  }
  const auto first_parent = Index(team.before(coarse));
  for (std::size_t c = 0; c < count; ++c)
    found.parents.push_back(c < coarse ? first_parent + Index(c) : found.parents[split_from[c]]);
  found.parents = team.joined(std::move(found.parents));
  return found;
}

}  // namespace anisotet
