#include "remesh/store/conversion.hpp"

#include <algorithm>

#include "mesh/adjacency.hpp"
#include "remesh/quality/distortion.hpp"
#include "remesh/store/metric_source.hpp"

namespace anisotet::remeshing {
namespace {

Nodes make_nodes(const Mesh& mesh, const Skeleton& skeleton, const MetricField& metric) {
  Nodes nodes;
  nodes.all.resize(mesh.points.size());
  for (Index t = 0; t < std::ssize(mesh.tets); ++t) {
    const int region = mesh.regions[t];
    for (const Index v : mesh.tets[t]) {
      Node& node = nodes[v];
      if (node.hint != kNone && nodes.metric(v, region).region == region) continue;
      const SideMetric side = side_metric(metric.at(v, region), region);
      if (node.hint != kNone) {
        nodes.add_side(node, side);
        continue;
      }
      node.metric = side;
      node.hint = t;
    }
  }
  for (Index v = 0; v < nodes.size(); ++v) {
    nodes[v].point = mesh.points[v];
    nodes[v].kind = skeleton.kinds[v];
    nodes[v].removed = nodes[v].hint == kNone;
    if (nodes[v].removed) nodes[v].metric = side_metric(isotropic(1), 0);
  }
  for (const Index v : mesh.required.points) nodes[v].required = true;
  return nodes;
}

/// Moves the cells that no working tetrahedron has to the frozen ones.
template <std::size_t N>
void set_aside(std::vector<Cell<N>>& cells, std::vector<Cell<N>>& frozen, const Mesh& mesh,
               const Rows& balls, const std::vector<bool>& frozen_tets) {
  const auto is_working = [&](const Cell<N>& cell) {
    return first_tet_with(mesh, balls, cell.v, [&](Index t) { return !frozen_tets[t]; }) != kNone;
  };
  const auto idle = std::stable_partition(cells.begin(), cells.end(), is_working);
  frozen.assign(idle, cells.end());
  cells.erase(idle, cells.end());
}

template <std::size_t N>
std::vector<Cell<N>> both(std::vector<Cell<N>> first, const std::vector<Cell<N>>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// Lists the cells of the features that the input listed.
template <std::size_t N>
void list_tagged(const std::vector<Cell<N>>& cells, const std::vector<Feature>& features,
                 std::vector<std::array<Index, N>>& listed, std::vector<int>& tags,
                 std::vector<Index>& required) {
  listed.clear();
  tags.clear();
  required.clear();
  for (const Cell<N>& cell : cells) {
    const Feature& feature = features[cell.label];
    if (!feature.tag) continue;
    if (feature.required) required.push_back(static_cast<Index>(listed.size()));
    listed.push_back(cell.v);
    tags.push_back(*feature.tag);
  }
}

MetricField metric_of(const Nodes& nodes) {
  MetricField metric;
  metric.at_vertex.reserve(nodes.size());
  for (Index v = 0; v < nodes.size(); ++v) {
    metric.at_vertex.push_back(nodes[v].metric.tensor);
    for (Index s = nodes[v].metric.next; s != kNone; s = nodes.sides[s].next) {
      metric.sides.push_back({v, nodes.sides[s].region, nodes.sides[s].tensor});
    }
  }
  std::ranges::sort(metric.sides, {}, [](const auto& s) { return std::pair{s.vertex, s.region}; });
  return metric;
}

}  // namespace

WorkMesh to_work_mesh(const Mesh& mesh, const Skeleton& skeleton, const Geometry& geometry,
                      const std::vector<bool>& frozen, const MetricField& metric) {
  WorkMesh work;
  work.nodes = make_nodes(mesh, skeleton, metric);
  for (const Cell<3>& triangle : skeleton.triangles) {
    for (const Index v : triangle.v) work.nodes[v].outer |= geometry.patches[triangle.label].outer;
  }
  work.tets.reserve(mesh.tets.size());
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    (frozen[t] ? work.frozen.tets : work.tets).push_back({mesh.tets[t], mesh.regions[t]});
  }
  measure(work, {});
  work.triangles = skeleton.triangles;
  work.segments = skeleton.segments;
  if (!work.frozen.tets.empty()) {
    const Rows balls = elements_at_vertices(mesh.tets, mesh.points.size());
    set_aside(work.triangles, work.frozen.triangles, mesh, balls, frozen);
    set_aside(work.segments, work.frozen.segments, mesh, balls, frozen);
  }
  return work;
}

void from_work_mesh(const WorkMesh& work, const Geometry& geometry, Mesh& mesh, Skeleton& skeleton,
                    MetricField& metric) {
  const Index count = work.nodes.size();
  mesh.points = std::vector<Vec3>(count);
  skeleton.kinds.resize(count);
  mesh.required.points.clear();
  for (Index v = 0; v < count; ++v) {
    mesh.points[v] = work.nodes[v].point;
    skeleton.kinds[v] = work.nodes[v].kind;
    if (work.nodes[v].required) mesh.required.points.push_back(v);
  }
  mesh.tets = std::vector<Tet>();
  mesh.regions = std::vector<int>();
  mesh.tets.reserve(work.element_count());
  mesh.regions.reserve(work.element_count());
  for (const auto* tets : {&work.frozen.tets, &work.tets}) {
    for (const Cell<4>& tet : *tets) {
      mesh.tets.push_back(tet.v);
      mesh.regions.push_back(tet.label);
    }
  }
  skeleton.triangles = both(work.frozen.triangles, work.triangles);
  skeleton.segments = both(work.frozen.segments, work.segments);
  list_tagged(skeleton.triangles, geometry.patches, mesh.triangles, mesh.triangle_tags,
              mesh.required.triangles);
  list_tagged(skeleton.segments, geometry.curves, mesh.edges, mesh.edge_tags, mesh.required.edges);
  metric = metric_of(work.nodes);
}

}  // namespace anisotet::remeshing
