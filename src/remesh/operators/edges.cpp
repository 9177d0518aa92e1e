#include "remesh/operators/edges.hpp"

#include <algorithm>

#include "remesh/tuning.hpp"

namespace anisotet::remeshing {
namespace {

unsigned work_for(float length) {
  return (length < float(kShortest) ? kCollapse : 0) | (length > float(kLongest) ? kSplit : 0) |
         (length > float(tuning::kOverlongLength) ? kShorten : 0);
}

}  // namespace

void survey_edges(Part& part, Index v, Part::Edges& found) {
  part.find_edges(v, found);
  float shortest = 1, longest = 1;
  for (std::size_t i = 0; i < found.ends.size(); ++i) {
    shortest = std::min(shortest, found.lengths[i]);
    longest = std::max(longest, found.lengths[i]);
  }
  part.pending[v] =
      (part.pending[v] & ~(kSplit | kCollapse | kShorten)) | work_for(shortest) | work_for(longest);
}

std::vector<MeasuredEdge> take_edges(Part& part, Pending work) {
  std::vector<MeasuredEdge> edges;
  Part::Edges own;
  for (Index v = 0; v < part.nodes.size(); ++v) {
    if (!part.take_pending(v, work)) continue;
    survey_edges(part, v, own);
    if (!(part.pending[v] & work)) continue;
    // An edge that is far too long stays pending until a look finds it gone.
    if (work != kShorten) part.pending[v] &= ~work;
    for (std::size_t i = 0; i < own.ends.size(); ++i) {
      if (!(work_for(own.lengths[i]) & work)) continue;
      const Index w = own.ends[i];
      const bool from_other_end = w > v && (part.pending[w] & work) && part.is_open(w);
      if (!from_other_end) edges.push_back({own.lengths[i], v, w});
    }
  }
  std::ranges::stable_sort(edges, {}, [work](const MeasuredEdge& e) {
    return work == kCollapse ? e.length : -e.length;
  });
  return edges;
}

}  // namespace anisotet::remeshing
