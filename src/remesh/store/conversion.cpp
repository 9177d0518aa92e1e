#include "remesh/store/conversion.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>

#include "mesh/adjacency.hpp"
#include "mesh/leading_vertices.hpp"
#include "mesh/spread/spread.hpp"
#include "remesh/result_check.hpp"
#include "remesh/store/metric_source.hpp"

namespace anisotet::remeshing {
namespace {

/// Spare capacity takes no memory, while an array that outgrows it is held twice for a moment.
constexpr std::size_t kRoomToGrow = 2;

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
  allocate(nodes.all, mesh.points.size(), kRoomToGrow * mesh.points.size());
  parallel_for(first.size(), [&](std::size_t v) {
    Node& node = nodes.all[v];
    node.point = mesh.points[v];
    node.kind = skeleton.kinds[v];
    node.removed = first[v] == std::ssize(mesh.tets);
    node.hint = std::size_t(first[v]) < own_tets(mesh) ? first[v] : kNone;
    const int region = node.removed ? 0 : mesh.regions[first[v]];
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

/// Only the owner of a vertex has seen all its elements.
void agree_on_nodes(const Halo& halo, Nodes& nodes) {
  std::vector<Index> hints;
  for (const Index v : halo.ghosts()) hints.push_back(nodes[v].hint);
  halo.combine(nodes.all, [](Node& own, const Node& ghost) { own.outer |= ghost.outer; });
  const auto further = halo.fetch_lists([&](Index v) {
    std::vector<SideMetric> sides;
    for (Index s = nodes[v].metric.next; s != kNone; s = nodes.sides[s].next)
      sides.push_back(nodes.sides[s]);
    return sides;
  });
  for (std::size_t g = 0; g < further.size(); ++g) {
    Node& ghost = nodes[halo.ghosts()[g]];
    ghost.hint = hints[g];
    ghost.metric.next = kNone;
    for (const SideMetric& side : further[g]) nodes.add_side(ghost, side);
  }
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

template <std::size_t N>
void list_labelled(const std::vector<Cell<N>>& cells, std::vector<std::array<Index, N>>& listed,
                   std::vector<int>& labels) {
  listed.clear();
  labels.clear();
  for (const Cell<N>& cell : cells) {
    listed.push_back(cell.v);
    labels.push_back(cell.label);
  }
}

template <std::size_t N>
std::vector<Cell<N>> labelled(const std::vector<std::array<Index, N>>& listed,
                              const std::vector<int>& labels) {
  std::vector<Cell<N>> cells(listed.size());
  for (std::size_t c = 0; c < cells.size(); ++c) cells[c] = {listed[c], labels[c]};
  return cells;
}

/// Evens out the ranks' parts, and gives them their ghosts.
void spread_result(const Border& border, Mesh& mesh, Skeleton& skeleton, MetricField& metric,
                   std::vector<double>* values) {
  mesh.share = nullptr;
  list_labelled(skeleton.triangles, mesh.triangles, mesh.triangle_tags);
  list_labelled(skeleton.segments, mesh.edges, mesh.edge_tags);
  mesh.required.triangles = mesh.required.edges = {};
  std::vector<Global> numbers(mesh.points.size());
  std::iota(numbers.begin(), numbers.end(), border.next_number);
  for (std::size_t b = 0; b < border.vertices.size(); ++b)
    numbers[border.vertices[b]] = border.numbers[b];
  Spreading spreading =
      spread(*border.team, {std::move(mesh), std::move(numbers)}, border.planes.get());
  if (spreading.has_strays) fail_check("a surface has come loose");
  mesh = std::move(spreading.mesh);
  skeleton = {labelled(mesh.triangles, mesh.triangle_tags), labelled(mesh.edges, mesh.edge_tags),
              spreading.delivery.at_vertices(skeleton.kinds)};
  metric = spreading.delivery.metric(metric);
  if (values) *values = spreading.delivery.at_vertices(*values);
}

/// The passes keep the vertices in such an order, and not the tetrahedra.
std::vector<Index> in_order_of_space(const WorkMesh& work) {
  const int shift = std::max<int>(8, std::bit_width(work.nodes.all.size() / 2048));
  const auto lowest = [&](std::size_t t) { return ascending(work.tets[t].v)[0]; };
  Rows blocks = group_into_few_rows(
      work.tets.size(), (work.nodes.all.size() >> shift) + 1,
      [&](std::size_t t, const auto& put) { put(lowest(t) >> shift, Index(t)); });
  parallel_tasks(blocks.size(), [&](std::size_t block) {
    const Rows rows = group_into_rows(std::size_t{1} << shift, [&](const auto& put) {
      for (const Index t : blocks[block]) put(lowest(t) - Index(block << shift), t);
    });
    std::ranges::copy(rows.items, blocks.items.begin() + blocks.offsets[block]);
  });
  return std::move(blocks.items);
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
  metric.sort_sides();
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
  allocate(work.tets, mesh.tets.size(), kRoomToGrow * mesh.tets.size());
  parallel_for(mesh.tets.size(), [&](std::size_t t) {
    work.tets[t] = {mesh.tets[t], mesh.regions[t]};
  });
  for (const Index t : mesh.required.tets) work.tets[t].refused_at = kRequiredMark;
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
  if (!mesh.share) return work;
  agree_on_nodes(vertex_halo(mesh), work.nodes);
  work.border.team = &team_of(mesh);
  work.border.ghosts = vertex_halo(mesh);
  work.border.planes = mesh.share->planes;
  return work;
}

void from_work_mesh(WorkMesh work, const Geometry& geometry, Mesh& mesh, Skeleton& skeleton,
                    MetricField& metric, std::vector<double>* values) {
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
  allocate(mesh.tets, work.frozen.tets.size() + work.tets.size());
  allocate(mesh.regions, mesh.tets.size());
  const std::vector<Index> order = in_order_of_space(work);
  parallel_for(mesh.tets.size(), [&, frozen = work.frozen.tets.size()](std::size_t t) {
    const Cell<4>& tet = t < frozen ? work.frozen.tets[t] : work.tets[order[t - frozen]];
    mesh.tets[t] = tet.v;
    mesh.regions[t] = tet.label;
  });
  skeleton.triangles = both(work.frozen.triangles, work.triangles);
  skeleton.segments = both(work.frozen.segments, work.segments);
  mesh.required.tets = parallel_select(work.frozen.tets.size(), [&](std::size_t t) {
    return work.frozen.tets[t].refused_at == kRequiredMark;
  });
  metric = metric_of(work.nodes);
  const Border border = std::move(work.border);
  work = {};
  if (border.planes) spread_result(border, mesh, skeleton, metric, values);
  list_tagged(skeleton.triangles, geometry.patches, mesh.triangles, mesh.triangle_tags,
              mesh.required.triangles);
  list_tagged(skeleton.segments, geometry.curves, mesh.edges, mesh.edge_tags, mesh.required.edges);
  const auto is_foreign = [&](const auto& cell) { return !vertex_halo(mesh).owns_cell(cell.v); };
  std::erase_if(skeleton.triangles, is_foreign);
  std::erase_if(skeleton.segments, is_foreign);
}

}  // namespace anisotet::remeshing
