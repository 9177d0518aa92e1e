#include "remesh/store/part.hpp"

namespace anisotet::remeshing {
namespace {

template <std::size_t N>
std::vector<Cell<N>> cells_in_use(const CellStore<N>& store) {
  std::size_t count = 0;
  for (Index c = 0; c < store.end(); ++c) count += store.in_use(c);
  std::vector<Cell<N>> cells;
  cells.reserve(count);
  for (Index c = 0; c < store.end(); ++c) {
    if (store.in_use(c)) cells.push_back(store[c]);
  }
  return cells;
}

template <std::size_t N>
void replace(CellStore<N>& store, const Replacement<N>& change) {
  for (const Index c : change.removed) store.remove(c);
  for (const Cell<N>& cell : change.added) store.add(cell);
}

}  // namespace

Part::Part(WorkMesh& mesh, const Geometry& surfaces, const MetricSource& metric)
    : geometry(surfaces),
      source(metric),
      nodes(std::move(mesh.nodes)),
      tets(std::move(mesh.tets), nodes.size()),
      triangles(std::move(mesh.triangles), nodes.size()),
      segments(std::move(mesh.segments), nodes.size()) {}

void Part::close(WorkMesh& mesh) {
  mesh.tets = cells_in_use(tets);
  mesh.triangles = cells_in_use(triangles);
  mesh.segments = cells_in_use(segments);
  mesh.nodes = std::move(nodes);
  mesh.nodes.all.shrink_to_fit();
}

double Part::length_between_interfaces(Index a, Index b) const {
  double longest = 0;
  for (const Index t : tets.at(a)) {
    if (tets[t].has(b)) longest = std::max(longest, length(a, b, tets[t].label));
  }
  return longest;
}

void Part::find_neighbours(Index v, std::vector<Index>& found) {
  seen.clear(nodes.size());
  seen.insert(v);
  const auto ball = tets.at(v);
  found.resize(4 * ball.size());
  Index* next = found.data();
  for (const Index t : ball) {
#pragma GCC unroll 4
    for (const Index w : tets[t].v) {
      *next = w;
      next += seen.insert(w);
    }
  }
  found.resize(next - found.data());
}

Node Part::node_at(const Vec3& point, const Node& near, std::span<const Index> tets_around) {
  Node node = near;
  node.point = point;
  node.metric = source.at(point, tets[tets_around[0]].label, node.hint);
  if (near.metric.next == kNone) return node;
  for (const Index t : tets_around) {
    const SideMetric* side = &node.metric;
    while (side->region != tets[t].label && side->next != kNone) side = &nodes.sides[side->next];
    if (side->region == tets[t].label) continue;
    Index hint = node.hint;
    nodes.add_side(node, source.at(point, tets[t].label, hint));
  }
  return node;
}

Index Part::propose(const Node& node) {
  const Index v = nodes.size();
  Node& added = nodes.all.emplace_back(node);
  added.shared = added.lattice = added.required = false;
  tets.reserve_vertex(v);
  triangles.reserve_vertex(v);
  segments.reserve_vertex(v);
  return v;
}

void Part::set_node(Index v, const Node& node) {
  if (in_trial_) node_journal_.emplace_back(v, nodes[v]);
  nodes[v] = node;
}

void Part::remove_node(Index v) {
  Node node = nodes[v];
  node.removed = true;
  set_node(v, node);
}

Score Part::score_removed() const {
  Score score;
  for (const Index t : cavity.tets.removed) score.add(tets[t].distortion);
  return score;
}

Score Part::score_added() {
  measure(nodes, cavity.tets.added, aim);
  Score score;
  for (const Cell<4>& tet : cavity.tets.added) score.add(tet.distortion);
  return score;
}

void Part::apply_cavity() {
  if (in_trial_) {
    trial_cost_ -= score_removed().total;
    for (const Cell<4>& tet : cavity.tets.added) trial_cost_ += cost(tet.distortion);
  }
  replace(tets, cavity.tets);
  replace(triangles, cavity.triangles);
  replace(segments, cavity.segments);
  for (const Cell<4>& tet : cavity.tets.added) {
    for (const Index v : tet.v) mark_pending(v);
  }
}

void Part::mark_pending(Index v) {
  if (in_trial_) {
    touched_.push_back(v);
  } else {
    nodes[v].pending = kEverything;
  }
}

void Part::set_distortion(Index tet, float distortion) {
  if (in_trial_) trial_cost_ += cost(distortion) - cost(tets[tet].distortion);
  tets.set_distortion(tet, distortion);
}

void Part::begin_trial() {
  in_trial_ = true;
  trial_cost_ = 0;
  nodes_before_trial_ = nodes.size();
  sides_before_trial_ = nodes.sides.size();
  node_journal_.clear();
  touched_.clear();
  tets.record();
  triangles.record();
  segments.record();
}

void Part::find_touched(std::vector<Index>& found) {
  found.clear();
  seen.clear(nodes.size());
  const auto add = [&](Index v) {
    if (seen.insert(v)) found.push_back(v);
  };
  for (const auto& entry : node_journal_) add(entry.first);
  for (const Index v : touched_) add(v);
  for (const auto& entry : node_journal_) {
    for (const Index t : tets.at(entry.first)) std::ranges::for_each(tets[t].v, add);
  }
}

void Part::end_trial(bool keep) {
  in_trial_ = false;
  tets.settle(keep);
  triangles.settle(keep);
  segments.settle(keep);
  if (keep) {
    for (const Index v : touched_) mark_pending(v);
    for (const auto& entry : node_journal_) mark_pending(entry.first);
    return;
  }
  for (auto entry = node_journal_.rbegin(); entry != node_journal_.rend(); ++entry) {
    nodes[entry->first] = entry->second;
  }
  nodes.all.resize(nodes_before_trial_);
  nodes.sides.resize(sides_before_trial_);
}

}  // namespace anisotet::remeshing
