#include "remesh/operators/density.hpp"

#include <algorithm>

#include "remesh/operators/collapse.hpp"
#include "remesh/operators/edges.hpp"
#include "remesh/operators/move.hpp"
#include "remesh/operators/reconnect.hpp"
#include "remesh/operators/split.hpp"
#include "remesh/tuning.hpp"

namespace anisotet::remeshing {
namespace {

/// Connected vertices with their edges.
struct Neighbourhood {
  std::vector<Index> vertices;
  std::vector<MeasuredEdge> edges;
};

void grow(Part& part, Index seed, std::vector<std::uint16_t>& taken, Neighbourhood& hood) {
  thread_local Part::Edges own;
  hood.vertices = {seed};
  hood.edges.clear();
  taken[seed] = true;
  for (std::size_t i = 0; i < hood.vertices.size(); ++i) {
    const Index v = hood.vertices[i];
    survey_edges(part, v, own);
    for (std::size_t k = 0; k < own.ends.size(); ++k) {
      const Index w = own.ends[k];
      const float length = own.lengths[k];

      // An edge across a thin layer is short whatever the density.
      const bool spans_layer = length < kShortest && part.nodes[v].kind != Kind::volume &&
                               part.nodes[w].kind != Kind::volume;
      if (!spans_layer) hood.edges.push_back({length, v, w});
      if (w >= std::ssize(taken) || taken[w] || !part.is_open(w) || part.nodes[w].lattice) continue;
      if (hood.vertices.size() >= tuning::kNeighbourhoodSize) continue;
      taken[w] = true;
      hood.vertices.push_back(w);
    }
  }
}

/// How many vertices the neighbourhood lacks; negative if it has too many.
double shortfall(const Neighbourhood& hood) {
  if (hood.edges.empty()) return 0;
  double total = 0;
  for (const MeasuredEdge& edge : hood.edges)
    total += std::clamp(edge.length, 1 / tuning::kFarthestLength, tuning::kFarthestLength);
  const double mean = total / hood.edges.size();
  return hood.vertices.size() * (mean * mean * mean - 1);
}

/// `in_vain` counts the tries since the last change.
int change_density(Part& part, Neighbourhood& hood, int wanted, int& in_vain) {
  const bool add = wanted > 0;
  const int tries_each = in_vain > tuning::kHopelessTries ? 1 : tuning::kTriesForEachChange;
  const int most_tries = std::min<int>(tries_each * std::abs(wanted), hood.edges.size());
  std::partial_sort(hood.edges.begin(), hood.edges.begin() + most_tries, hood.edges.end(),
                    [add](const MeasuredEdge& e, const MeasuredEdge& f) {
                      return add ? e.length > f.length : e.length < f.length;
                    });
  const Limits& limits = tuning::kDensityLimits;
  int done = 0;
  for (int i = 0; i < most_tries && done < std::abs(wanted); ++i) {
    const auto [length, a, b] = hood.edges[i];
    if (part.nodes[a].removed || part.nodes[b].removed || (add ? length < 1 : length > 1)) continue;
    ++part.counts[Operator::density].tried;
    const Index v = add ? split_edge(part, a, b, limits) : collapse_edge(part, a, b, limits);
    in_vain = v == kNone ? in_vain + 1 : 0;
    if (v == kNone) continue;
    ++done;
    ++part.counts[Operator::density].done;
    if (part.is_open(v)) {
      reconnect_around(part, v);
      move_vertex(part, v, usual_stride(part));
    }
  }
  return done;
}

/// A departure beyond `slack_share` of the vertices is corrected as well.
std::size_t change_neighbourhoods(Part& part, double growth, double slack_share) {
  std::vector<std::uint16_t> taken(part.nodes.size());
  Neighbourhood hood;
  std::size_t changes = 0;
  int in_vain = 0;
  double carried = 0;  // Fractions of a vertex are handed to the next neighbourhood.
  for (Index v = 0; v < std::ssize(taken); ++v) {
    if (taken[v] || !part.is_open(v) || part.nodes[v].lattice) continue;
    grow(part, v, taken, hood);
    const double planned = growth * hood.vertices.size();
    const double lack = shortfall(hood) - planned, slack = slack_share * hood.vertices.size();
    const double left = tuning::kDensityLeft * hood.vertices.size();
    carried += planned + (std::abs(lack) > slack ? lack - std::copysign(left, lack) : 0);
    const int wanted = static_cast<int>(carried);
    carried -= wanted;
    if (wanted != 0) changes += change_density(part, hood, wanted, in_vain);
  }
  return changes;
}

}  // namespace

std::size_t even_out_density(Part& part, double growth) {
  return change_neighbourhoods(part, growth, tuning::kDensitySlack);
}

std::size_t scale_density(Part& part, double growth) {
  return change_neighbourhoods(part, growth, kInfinity);
}

}  // namespace anisotet::remeshing
