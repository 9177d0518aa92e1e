#include "curving/curve.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "curving/even_out.hpp"
#include "curving/gaps.hpp"
#include "curving/hierarchy.hpp"
#include "curving/jacobian.hpp"
#include "mesh/share.hpp"
#include "space/nodal.hpp"

namespace anisotet {
namespace {

/// A valid element's Jacobian is nowhere below this share of its largest.
constexpr double kLeastJacobianShare = 0.01;
/// Around one that is not valid, the lifts keep these shares in turn, and after the last none.
constexpr std::array kLiftsKept{0.95, 0.9, 0.85, 0.8, 0.7, 0.6, 0.5, 0.5};
/// A lift below this share of its edge is rounding.
constexpr double kLeastLift = 1e-11;

/// The way from a point to a locus. Zero if that is rounding, or too far to be the right place.
Vec3 way_to(const Locus& locus, const Vec3& p, double length) {
  const Vec3 way = project(locus, p).value_or(p) - p;
  return norm(way) > kLeastLift * length + 1e-14 * norm(p) && norm(way) < length ? way : Vec3{};
}

/// Zero but for those that the remesher has had to leave on a chord.
std::vector<Vec3> vertex_lifts(const Mesh& mesh, const TrueSurface& surface,
                               const std::vector<ListedEdge>& edges) {
  const Rows edges_at = group_into_rows(mesh.points.size(), [&](const auto& put) {
    for (Index e = 0; e < std::ssize(edges); ++e) {
      for (const Index v : edges[e].ends) put(v, e);
    }
  });
  std::vector<Vec3> lifts(mesh.points.size());
  const auto lift = [&](std::size_t v) {
    if (std::ranges::all_of(edges_at[v], [&](Index e) { return edges[e].locus.empty(); })) return;
    const bool is_on_line =
        !std::ranges::all_of(edges_at[v], [&](Index e) { return edges[e].is_inner; });
    Locus locus;
    double longest = 0;
    for (const Index e : edges_at[v]) {
      const ListedEdge& edge = edges[e];
      longest = std::max(longest, norm(mesh.points[edge.ends[0]] - mesh.points[edge.ends[1]]));
      if (is_on_line ? edge.is_inner : !locus.empty()) continue;
      locus.insert(locus.end(), edge.locus.begin(), edge.locus.end());
      for (const Index t : {edge.triangle, edge.other}) {
        if (edge.locus.empty() && t != kNone && !surface.sheet_of(mesh.triangle_tags[t]))
          locus.push_back(
              plane_sheet(mesh.points[v], area_vector(corners(mesh, mesh.triangles[t]))));
      }
    }
    lifts[v] = way_to(locus, mesh.points[v], longest);
  };
  parallel_for(lifts.size(), lift, kCostlyBlockSize);
  vertex_halo(mesh).refresh(lifts);
  return lifts;
}

/// Lifts the nodes of the curved edges, for lifts that are right at the vertices.
void lift_edges(const Mesh& mesh, const Space& space, const std::vector<ListedEdge>& edges,
                std::vector<Vec3>& lifts) {
  const Basis& basis = basis_of(3, space.order());
  const auto lift = [&](std::size_t e) {
    const ListedEdge& edge = edges[e];
    if (edge.locus.empty()) return;
    const LocalNodes nodes = space.of_triangle(mesh, edge.triangle);
    const auto lifted = [&](int k) { return mesh.points[nodes[k % 3]] + lifts[nodes[k % 3]]; };
    const Vec3 from = lifted(edge.side), chord = lifted(edge.side + 1) - from;
    for (int i = 3; i < nodes.count; ++i) {
      const std::array<double, 4> at = node_place(basis, i);
      if (at[(edge.side + 2) % 3] == 0)
        lifts[nodes[i]] =
            way_to(edge.locus, from + at[(edge.side + 1) % 3] * chord, norm(chord) / 2);
    }
  };
  parallel_for(edges.size(), lift, kCostlyBlockSize);
}

QuadraticShape quadratic_shape(const Mesh& mesh, const TrueSurface& surface,
                               const std::vector<ListedEdge>& edges) {
  QuadraticShape shape{Space(mesh, {}, 2), {}, vertex_lifts(mesh, surface, edges), {}};
  shape.halo = shape.space.halo(mesh, 0);
  shape.lifts.resize(shape.space.size(mesh));
  lift_edges(mesh, shape.space, edges, shape.lifts);
  shape.halo.refresh(shape.lifts);

  shape.freedom.resize(mesh.points.size());
  shape.freedom.resize(shape.lifts.size(), Vec3{});
  shape.guides.resize(shape.lifts.size());
  for (const ListedEdge& edge : edges) {
    const Index node = shape.space.of_triangle(
        mesh, edge.triangle)[basis_of(3, 2).raised(edge.side, (edge.side + 1) % 3)];
    shape.freedom[node] = normalized(area_vector(corners(mesh, mesh.triangles[edge.triangle])));
    if (!edge.locus.empty()) shape.guides[node] = &edge.locus;
    if (!edge.is_inner || !edge.locus.empty()) shape.freedom[node].reset();
  }
  for (std::size_t e = 0; e < mesh.edges.size(); ++e) {
    for (const Index node : shape.space.of_edge(mesh, e)) shape.freedom[node].reset();
  }
  even_out_jacobians(mesh, shape);
  return shape;
}

/// The lifts of all nodes of one order.
class LiftedNodes {
 public:
  LiftedNodes(const Mesh& mesh, const QuadraticShape& quadratic, int order)
      : mesh_(mesh),
        space_(mesh, {}, order),
        halo_(space_.halo(mesh, 0)),
        of_tets_(basis_of(4, order)),
        of_triangles_(basis_of(3, order)),
        lifts_(space_.size(mesh)) {
    const Basis& basis = basis_of(4, order);
    std::copy_n(quadratic.lifts.begin(), mesh.points.size(), lifts_.begin());
    for (int i = 4; i < basis.size(); ++i) {
      const std::array<double, 4> at = node_place(basis, i);
      if (std::ranges::count(at, 0) != 2) continue;
      const int a = basis.factors(i)[0], b = basis.factors(i)[order - 1],
                middle = basis_of(4, 2).raised(a, b);
      for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
        const Vec3& bulge = quadratic.lifts[quadratic.space.of_tet(mesh, t)[middle]];
        if (bulge != Vec3{}) lifts_[space_.of_tet(mesh, t)[i]] = 4 * at[a] * at[b] * bulge;
      }
    }
  }

