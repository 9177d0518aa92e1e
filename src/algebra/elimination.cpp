#include "algebra/elimination.hpp"

// Only the parts of Eigen that are under the Mozilla licence.
#define EIGEN_MPL2_ONLY
#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>
#include <algorithm>
#include <numeric>

#include "core/parallel.hpp"
#include "core/watch.hpp"

namespace anisotet {
namespace {

/// Adding one entry of a small supernode's update to its place costs about so many multiplications.
constexpr double kCostOfScattering = 8;

/// Neighbouring rows with the same columns, such as those of one edge or face, are one vertex.
struct CompressedGraph {
  std::vector<Index> firsts;  ///< The first row of each vertex, and the end.
  Rows neighbours;            ///< With the vertex itself.

  Index weight(Index v) const { return firsts[v + 1] - firsts[v]; }
};

bool is_like_row_before(const Rows& graph, Index i) {
  return i > 0 && std::ranges::binary_search(graph[i], i - 1) &&
         std::ranges::equal(graph[i - 1], graph[i],
                            [&](Index a, Index b) { return a == b || (a == i && b == i - 1); });
}

CompressedGraph compress(const Rows& graph) {
  CompressedGraph made;
  made.firsts = parallel_select(
      graph.size(), [&](std::size_t i) { return !is_like_row_before(graph, Index(i)); });
  const auto count = Index(made.firsts.size());
  made.firsts.push_back(Index(graph.size()));
  std::vector<Index> vertex_of(graph.size());
  for (Index v = 0; v < count; ++v) std::fill_n(&vertex_of[made.firsts[v]], made.weight(v), v);
  std::vector<Index>& items = made.neighbours.items;
  for (Index v = 0; v < count; ++v) {
    Index last = kNone;
    for (const Index j : graph[made.firsts[v]]) {
      if (last < v && vertex_of[j] > v) items.push_back(v);
      if (std::exchange(last, vertex_of[j]) != vertex_of[j]) items.push_back(last);
    }
    if (last < v) items.push_back(v);
    made.neighbours.offsets.push_back(Index(items.size()));
  }
  return made;
}

std::vector<Index> least_degree_order(const Rows& neighbours) {
  const auto count = Index(neighbours.size());
  Eigen::SparseMatrix<float> pattern(count, count);
  pattern.resizeNonZeros(std::ssize(neighbours.items));
  std::ranges::copy(neighbours.offsets, pattern.outerIndexPtr());
  std::ranges::copy(neighbours.items, pattern.innerIndexPtr());
  std::fill_n(pattern.valuePtr(), neighbours.items.size(), 1.0F);
  Eigen::PermutationMatrix<Eigen::Dynamic> order;
  Eigen::AMDOrdering<Index>()(pattern.selfadjointView<Eigen::Upper>(), order);
  return {order.indices().begin(), order.indices().end()};
}

std::vector<Index> places_in(const std::vector<Index>& order) {
  std::vector<Index> places(order.size());
  for (Index k = 0; k < std::ssize(order); ++k) places[order[k]] = k;
  return places;
}

/// Within a turn, those with fewer neighbours go first.
std::vector<Index> order_by_turns(const CompressedGraph& graph, std::span<const Index> turns) {
  std::vector<std::array<Index, 3>> keys(graph.neighbours.size());
  for (Index v = 0; v < std::ssize(keys); ++v)
    keys[v] = {turns[graph.firsts[v]], Index(graph.neighbours[v].size()), v};
  std::ranges::sort(keys);
  std::vector<Index> order(keys.size());
  std::ranges::transform(keys, order.begin(), [](const auto& key) { return key[2]; });
  return order;
}

/// The parent of each vertex in the elimination tree (Liu, 1990).
std::vector<Index> elimination_tree(const Rows& neighbours, const std::vector<Index>& order) {
  const std::vector<Index> places = places_in(order);
  std::vector<Index> parents(order.size(), kNone), ancestors = parents;
  for (const Index v : order) {
    for (Index w : neighbours[v]) {
      while (w != kNone && places[w] < places[v]) {
        if (ancestors[w] == kNone) parents[w] = v;
        w = std::exchange(ancestors[w], v);
      }
    }
  }
  return parents;
}

/// An order in which each subtree is a run that ends with its root. Children precede their parents
/// in `order`.
std::vector<Index> postorder(const std::vector<Index>& order, const std::vector<Index>& parents) {
  std::vector<Index> sizes(parents.size(), 1), ends(parents.size()), sorted(order.size());
  for (const Index v : order) {
    if (parents[v] != kNone) sizes[parents[v]] += sizes[v];
  }
  auto end_of_roots = Index(order.size());
  for (auto v = order.rbegin(); v != order.rend(); ++v) {
    Index& end = parents[*v] == kNone ? end_of_roots : ends[parents[*v]];
    sorted[ends[*v] = end - 1] = *v;
    end -= sizes[*v];
  }
  return sorted;
}

/// The factor's rows below each vertex (Gilbert, Ng and Peyton, 1994).
std::vector<Index> count_rows_below(const CompressedGraph& graph, const std::vector<Index>& order,
                                    const std::vector<Index>& parents) {
  const std::vector<Index> places = places_in(order);
  std::vector<Index> counts(order.size()), last_met(order.size(), kNone), joined(order.size());
  std::iota(joined.begin(), joined.end(), 0);
  const auto common_ancestor = [&](Index v) {
    while (joined[v] != v) v = joined[v] = joined[joined[v]];
    return v;
  };
  for (const Index v : order) {
    for (const Index w : graph.neighbours[v]) {
      if (places[w] <= places[v]) continue;
      counts[v] += graph.weight(w);
      if (last_met[w] != kNone) counts[common_ancestor(last_met[w])] -= graph.weight(w);
      last_met[w] = v;
    }
    if (last_met[v] != kNone) counts[v] -= graph.weight(v);
    if (parents[v] != kNone) joined[v] = parents[v];
  }
  for (const Index v : order) {
    if (parents[v] != kNone) counts[parents[v]] += counts[v];
  }
  return counts;
}

/// Joins a vertex to its parent where the zeros that adds cost less than it saves. Returns the last
/// vertex of each one's supernode.
std::vector<Index> amalgamate(const CompressedGraph& graph, const std::vector<Index>& order,
                              const std::vector<Index>& parents, const std::vector<Index>& below) {
  std::vector<Index> heads(order.size());
  std::vector<double> widths(order.size());
  for (const Index v : order) widths[v] = graph.weight(v);
  for (const Index v : order) {
    const Index p = parents[heads[v] = v];
    if (p == kNone) continue;
    const double own = below[v], joined = widths[p] + below[p];
    if (widths[v] * (joined - own) * (joined + own + widths[v]) > kCostOfScattering * own * own)
      continue;
    heads[v] = p;
    widths[p] += widths[v];
  }
  for (auto v = order.rbegin(); v != order.rend(); ++v) heads[*v] = heads[heads[*v]];
  return heads;
}

/// Gives each supernode the rows of its own vertices' neighbours, and those of its children.
void find_rows(const CompressedGraph& graph, const Rows& members, Elimination& plan) {
  const std::vector<Index> places = places_in(members.items);
  std::vector<Index> first_rows(places.size()), seen_in(places.size(), kNone);
  for (const Index v : members.items) {
    first_rows[places[v]] = Index(plan.order.size());
    for (Index i = graph.firsts[v]; i < graph.firsts[v + 1]; ++i) plan.order.push_back(i);
  }
  std::vector<std::vector<Index>> inherited(members.size());
  for (Index s = 0; s < std::ssize(inherited); ++s) {
    heed_stop();
    std::vector<Index> found;
    const auto meet = [&](Index place) {
      if (place >= members.offsets[s] && std::exchange(seen_in[place], s) != s)
        found.push_back(place);
    };
    for (const Index place : std::exchange(inherited[s], {})) meet(place);
    Elimination::Supernode& node = plan.supernodes[s];
    for (const Index v : members[s]) {
      node.columns += graph.weight(v);
      for (const Index w : graph.neighbours[v]) meet(places[w]);
    }
    std::ranges::sort(found);
    node.first = first_rows[found[0]];
    for (const Index place : found) {
      for (Index k = 0; k < graph.weight(members.items[place]); ++k)
        node.rows.push_back(first_rows[place] + k);
    }
    if (node.parent != kNone)
      inherited[node.parent].insert(inherited[node.parent].end(),
                                    found.begin() + std::ssize(members[s]), found.end());
    const auto rows = double(node.rows.size()), rest = rows - node.columns;
    plan.entries += node.columns * (rows + rest + 1) / 2;
    plan.multiplications += (rows * rows * rows - rest * rest * rest) / 6;
  }
}

}  // namespace

Elimination plan_elimination(const Rows& matrix_graph, std::span<const Index> turns) {
  const CompressedGraph graph = compress(matrix_graph);
  if (graph.neighbours.size() == 0) return {};
  std::vector<Index> order =
      turns.empty() ? least_degree_order(graph.neighbours) : order_by_turns(graph, turns);
  heed_stop();
  const std::vector<Index> parents = elimination_tree(graph.neighbours, order);
  order = postorder(order, parents);
  const std::vector<Index> heads =
      amalgamate(graph, order, parents, count_rows_below(graph, order, parents));

  std::vector<Index> numbers(order.size());
  Index count = 0;
  for (const Index v : order) numbers[v] = heads[v] == v ? count++ : kNone;
  Elimination plan;
  for (const Index v : order) {
    if (heads[v] == v)
      plan.supernodes.push_back(
          {0, 0, parents[v] == kNone ? kNone : numbers[heads[parents[v]]], {}});
  }
  const Rows members = group_into_rows(count, [&](const auto& put) {
    for (const Index v : order) put(numbers[heads[v]], v);
  });
  find_rows(graph, members, plan);
  return plan;
}

}  // namespace anisotet
