#include "remesh/operators/edges.hpp"

#include <algorithm>

namespace anisotet::remeshing {
namespace {

/// One look at an edge serves both operators: the other's work stays pending only where it has any.
std::vector<MeasuredEdge> take_edges(Part& part, Pending work) {
  std::vector<MeasuredEdge> edges;
  std::vector<Index> neighbours;
  for (Index v = 0; v < part.nodes.size(); ++v) {
    if (!part.take_pending(v, work)) continue;
    part.nodes[v].pending &= ~(kSplit | kCollapse);
    part.find_neighbours(v, neighbours);
    for (const Index w : neighbours) {
      const bool from_other_end = w > v && (part.nodes[w].pending & work) && part.is_open(w);
      if (from_other_end) continue;
      const double length = part.length(v, w);
      if (length >= kShortest && length <= kLongest) continue;
      const Pending need = length > 1 ? kSplit : kCollapse;
      if (need == work) {
        edges.push_back({float(length), v, w});
      } else {
        part.nodes[v].pending |= need;
      }
    }
  }
  std::ranges::stable_sort(
      edges, {}, [work](const MeasuredEdge& e) { return work == kSplit ? -e.length : e.length; });
  return edges;
}

}  // namespace

std::vector<MeasuredEdge> take_long_edges(Part& part) { return take_edges(part, kSplit); }
std::vector<MeasuredEdge> take_short_edges(Part& part) { return take_edges(part, kCollapse); }

}  // namespace anisotet::remeshing
