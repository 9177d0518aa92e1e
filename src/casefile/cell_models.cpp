#include "casefile/cell_models.hpp"

#include <fmt/format.h>

#include "adapt/adaptive_mesh.hpp"
#include "core/disjoint_sets.hpp"
#include "core/format.hpp"
#include "core/memory.hpp"
#include "geometry/model_shape.hpp"
#include "mesh/adjacency.hpp"
#include "mesh/cut_mesh.hpp"
#include "mesh/keep_vertices.hpp"
#include "mesh/tet_finder.hpp"
#include "wells/drain_points.hpp"

namespace anisotet {

namespace {

/// For each listed triangle, a tetrahedron that has it.
std::vector<Index> tets_behind_faces(const Mesh& mesh) {
  const Rows balls = tets_at_listed(mesh, mesh.triangles);
  std::vector<Index> behind(mesh.triangles.size());
  std::ranges::transform(mesh.triangles, behind.begin(),
                         [&](const Triangle& face) { return find_face(mesh, balls, face).tet; });
  return behind;
}

/// For each tetrahedron, a number that it shares with all that flow can reach from it.
std::vector<Index> parts_of_tets(const Mesh& mesh, const Problem& problem) {
  std::vector<int> seals;
  for (const auto& [tag, surface] : problem.surfaces) {
    if (surface.transmissibility == 0 && surface.law.contact.is_zero()) seals.push_back(tag);
  }
  const std::optional<CutMesh> cut = cut_mesh(mesh, seals, false);
  const Mesh& parted = cut ? cut->mesh : mesh;
  DisjointSets sets(parted.points.size());
  for (const Tet& tet : parted.tets) {
    for (const Index v : tet) sets.join(tet[0], v);
  }
  if (is_periodic(problem.periodic)) {
    const std::vector<Index> behind = tets_behind_faces(mesh);
    for (const FacePair& pair : opposite_faces(mesh, {mesh, problem.periodic}))
      sets.join(parted.tets[behind[pair.near]][0], parted.tets[behind[pair.far]][0]);
  }
  std::vector<Index> parts(mesh.tets.size());
  std::ranges::transform(parted.tets, parts.begin(),
                         [&](const Tet& tet) { return sets.find(tet[0]); });
  return parts;
}

/// A large mesh in which most faces need not stay is made coarser before anything is solved on it.
void merge_like_cells(const SurfaceOptions& surfaces, Mesh& mesh) {
  constexpr std::size_t kFewestToMerge = 300'000, kElementsPerKeptFace = 8;
  constexpr double kCellsPerElement = 4;
  if (mesh.tets.size() < kFewestToMerge ||
      kElementsPerKeptFace * shape_faces(mesh).size() > mesh.tets.size())
    return;
  const Vec3 size = kCellsPerElement * usual_extent(mesh);
  MetricField metric{
      std::vector(mesh.points.size(),
                  diagonal(1 / (size.x * size.x), 1 / (size.y * size.y), 1 / (size.z * size.z))),
      {}};
  Remesher remesher(std::move(mesh), surfaces);
  remesher.adapt(metric);
  mesh = std::move(remesher).mesh();
}

}  // namespace

bool connects(const Mesh& mesh, const Problem& problem, const std::set<int>& from,
              const std::set<int>& to) {
  const std::vector<Index> parts = parts_of_tets(mesh, problem);
  const std::vector<Index> behind = tets_behind_faces(mesh);
  std::map<Index, unsigned> touches;
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
    const unsigned own = (from.contains(mesh.triangle_tags[f]) ? 1 : 0) |
                         (to.contains(mesh.triangle_tags[f]) ? 2 : 0);
    if (own != 0 && (touches[parts[behind[f]]] |= own) == 3) return true;
  }
  return false;
}

void leave_out_unreached(const Problem& problem, Mesh& mesh, std::vector<std::string>& warnings) {
  if (problem.traits_of_regions().may_fix_level || mesh.share) return;
  const std::vector<Index> parts = parts_of_tets(mesh, problem);
  const std::set<Index> roots(parts.begin(), parts.end());
  if (roots.size() == 1) return;

  std::set<Index> reached;
  const std::vector<Index> behind = tets_behind_faces(mesh);
  const Rows balls = tets_at_listed(mesh, {}, mesh.edges);
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
    const Surface& surface = surface_of(mesh, problem, f);
    if (surface.sets_value() || surface.fixes_level() || !surface.law.source.is_zero())
      reached.insert(parts[behind[f]]);
  }
  for (std::size_t e = 0; e < mesh.edges.size(); ++e) {
    if (problem.lines.contains(mesh.edge_tags[e]))
      reached.insert(parts[first_tet_with(mesh, balls, mesh.edges[e])]);
  }
  for (const DrainedElement& own : drained_elements(mesh, problem)) {
    const bool is_tet = corners_of(problem.drains.at(own.drain)) == 4;
    reached.insert(parts[is_tet ? own.element : behind[own.element]]);
  }
  if (reached.empty() || reached.size() == roots.size()) return;

  std::vector<Index> kept;
  double whole = 0, lost = 0;
  Vec3 place;
  for (Index t = 0; t < std::ssize(mesh.tets); ++t) {
    const auto p = corners(mesh, mesh.tets[t]);
    whole += volume(p);
    if (reached.contains(parts[t])) {
      kept.push_back(t);
    } else {
      lost += volume(p);
      place = centroid(p);
    }
  }
  warnings.push_back(
      fmt::format("no boundary condition and no well reaches {} of the volume, such as that at {}, "
                  "so it is left out",
                  percentage(lost / whole), describe(place)));
  keep_tets(mesh, kept);
}

void fit_order_to_size(const Entry& root, Case& made) {
  AdaptOptions& options = made.adapt;
  if (chooses_count(options)) merge_like_cells(options.surfaces, made.mesh);
  const auto elements = double(made.mesh.tets.size());
  // Higher orders pay on few, large elements, and their solvers are slow on many thin ones.
  constexpr double kMostForHigherOrders = 20'000;
  if (elements > kMostForHigherOrders) options.raises_order = false;
  const auto fits = [&] {
    return elements <= most_that_fit(bytes_per_element(made.problem, options));
  };
  if (!options.tolerance || (elements < double(options.most_elements) && fits())) return;
  options.is_too_large = !root["adapt"]["metric"];
  if (options.is_too_large) options.metric = MetricKind::none;
  if (!root["solver"]["order"] && (elements > double(AdaptOptions().most_elements) || !fits()))
    options.order = 1;
  if (!options.is_too_large) return;
  made.warnings.push_back(
      fmt::format("the cells alone take {} elements, which leaves no room within most_elements and "
                  "the memory, so the mesh is not adapted, and the order is {}",
                  made.mesh.tets.size(), options.order));
}

}  // namespace anisotet
