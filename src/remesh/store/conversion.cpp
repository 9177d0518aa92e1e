#include "remesh/store/conversion.hpp"

#include <algorithm>
#include <atomic>

#include "mesh/adjacency.hpp"
#include "remesh/store/metric_source.hpp"

namespace anisotet::remeshing {
namespace {

/// For each vertex its first tetrahedron, or one past the last.
std::vector<Index> first_tets(const Mesh& mesh) {
  std::vector<Index> first(mesh.points.size(), Index(mesh.tets.size()));
  parallel_for(mesh.tets.size(), [&](std::size_t t) {
    for (const Index v : mesh.tets[t]) {
      const std::atomic_ref lowest(first[v]);
      Index known = lowest.load(std::memory_order_relaxed);
      while (Index(t) < known &&
             !lowest.compare_exchange_weak(known, Index(t), std::memory_order_relaxed)) {
      }
    }
  });
  return first;
}

Nodes make_nodes(const Mesh& mesh, const Skeleton& skeleton, const MetricField& metric) {
  const std::vector<Index> first = first_tets(mesh);
  Nodes nodes;
  allocate(nodes.all, mesh.points.size(), mesh.points.size() / 8);
  parallel_for(first.size(), [&](std::size_t v) {
    Node& node = nodes.all[v];
    node.point = mesh.points[v];
    node.kind = skeleton.kinds[v];
    node.removed = first[v] == std::ssize(mesh.tets);
    node.hint = node.removed ? kNone : first[v];
    const int region = node.removed ? 0 : mesh.regions[node.hint];
    node.metric = side_metric(node.removed ? isotropic(1) : metric.at(Index(v), region), region);
  });
  using Side = std::pair<Index, int>;
  const auto further =
      parallel_collect<Side>(mesh.tets.size(), [&](std::vector<Side>& sides, std::size_t t) {
        for (const Index v : mesh.tets[t]) {
          if (skeleton.kinds[v] != Kind::volume && nodes[v].metric.region != mesh.regions[t])
            sides.emplace_back(v, mesh.regions[t]);
        }
      });
  for (const auto& [v, region] : further) {
    if (nodes.metric(v, region).region != region)
      nodes.add_side(nodes[v], side_metric(metric.at(v, region), region));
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
  allocate(metric.at_vertex, nodes.all.size());
  metric.sides =
      parallel_collect<MetricField::Side>(nodes.all.size(), [&](auto& sides, std::size_t v) {
        const SideMetric& first = nodes.all[v].metric;
        metric.at_vertex[v] = first.tensor;
        for (Index s = first.next; s != kNone; s = nodes.sides[s].next) {
          if (nodes.sides[s].tensor != first.tensor)
            sides.push_back({Index(v), nodes.sides[s].region, nodes.sides[s].tensor});
        }
      });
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
  allocate(work.tets, mesh.tets.size(), mesh.tets.size() / 8);
  parallel_for(mesh.tets.size(), [&](std::size_t t) {
    work.tets[t] = {mesh.tets[t], mesh.regions[t]};
  });
  work.frozen.tets = parallel_collect<Cell<4>>(frozen.size(), [&](auto& found, std::size_t t) {
    if (!frozen[t]) return;
    found.push_back(work.tets[t]);
    work.tets[t].v[0] = kNone;
  });
  work.triangles = skeleton.triangles;
  work.segments = skeleton.segments;
  if (!work.frozen.tets.empty()) {
    std::erase_if(work.tets, [](const Cell<4>& tet) { return tet.v[0] == kNone; });
    for (const auto* tets : {&work.frozen.tets, &work.tets}) {
      for (const Cell<4>& tet : *tets) {
        for (const Index v : tet.v) work.nodes[v].inert = tets != &work.tets;
      }
    }
    const Rows balls = elements_at_vertices(mesh.tets, mesh.points.size());
    set_aside(work.triangles, work.frozen.triangles, mesh, balls, frozen);
    set_aside(work.segments, work.frozen.segments, mesh, balls, frozen);
  }
  return work;
}

void from_work_mesh(const WorkMesh& work, const Geometry& geometry, Mesh& mesh, Skeleton& skeleton,
                    MetricField& metric) {
  const Index count = work.nodes.size();
  allocate(mesh.points, count);
  skeleton.kinds.resize(count);
  mesh.required.points =
      parallel_collect<Index>(count, [&](std::vector<Index>& required, std::size_t v) {
        const Node& node = work.nodes.all[v];
        mesh.points[v] = node.point;
        skeleton.kinds[v] = node.kind;
        if (node.required) required.push_back(Index(v));
      });
  allocate(mesh.tets, work.element_count());
  allocate(mesh.regions, work.element_count());
  parallel_for(mesh.tets.size(), [&, frozen = work.frozen.tets.size()](std::size_t t) {
    const Cell<4>& tet = t < frozen ? work.frozen.tets[t] : work.tets[t - frozen];
    mesh.tets[t] = tet.v;
    mesh.regions[t] = tet.label;
  });
  skeleton.triangles = both(work.frozen.triangles, work.triangles);
  skeleton.segments = both(work.frozen.segments, work.segments);
  list_tagged(skeleton.triangles, geometry.patches, mesh.triangles, mesh.triangle_tags,
              mesh.required.triangles);
  list_tagged(skeleton.segments, geometry.curves, mesh.edges, mesh.edge_tags, mesh.required.edges);
  metric = metric_of(work.nodes);
}

}  // namespace anisotet::remeshing