  void lift_onto(const TrueSurface& surface, const std::vector<ListedEdge>& edges) {
    lift_edges(mesh_, space_, edges, lifts_);
    halo_.refresh(lifts_);
    const Basis& basis = basis_of(3, space_.order());
    const auto lift_face = [&](std::size_t t) {
      const Sheet* sheet = surface.sheet_of(mesh_.triangle_tags[t]);
      if (!sheet) return;
      const LocalNodes nodes = space_.of_triangle(mesh_, t);
      const std::vector<Vec3> of_rim = lifts_at(nodes);
      const auto p = corners(mesh_, mesh_.triangles[t]);
      for (int i = 3; i < nodes.count; ++i) {
        const std::array<double, 4> at = node_place(basis, i);
        if (std::ranges::count(at, 0) == 1)
          lifts_[nodes[i]] = way_to({*sheet}, point_at(p, at) + of_triangles_.shift(i, of_rim),
                                    norm(p[1] - p[0]) + norm(p[2] - p[0]));
      }
    };
    parallel_for(mesh_.triangles.size(), lift_face, kCostlyBlockSize);
    halo_.refresh(lifts_);
  }

  /// It ends, since straight elements are valid.
  void lower_until_valid() {
    std::vector<std::uint8_t> is_changed(lifts_.size(), 1);
    std::vector<std::size_t> lowerings(lifts_.size());
    while (halo_.team().any(std::ranges::count(is_changed, 1) > 0)) {
      std::vector<std::uint8_t> is_too_high(lifts_.size());
      const auto check = [&](std::size_t t) {
        const LocalNodes nodes = space_.of_tet(mesh_, t);
        if (std::ranges::none_of(nodes, [&](Index node) { return is_changed[node]; }) ||
            !is_curved(nodes) ||
            least_jacobian_share(corners(mesh_, mesh_.tets[t]), offsets_at(of_tets_, nodes),
                                 space_.order()) > kLeastJacobianShare)
          return;
        for (const Index node : nodes) {
          if (lifts_[node] != Vec3{}) raise_flag(is_too_high[node]);
        }
      };
      parallel_for(own_tets(mesh_), check, kCostlyBlockSize / 4);
      halo_.unite(is_too_high);
      for (std::size_t node = 0; node < lifts_.size(); ++node) {
        if (!is_too_high[node]) continue;
        const std::size_t before = lowerings[node]++;
        lifts_[node] = before < kLiftsKept.size() ? kLiftsKept[before] * lifts_[node] : Vec3{};
      }
      is_changed = std::move(is_too_high);
    }
  }

  void write_into(Curving& curving) const {
    const auto add = [&](const Hierarchy& hierarchy, const LocalNodes& nodes,
                         std::vector<Index>& firsts) {
      firsts.push_back(is_curved(nodes) ? Index(curving.offsets.size()) : kNone);
      if (firsts.back() != kNone)
        std::ranges::copy(offsets_at(hierarchy, nodes), std::back_inserter(curving.offsets));
    };
    for (std::size_t t = 0; t < mesh_.tets.size(); ++t)
      add(of_tets_, space_.of_tet(mesh_, t), curving.of_tets);
    for (std::size_t t = 0; t < mesh_.triangles.size(); ++t)
      add(of_triangles_, space_.of_triangle(mesh_, t), curving.of_triangles);
  }

 private:
  bool is_curved(const LocalNodes& nodes) const {
    return std::ranges::any_of(nodes, [&](Index node) { return lifts_[node] != Vec3{}; });
  }
  std::vector<Vec3> lifts_at(const LocalNodes& nodes) const {
    std::vector<Vec3> own(nodes.count);
    std::ranges::transform(nodes, own.begin(), [&](Index node) { return lifts_[node]; });
    return own;
  }
  std::vector<Vec3> offsets_at(const Hierarchy& hierarchy, const LocalNodes& nodes) const {
    const std::vector<Vec3> own = lifts_at(nodes);
    std::vector<Vec3> offsets(nodes.count);
    for (int i = 0; i < nodes.count; ++i) offsets[i] = hierarchy.coefficient(i, own);
    return offsets;
  }

  const Mesh& mesh_;
  Space space_;
  Halo halo_;
  Hierarchy of_tets_, of_triangles_;
  std::vector<Vec3> lifts_;
};

}  // namespace

std::shared_ptr<const Curving> curve_elements(const Mesh& mesh, const TrueSurface& surface,
                                              int order) {
  const std::vector<ListedEdge> edges = listed_edges(mesh, surface);
  auto curving = std::make_shared<Curving>(Curving{order});
  if (order > 1) {
    LiftedNodes nodes(mesh, quadratic_shape(mesh, surface, edges), order);
    nodes.lift_onto(surface, edges);
    nodes.lower_until_valid();
    nodes.write_into(*curving);
  }
  measure_gaps(mesh, surface, edges, *curving);
  return curving;
}

}  // namespace anisotet
