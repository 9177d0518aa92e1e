// Crouzeix and Raviart's elements have one unknown on each face. Where D is constant and there is
// no source, their flux is conserved: it is that of Raviart and Thomas (Marini, 1985). A fracture
// has the same elements in 2D, on its edges, and takes what the rock brings to each triangle as an
// even source.
#include "estimate/conserved_flux.hpp"

#include "algebra/solver.hpp"
#include "core/parallel.hpp"
#include "discrete/system.hpp"
#include "estimate/flux_curls.hpp"
#include "mesh/edge_weights.hpp"
#include "model/terms.hpp"
#include "space/entities.hpp"

namespace anisotet {
namespace {

/// What an unfinished solve leaves unconserved lowers the limit. It may do so by this share.
constexpr double kLeakShare = 1e-4;
constexpr int kMostFluxIterations = 5000;

/// The unknowns are the faces, and then the edges.
class FaceSystem {
 public:
  FaceSystem(const Mesh& mesh, const Problem& problem, const Solution& solution)
      : mesh_(mesh),
        problem_(problem),
        diffusions_(mesh, problem),
        balls_(elements_at_vertices(mesh.tets, mesh.points.size())),
        entities_(number_entities(mesh, problem.barriers(), balls_, true)),
        triangle_tets_(tets_of_triangles(mesh, problem.barriers(), balls_)),
        x(entities_.face_count + entities_.edge_count),
        is_given(x.size()) {
    start_from(solution.u);
    for (std::size_t t = 0; t < mesh.triangles.size(); ++t) add_triangle(t);
    for (std::size_t e = 0; e < mesh.edges.size(); ++e) add_line(e);
    halo = find_halo();
    halo.refresh(x);
    halo.refresh(is_given);
    data =
        halo.team().merged(data, [](ValueRange& all, const ValueRange& more) { all.merge(more); });
  }

  Laplacian matrix() const {
    const Rows tets_at = elements_at_vertices(entities_.faces, x.size());
    const Rows links_at = elements_at_vertices(ends_, x.size());
    Laplacian whole = build_laplacian(x.size(), [&](std::size_t own, RowTerms& row) {
      for (const Index t : tets_at[own]) {
        const auto weights = edge_weights(corners(mesh_, mesh_.tets[t]), diffusions_(t));
        for (int k = 0; k < 6; ++k) {
          // A face's function is one less three times the hat of the opposite vertex.
          const auto [low, high] =
              std::minmax(entities_.faces[t][kTetEdges[k][0]], entities_.faces[t][kTetEdges[k][1]]);
          if (low == Index(own)) row.add(high, 9 * weights[k]);
        }
      }
      for (const Index k : links_at[own]) row.add(std::ranges::max(ends_[k]), weights_[k]);
      return 0.0;
    });
    keep_own_couplings(whole, halo, x.size());
    return whole;
  }

  /// Linear functions are among those of the faces, and give the iteration its coarse level.
  Interpolation from_linear(const Grouping& unknowns) const {
    constexpr int kSlots = 6;  // Two for each vertex of a face, three for each of an edge.
    std::vector<Index> parents(kSlots * unknowns.count), coarse(mesh_.points.size());
    for_each_unknown([&](Index i, std::span<const Index> vertices) {
      for (const Index v : vertices) coarse[v] = is_given[i] ? kNone : coarse[v];
    });
    vertex_halo(mesh_).refresh(coarse);
    Index count = 0;
    for (std::size_t v = 0; v < coarse.size(); ++v) {
      coarse[v] = coarse[v] == kNone || balls_[v].empty() ? kNone : count++;
    }
    for_each_unknown([&](Index i, std::span<const Index> vertices) {
      for (std::size_t k = 0; k < kSlots && unknowns.group[i] != kNone; ++k) {
        parents[std::size_t{kSlots} * unknowns.group[i] + k] =
            coarse[vertices[k % vertices.size()]];
      }
    });
    return {std::move(parents), kSlots, std::size_t(count),
            vertex_halo(mesh_).of_groups(coarse, count)};
  }

