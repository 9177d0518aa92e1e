#pragma once

#include <numbers>
#include <utility>
#include <vector>

#include "core/watch.hpp"
#include "remesh/effort.hpp"
#include "remesh/quality/quick_nodes.hpp"
#include "remesh/store/cavity.hpp"
#include "remesh/store/metric_source.hpp"
#include "remesh/surface/geometry.hpp"

namespace anisotet::remeshing {

/// The range of unit edges.
inline constexpr double kLongest = std::numbers::sqrt2, kShortest = kLongest / 2;

/// An element with one edge far too long among unit ones has more than this distortion.
inline constexpr float kSuspect = 4;

/// A set of vertices that is emptied in constant time.
class VertexSet {
 public:
  void clear(Index vertex_count) {
    if (std::ssize(stamps_) < vertex_count) stamps_.resize(2 * std::size_t(vertex_count));
    ++stamp_;
  }
  bool contains(Index v) const { return stamps_[v] == stamp_; }
  /// False if it was there already.
  bool insert(Index v) { return std::exchange(stamps_[v], stamp_) != stamp_; }

 private:
  std::vector<std::uint32_t> stamps_;
  std::uint32_t stamp_ = 0;
};

/// Close to the logarithmic mean of the lengths that the metrics of the two ends give.
inline double edge_length(const Nodes& nodes, Index a, Index b, int region) {
  const Vec3 edge = nodes[b].point - nodes[a].point;
  const float p = std::sqrt(float(quadratic(nodes.metric(a, region).tensor, edge)));
  const float q = std::sqrt(float(quadratic(nodes.metric(b, region).tensor, edge)));
  return (p + q) / 2 - (p - q) * (p - q) / (6 * (p + q) + std::numeric_limits<float>::min());
}

/// A mesh opened for local changes, by one thread.
class Part {
 public:
  /// Takes the contents of `mesh`; close() hands them back.
  Part(WorkMesh& mesh, const Geometry& surfaces, const MetricSource& metric, Aim its_aim = {});
  void close(WorkMesh& mesh);

  /// Whether the vertex's whole ball is here to be changed.
  bool is_open(Index v) const { return !nodes[v].shared && !nodes[v].removed; }

  /// Whether an operator has yet to look at the vertex, which from now on it has.
  bool take_pending(Index v, Pending work) {
    if (!(pending[v] & work) || !is_open(v)) return false;
    heed_now_and_then();
    pending[v] &= ~work;
    return true;
  }

  double length(Index a, Index b, int region) const { return edge_length(nodes, a, b, region); }

  /// The largest of an edge's lengths in the regions around it.
  double length(Index a, Index b) const {
    if (nodes[a].metric.next == kNone || !source.jumps())
      return length(a, b, nodes[a].metric.region);
    if (nodes[b].metric.next == kNone) return length(a, b, nodes[b].metric.region);
    return length_between_interfaces(a, b);
  }

  /// Replaces `found` with the vertices that an edge joins v to.
  void find_neighbours(Index v, std::vector<Index>& found);
  struct Edges {
    std::vector<Index> ends;
    std::vector<float> lengths;  ///< One for each end, and some spare ones.
  };
  /// The same with the lengths.
  void find_edges(Index v, Edges& found);

  /// A node like `near` at a new point, with the metric of each region among the tetrahedra.
  Node node_at(const Vec3& point, const Node& near, std::span<const Index> tets_around);

  /// Adds a vertex. Unless a cavity that uses it is applied, it must be withdrawn next.
  Index propose(const Node& node);
  void withdraw() { nodes.all.pop_back(); }
  void set_node(Index v, const Node& node);
  void remove_node(Index v);

  Score score_removed() const;
  Score score_added();  ///< Measures them first.
  /// `as_tried` keeps swaps away from the new elements until they change.
  void apply_cavity(bool as_tried = false);
  void set_distortion(Index tet, float distortion) {
    if (in_trial_) trial_cost_ += cost(distortion) - cost(tets[tet].distortion);
    tets.set_distortion(tet, distortion);
  }

  /// Between these two, changes can be taken back, and their effect on the cost is summed.
  void begin_trial();
  void end_trial(bool keep);
  double trial_cost() const { return trial_cost_; }
  bool trial_changed_topology() const { return !touched_.empty(); }
  /// Replaces `found` with the vertices of the elements that the trial has changed or removed.
  void find_touched(std::vector<Index>& found);

  const Geometry& geometry;
  const MetricSource& source;
  const Aim aim;  ///< That of the stored distortions.
  Nodes nodes;
  QuickNodes quick;
  std::vector<std::uint16_t>
      pending;  ///< Stands for that of the nodes until close(), in less cache.
  CellStore<4> tets;
  CellStore<3> triangles;
  CellStore<2> segments;
  OperatorCounts counts;
  std::size_t far_splits = 0;  ///< While there are any, the mesh is still far from its metric.

  /// Working space, free between the calls of any two operators.
  Cavity cavity;
  VertexSet seen;
  /// For each patch, the facet at which the last search on it has ended.
  mutable std::vector<Index> near_facets;

 private:
  void heed_now_and_then() {
    if (++steps_ % 32 == 0) heed_stop();
  }
  double length_between_interfaces(Index a, Index b) const;
  void mark_pending(Index v, unsigned work);
  void find_lengths_at_interface(Index v, Edges& found);

  unsigned steps_ = 0;
  bool in_trial_ = false;
  double trial_cost_ = 0;
  Index nodes_before_trial_ = 0;
  std::size_t sides_before_trial_ = 0;
  std::vector<std::pair<Index, Node>> node_journal_;
  std::vector<Index> touched_, listed_;
  std::vector<std::uint16_t> is_listed_;
};

}  // namespace anisotet::remeshing
