#include "remesh/store/part.hpp"

namespace anisotet::remeshing {
namespace {

template <std::size_t N>
void replace(CellStore<N>& store, const Replacement<N>& change) {
  for (const Index c : change.removed) store.remove(c);
  for (const Cell<N>& cell : change.added) store.add(cell);
}

}  // namespace

Part::Part(WorkMesh& mesh, const Geometry& surfaces, const MetricSource& metric, Aim its_aim)
    : geometry(surfaces),
      source(metric),
      aim(its_aim),
      nodes(std::move(mesh.nodes)),
      quick(nodes, aim),
      tets(std::move(mesh.tets), nodes.size()),
      triangles(std::move(mesh.triangles), nodes.size()),
      segments(std::move(mesh.segments), nodes.size()),
      near_facets(surfaces.patches.size(), kNone) {
  quick.measure(nodes, tets.all());
  pending.reserve(nodes.all.size());
  for (Node& node : nodes.all) {
    pending.push_back(node.pending);
    node.waited = node.shared && !node.inert ? std::min(node.waited + 1, 100) : 0;
  }
}

void Part::close(WorkMesh& mesh) {
  for (Index v = 0; v < nodes.size(); ++v) nodes[v].pending = pending[v];
  mesh.tets = tets.take();
  mesh.triangles = triangles.take();
  mesh.segments = segments.take();
  mesh.nodes = std::move(nodes);
}

double Part::length_between_interfaces(Index a, Index b) const {
  double longest = 0;
  std::optional<int> last;
  for (const Index t : tets.at(a)) {
    if (!tets[t].has(b) || last == tets[t].label) continue;
    last = tets[t].label;
    longest = std::max(longest, length(a, b, *last));
  }
  return longest;
}

void Part::find_neighbours(Index v, std::vector<Index>& found) {
  const auto ball = tets.at(v);
  if (listed_.size() <= 3 * ball.size()) listed_.resize(4 * ball.size() + 1);
  if (std::ssize(is_listed_) < nodes.size()) is_listed_.resize(2 * nodes.all.size());
  Index* next = listed_.data();
  std::uint16_t* const is_listed = is_listed_.data();
  for (const Index t : ball) {
    const Cell<4>& tet = tets[t];
    const int place = tet.place_of(v);
#pragma GCC unroll 3
    for (int k = 1; k < 4; ++k) {
      const Index w = *next = tet.v[place ^ k];
      next += 1 - std::exchange(is_listed[w], 1);
    }
  }
  found.reserve(next - listed_.data() + kQuickLanes);
  found.assign(listed_.data(), next);
  for (const Index w : found) is_listed[w] = 0;
}

void Part::find_edges(Index v, Edges& found) {
  find_neighbours(v, found.ends);
  if (found.lengths.size() < found.ends.size() + kQuickLanes)
    found.lengths.resize(2 * found.ends.size() + kQuickLanes);
  if (nodes[v].metric.next == kNone || !source.jumps()) {
    quick.lengths(v, found.ends, nodes[v].metric.region, found.lengths.data());
  } else {
    find_lengths_at_interface(v, found);
  }
  for (std::size_t i = 0; i < found.ends.size(); ++i) {
    if (std::isnan(found.lengths[i])) found.lengths[i] = float(length(v, found.ends[i]));
  }
}

void Part::find_lengths_at_interface(Index v, Edges& found) {
  thread_local std::vector<float> in_region;
  in_region.resize(found.lengths.size());
  std::fill_n(found.lengths.begin(), found.ends.size(), 0.0F);
  for (const SideMetric* side = &nodes[v].metric;; side = &nodes.sides[side->next]) {
    quick.lengths(v, found.ends, side->region, in_region.data());
    for (const Index t : tets.at(v)) {
      for (const Index w : tets[t].v) is_listed_[w] |= tets[t].label == side->region;
    }
    for (std::size_t i = 0; i < found.ends.size(); ++i) {
      float& longest = found.lengths[i];
      if (std::exchange(is_listed_[found.ends[i]], 0) && !std::isnan(longest))
        longest = std::max(in_region[i], longest);
    }
    is_listed_[v] = 0;
    if (side->next == kNone) return;
  }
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
    SideMetric other = node.metric;
    Index hint = node.hint;
    if (source.jumps()) other = source.at(point, tets[t].label, hint);
    other.region = tets[t].label;
    nodes.add_side(node, other);
  }
  return node;
}

Index Part::propose(const Node& node) {
  const Index v = nodes.size();
  Node& added = nodes.all.emplace_back(node);
  added.shared = added.lattice = added.required = false;
  added.waited = 0;
  quick.update(nodes, v);
  pending.resize(v + 1);
  pending[v] = kShorten;
  tets.reserve_vertex(v);
  triangles.reserve_vertex(v);
  segments.reserve_vertex(v);
  return v;
}

void Part::set_node(Index v, const Node& node) {
  heed_now_and_then();
  if (in_trial_) node_journal_.emplace_back(v, nodes[v]);
  nodes[v] = node;
  quick.update(nodes, v);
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
  heed_now_and_then();
  quick.measure(nodes, cavity.tets.added);
  Score score;
  for (const Cell<4>& tet : cavity.tets.added) score.add(tet.distortion);
  return score;
}

void Part::apply_cavity(bool as_tried) {
  if (in_trial_) {
    trial_cost_ -= score_removed().total;
    for (const Cell<4>& tet : cavity.tets.added) trial_cost_ += cost(tet.distortion);
  }
  for (Cell<4>& tet : cavity.tets.added) tet.refused_at = as_tried ? tet.distortion : 0;
  replace(tets, cavity.tets);
  replace(triangles, cavity.triangles);
  replace(segments, cavity.segments);
  for (const Cell<4>& tet : cavity.tets.added) {
    for (const Index v : tet.v)
      mark_pending(v, kEverything | (tet.distortion > kSuspect ? kShorten : 0));
  }
}

void Part::mark_pending(Index v, unsigned work) {
  if (in_trial_) {
    touched_.push_back(v);
  } else {
    pending[v] |= work;
  }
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
    for (const Index v : touched_) mark_pending(v, kEverything | kShorten);
    for (const auto& entry : node_journal_) mark_pending(entry.first, kEverything | kShorten);
    return;
  }
  for (auto entry = node_journal_.rbegin(); entry != node_journal_.rend(); ++entry) {
    nodes[entry->first] = entry->second;
    quick.update(nodes, entry->first);
  }
  nodes.all.resize(nodes_before_trial_);
  nodes.sides.resize(sides_before_trial_);
}

}  // namespace anisotet::remeshing