  /// That of x. `u` has the given values.
  ConstantFlux flux(const std::vector<double>& u) const {
    ConstantFlux made{entities_, halo, is_given, std::vector<Vec3>(mesh_.tets.size())};
    parallel_for(mesh_.tets.size(), [&](std::size_t t) {
      const Tet &tet = mesh_.tets[t], &faces = entities_.faces[t];
      const auto hats = barycentric_gradients(corners(mesh_, tet));
      for (int k = 1; k < 4; ++k)
        made.misfits[t] += (u[tet[k]] - u[tet[0]] + 3 * (x[faces[k]] - x[faces[0]])) * hats[k];
    });
    return made;
  }

 private:
  /// Calls visit(unknown, its vertices), once for each tetrahedron that has it.
  template <class Visit>
  void for_each_unknown(const Visit& visit) const {
    for (std::size_t t = 0; t < mesh_.tets.size(); ++t) {
      const Tet& tet = mesh_.tets[t];
      for (int k = 0; k < 4; ++k) visit(entities_.faces[t][k], face_of(tet, k));
      for (int k = 0; k < 6; ++k) {
        visit(entities_.face_count + entities_.edges[t][k],
              Edge{tet[kTetEdges[k][0]], tet[kTetEdges[k][1]]});
      }
    }
  }

  Halo find_halo() const {
    const Halo& vertices = vertex_halo(mesh_);
    return halo_on_tets(
        mesh_, x.size(), 10,
        [&](std::size_t t, int k) {
          return k < 4 ? entities_.faces[t][k] : entities_.face_count + entities_.edges[t][k - 4];
        },
        [&](std::size_t t, int k) {
          const Tet& tet = mesh_.tets[t];
          return k < 4
                     ? vertices.owner_of(face_of(tet, k))
                     : vertices.owner_of(Edge{tet[kTetEdges[k - 4][0]], tet[kTetEdges[k - 4][1]]});
        });
  }

  Index face_unknown(std::size_t triangle) const {
    const Index t = triangle_tets_[triangle];
    return entities_.faces[t][face_with(mesh_.tets[t], mesh_.triangles[triangle])];
  }
  Index edge_unknown(Index t, const Edge& edge) const {
    return entities_.face_count + entities_.edges[t][edge_with(mesh_.tets[t], edge)];
  }
  void link(Index a, Index b, double weight) {
    ends_.push_back({a, b});
    weights_.push_back(weight);
  }
  void give(Index unknown, double value) {
    x[unknown] = value;
    is_given[unknown] = true;
    data.note(value);
  }

  void start_from(const std::vector<double>& u) {
    for_each_unknown([&](Index i, std::span<const Index> vertices) {
      x[i] = 0;
      for (const Index v : vertices) x[i] += u[v] / double(vertices.size());
    });
  }

  void add_triangle(std::size_t t) {
    const Surface& surface = surface_of(mesh_, problem_, t);
    const Triangle& triangle = mesh_.triangles[t];
    const auto p = corners(mesh_, triangle);
    const double area = norm(area_vector(p));
    const Index face = face_unknown(t);
    std::array<Index, 3> edges{};  // Each opposite its corner.
    std::array<Vec3, 3> sides;
    double squares = 0;
    for (int k = 0; k < 3; ++k) {
      const int a = (k + 1) % 3, b = (k + 2) % 3;
      edges[k] = edge_unknown(triangle_tets_[t], {triangle[a], triangle[b]});
      sides[k] = p[b] - p[a];
      squares += dot(sides[k], sides[k]);
      if (surface.kind != Surface::Kind::value) continue;
      give(edges[k], surface.value(p[a] + 0.5 * sides[k]));
      data.note(surface.value(p[k]));
    }
    if (surface.kind == Surface::Kind::value) give(face, surface.value(centroid(p)));
    is_back_ = !is_back_ && t > 0 && surface_of(mesh_, problem_, t - 1).transmissibility;
    if (is_back_) link(face, face_unknown(t - 1), surface.transmissibility.value_or(0) * area);

    const double conductance = surface.triangle_conductance();
    if (conductance == 0) return;
    // An even source costs the energy of a conductor from the face to the mean of its edges.
    const double to_edges = 144 * area * conductance / squares;
    for (int a = 0, b = 2; a < 3; b = a++) {
      link(face, edges[a], to_edges / 3);
      link(edges[a], edges[b], -conductance * dot(sides[a], sides[b]) / area - to_edges / 9);
    }
  }

