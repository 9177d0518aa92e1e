#include "remesh/operators/reconnect.hpp"

#include <algorithm>

#include "remesh/operators/swap.hpp"
#include "remesh/tuning.hpp"

namespace anisotet::remeshing {
namespace {

/// Remembers some of the edges that could not be swapped, since several elements share each.
class Refusals {
 public:
  /// False if the edge has been tried already, with as many elements to add.
  bool insert(const Edge& edge, int most_added) {
    Entry& slot = entries_[(std::size_t(edge[0]) * 13 + edge[1]) % entries_.size()];
    if ((slot.edge[0] == edge[0]) & (slot.edge[1] == edge[1]) & (slot.most_added >= most_added))
      return false;
    slot = {edge, most_added};
    return true;
  }

 private:
  struct Entry {
    Edge edge;
    int most_added;
  };
  std::array<Entry, 256> entries_{};
};

const tuning::SwapThresholds& thresholds_for(Effort effort) {
  return effort == Effort::quick  ? tuning::kQuickSwaps
         : effort == Effort::rash ? tuning::kRashSwaps
                                  : tuning::kThoroughSwaps;
}

double relief_for(Effort effort, const Aim& aim) {
  if (effort == Effort::rash) return tuning::kRashRelief;
  return effort != Effort::bold ? 0 : aim.acute ? tuning::kAcuteRelief : tuning::kRelief;
}

/// Swaps away the elements of one part, with as much effort as each is worth.
class Swapper {
 public:
  /// Below `poor`, only the longest edge is tried.
  Swapper(Part& part, Effort effort, float poor = 0)
      : part_(part),
        factor_(part.aim.acute ? tuning::kAcuteSwapFactor : 1),
        longest_edge_(thresholds_for(effort).longest_edge),
        long_edges_(std::max(thresholds_for(effort).long_edges, poor)),
        any_swap_(std::min(std::max(factor_ * tuning::kAnySwap, poor), part.aim.hurdle)),
        swaps_faces_(effort != Effort::quick),
        relief_(relief_for(effort, part.aim)) {}

  /// Not if it has hardly changed since that was tried in vain.
  bool is_worth_trying(const Cell<4>& tet) const {
    return (tet.distortion > longest_edge_) &
           (std::abs(tet.distortion - tet.refused_at) > tuning::kChangeForRetry * tet.distortion);
  }

  bool swap_away(Index t) {
    const Cell<4> tet = part_.tets[t];
    const Sym3& metric = part_.nodes.metric(tet.v[0], tet.label).tensor;
    const auto p = part_.nodes.points(tet.v);
    // The bits of a positive number order as it does, and the last three hold its edge.
    std::array<std::uint64_t, 6> keys{};
#pragma GCC unroll 6
    for (int e = 0; e < 6; ++e) {
      keys[e] = (std::bit_cast<std::uint64_t>(
                     std::abs(quadratic(metric, p[kTetEdges[e][0]] - p[kTetEdges[e][1]]))) &
                 ~7ULL) |
                e;
    }
    const auto top = [&] {
      return std::max(std::max(std::max(keys[0], keys[1]), std::max(keys[2], keys[3])),
                      std::max(keys[4], keys[5]));
    };
    const double longest = std::max(kLongest, std::sqrt(std::bit_cast<double>(top())));
    // Points of a lattice are known to have a far better connection.
    const bool tries_any =
        tet.distortion > any_swap_ ||
        std::ranges::all_of(tet.v, [&](Index v) -> bool { return part_.nodes[v].lattice; });
    const int most_added = (tet.distortion > factor_ * tuning::kOneMoreFrom) +
                           (tet.distortion > factor_ * tuning::kTwoMoreFrom);
    const int tries = tries_any ? 6 : tet.distortion > long_edges_ ? 4 : 1;
    for (int rank = 0; rank < tries; ++rank) {
      const auto e = top() & 7;
      keys[e] = 0;
      const Prospect prospect{std::max(0, most_added - (rank > 0)), tuning::kLeastMeanCost,
                              relief_};
      if (try_edge(tet.v[kTetEdges[e][0]], tet.v[kTetEdges[e][1]], longest,
                   tries_any ? Prospect{} : prospect))
        return true;
    }
    for (int k = 0; k < 4 && tries_any && swaps_faces_; ++k) {
      if (swap_face(part_, t, k)) return true;
    }
    return false;
  }

 private:
  bool try_edge(Index one, Index other, double longest, Prospect prospect) {
    Index a = std::min(one, other), b = std::max(one, other);
    if (!part_.is_open(a)) std::swap(a, b);
    return part_.is_open(a) && refusals_.insert({a, b}, prospect.most_added) &&
           swap_edge(part_, a, b, 0, longest, prospect);
  }

  Part& part_;
  float factor_, longest_edge_, long_edges_, any_swap_;
  bool swaps_faces_;
  double relief_;
  Refusals refusals_;
};

/// A multiple of the median, from a sample.
float upper_distortion(const Part& part) {
  std::vector<float> sample{0};
  for (Index t = 0; t < part.tets.end(); t += 1 + part.tets.end() / 200) {
    if (part.tets.in_use(t)) sample.push_back(part.tets[t].distortion);
  }
  const auto middle = sample.begin() + std::ssize(sample) / 2;
  std::ranges::nth_element(sample, middle);
  return *middle > tuning::kPoorMedian ? tuning::kPoorerThanMost * *middle : 0;
}

}  // namespace

void reconnect_around(Part& part, Index v) {
  Swapper swapper(part, Effort::thorough);
  // A swap rewrites the list, so a few elements may be seen twice or not at all.
  for (std::size_t i = 0; i < part.tets.at(v).size(); ++i) {
    const Index t = part.tets.at(v)[i];
    if (swapper.is_worth_trying(part.tets[t])) swapper.swap_away(t);
  }
}

void reconnect_elements(Part& part, Effort effort) {
  // In a metric that no mesh can meet all elements are poor, and only the poorest are worth more.
  Swapper swapper(part, effort, upper_distortion(part));

  std::vector<std::uint8_t> due(part.nodes.size());
  for (Index v = 0; v < part.nodes.size(); ++v) {
    due[v] = part.take_pending(v, kReconnect);
    if (due[v] && effort == Effort::quick) part.pending[v] |= kReconnect;
  }
  std::vector<Index> chosen(part.tets.end());
  std::size_t count = 0;
  for (Index t = 0; t < part.tets.end(); ++t) {
    chosen[count] = t;
    count += swapper.is_worth_trying(part.tets[t]);
  }
  chosen.resize(count);
  for (const Index t : chosen) {
    // A swap puts one of its new elements under the old number.
    for (int swaps = 0; swaps < tuning::kMostSwapsInPlace && part.tets.in_use(t); ++swaps) {
      const auto [a, b, c, d] = part.tets[t].v;
      if (!swapper.is_worth_trying(part.tets[t]) || (due[a] | due[b] | due[c] | due[d]) == 0) break;
      if (swapper.swap_away(t)) continue;
      const bool was_thorough =
          effort != Effort::quick &&
          part.is_open(a) + part.is_open(b) + part.is_open(c) + part.is_open(d) >= 3;
      if (was_thorough) part.tets[t].refused_at = part.tets[t].distortion;
      break;
    }
  }
}

}  // namespace anisotet::remeshing