  void add_line(std::size_t e) {
    const auto line = problem_.lines.find(mesh_.edge_tags[e]);
    if (line == problem_.lines.end()) return;
    const double value = line->second.value(centroid(corners(mesh_, mesh_.edges[e])));
    for (const Index t : tets_with(mesh_, balls_, mesh_.edges[e])) {
      give(edge_unknown(t, mesh_.edges[e]), value);
    }
  }

  const Mesh& mesh_;
  const Problem& problem_;
  MeanDiffusion diffusions_;
  Rows balls_;
  Entities entities_;
  std::vector<Index> triangle_tets_;
  std::vector<Edge> ends_;
  std::vector<double> weights_;
  bool is_back_ = false;

 public:
  std::vector<double> x;
  std::vector<std::uint8_t> is_given;
  Halo halo;
  ValueRange data;
};

/// Improves x until its flux is nearly conserved, or for as long as is reasonable.
void conserve(const Laplacian& matrix, const Grouping& unknowns, Interpolation from_linear,
              double allowed_leak, const Progress& progress, std::vector<double>& x) {
  std::vector<double> residual(unknowns.count);
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (unknowns.group[i] != kNone) residual[unknowns.group[i]] = -matrix.row_times(i, x);
  }
  unknowns.halo.collect(residual);
  const LinearSystem equations{contract(matrix, unknowns), std::move(from_linear)};
  SolverContext context{.max_iterations = kMostFluxIterations};
  context.progress = [&](std::string_view, double done) { notify(progress, "bracket", done); };
  const auto change =
      LinearSolver(equations, context)
          .solve(std::move(residual),
                 {.error = kInfinity, .residual_sum = allowed_leak, .must_converge = false});
  for (std::size_t i = 0; change && i < x.size(); ++i) {
    if (unknowns.group[i] != kNone) x[i] += (*change)[unknowns.group[i]];
  }
}

}  // namespace

double energy_from_below(const Mesh& mesh, const Problem& problem, const Solution& solution,
                         double energy, const Progress& progress) {
  FaceSystem faces(mesh, problem, solution);
  const Laplacian matrix = faces.matrix();
  std::vector<double>& x = faces.x;
  const auto [lowest, highest] = faces.data;
  if (!(energy > 0 && highest > lowest)) return 0;
  Grouping unknowns{std::vector<Index>(x.size(), kNone)};
  std::vector<std::uint8_t> is_coupled(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) is_coupled[i] = !matrix.graph[i].empty();
  faces.halo.unite(is_coupled);
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (!faces.is_given[i] && is_coupled[i])
      unknowns.group[i] = static_cast<Index>(unknowns.count++);
  }
  unknowns.halo = faces.halo.of_groups(unknowns.group, unknowns.count);
  conserve(matrix, unknowns, faces.from_linear(unknowns), kLeakShare * energy / (highest - lowest),
           progress, x);

  // The flux does this work on the exact solution, less what its leaks could take: the exact
  // solution lies between the given values. Cauchy and Schwarz turn that work into a limit.
  const double own = faces.halo.team().sum(parallel_sum(x.size(), [&](std::size_t i) {
    double sum = 0;
    matrix.for_row(i, [&](Index j, double w) { sum += w * (x[i] - x[j]) * (x[i] - x[j]) / 2; });
    return sum;
  }));
  std::vector<double> outflow(x.size());
  multiply(matrix, x, outflow);
  const double leaks =
      sum_over(faces.halo, x.size(), [&, low = lowest, high = highest](std::size_t i) {
        if (unknowns.group[i] == kNone) return 0.0;
        return std::abs(outflow[i]) * std::max(x[i] - low, high - x[i]);
      });
  const double limit = own > leaks ? (own - leaks) * (own - leaks) / own : 0;
  if (energy - limit <= 4 * kLeakShare * energy) return limit;
  return std::max(
      limit,
      own - 2 * leaks + gain_from_curls(mesh, problem, faces.flux(solution.u), energy - limit));
}

}  // namespace anisotet
