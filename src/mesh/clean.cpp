#include "mesh/clean.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "core/parallel.hpp"
#include "mesh/keep_rows.hpp"
#include "mesh/keep_vertices.hpp"
#include "mesh/memberships.hpp"
#include "mesh/orientation.hpp"
#include "mesh/point_tags.hpp"
#include "mesh/untangle.hpp"
#include "mesh/validate.hpp"

namespace anisotet {
namespace {

[[noreturn]] void refuse_flat_tet(const Mesh& mesh, std::size_t t) {
  for (const Index v : mesh.tets[t]) {
    if (std::isfinite(dot(mesh.points[v], mesh.points[v]))) continue;
    throw InputError(fmt::format("vertex {} lies at {}; coordinates must be finite numbers", v + 1,
                                 describe(mesh.points[v])));
  }
  throw InputError(
      fmt::format("tetrahedron {}, at {}, is flat: it has no volume; remove it or "
                  "mesh the volume again",
                  t + 1, describe(centroid(corners(mesh, mesh.tets[t])))));
}

/// The triangles or the edges of a mesh.
template <std::size_t N>
struct Listed {
  std::vector<std::array<Index, N>>& elements;
  std::vector<int>& tags;
  std::vector<Index>& required;

  void keep(const std::vector<Index>& kept) const { keep_listed(elements, tags, required, kept); }
};

/// Strays are left out where a whole tag is astray, as construction geometry is. A surface that
/// fits only in part is refused, since it would leak.
template <std::size_t N>
void drop_strays(const Mesh& mesh, const Rows& balls, const Listed<N>& listed, Cleaning& cleaning) {
  std::vector<Index> kept;
  std::map<int, std::pair<Index, std::size_t>> strays;  // By tag: the first, and how many.
  std::vector<Index> holders(listed.elements.size());
  parallel_for(holders.size(), [&](std::size_t i) {
    holders[i] = first_tet_with(mesh, balls, listed.elements[i]);
  });
  for (Index i = 0; i < std::ssize(listed.elements); ++i) {
    if (holders[i] != kNone) {
      kept.push_back(i);
    } else {
      ++strays.try_emplace(listed.tags[i], i, 0).first->second.second;
    }
  }
  for (const auto& [tag, found] : strays) {
    const std::string fault =
        fmt::format("{} {} with tag {} belong to no tetrahedron, the first near {}", found.second,
                    N == 3 ? "triangles" : "edges", tag,
                    describe(centroid(corners(mesh, listed.elements[found.first]))));
    if (N == 3 && tag != 0 &&
        std::cmp_greater(std::ranges::count(listed.tags, tag), found.second)) {
      throw InputError(fault + "; embed that surface in the volume's mesh, or remove them");
    }
    cleaning.warnings.push_back(fault + "; they are left out");
  }
  listed.keep(kept);
}

template <std::size_t N>
void clean_listed(Mesh& mesh, const Rows& balls, const Listed<N>& listed, Cleaning& cleaning) {
  drop_strays(mesh, balls, listed, cleaning);
  const std::vector<Index> first = merge_tags_of_repeats(listed.elements, listed.tags, mesh.groups);
  for (Index& i : listed.required) i = first[i];
  listed.keep(own_firsts(first));
}

/// Some programs list every face of the mesh, the ordinary inner ones with tag zero. Those must
/// not become surfaces, which remeshing would keep.
void drop_ordinary_faces(const Mesh& mesh, const Rows& balls, const Listed<3>& listed) {
  if (mesh.triangles.size() <= 2 * mesh.tets.size()) return;
  const std::vector<Tet> across = tet_neighbours(mesh);
  std::vector<bool> required(mesh.triangles.size());
  for (const Index i : listed.required) required[i] = true;
  std::vector<Index> kept;
  std::size_t sides = 0;
  for (Index i = 0; i < std::ssize(mesh.triangles); ++i) {
    const TetFace side = find_face(mesh, balls, mesh.triangles[i]);
    const bool inner = across[side.tet][side.face] != kNone;
    sides += inner ? 2 : 1;
    if (!inner || listed.tags[i] != 0 || required[i]) kept.push_back(i);
  }
  if (sides == 4 * mesh.tets.size()) listed.keep(kept);
}

void sort_required(Mesh::Required& required) {
  for (auto* list : {&required.points, &required.edges, &required.triangles, &required.tets}) {
    sort_without_repeats(*list);
  }
}

void clean_lists(Mesh& mesh, const Rows& balls, Cleaning& cleaning) {
  const Listed<3> triangles{mesh.triangles, mesh.triangle_tags, mesh.required.triangles};
  clean_listed(mesh, balls, triangles, cleaning);
  drop_ordinary_faces(mesh, balls, triangles);
  clean_listed<2>(mesh, balls, {mesh.edges, mesh.edge_tags, mesh.required.edges}, cleaning);
}

Cleaning clean_sound_mesh(Mesh& mesh) {
  Cleaning cleaning;
  cleaning.inverted_tets = orient_tets(mesh);
  if (cleaning.inverted_tets > 0) {
    cleaning.warnings.push_back(inversion_warning(cleaning.inverted_tets, mesh.tets.size()));
  }
  cleaning.neighbours = tet_neighbours(mesh, Overlaps::refuse);
  warn_of_splits(mesh, boundary_faces(mesh, cleaning.neighbours), cleaning);
  clean_lists(mesh, tets_at_listed(mesh, mesh.triangles, mesh.edges), cleaning);
  const std::size_t points = mesh.points.size();
  std::vector<Index> kept = drop_unused_points(mesh);
  cleaning.unused_points = points - kept.size();
  if (cleaning.unused_points > 0) cleaning.kept_points = std::move(kept);
  sort_required(mesh.required);
  prune_groups(mesh);
  return cleaning;
}

/// Nothing if the mesh is beyond repair.
std::optional<Cleaning> clean_tangled_mesh(Mesh& mesh) try {
  const auto is_finite = [](const Vec3& p) { return std::isfinite(dot(p, p)); };
  if (!std::ranges::all_of(mesh.points, is_finite)) return {};
  const auto given_points = static_cast<Index>(mesh.points.size());
  const Rows balls = elements_at_vertices(mesh.tets, mesh.points.size());
  Cleaning first;
  clean_lists(mesh, balls, first);
  const std::optional<Untangling> done = untangle(mesh);
  if (!done) return {};

  const std::size_t all_points = mesh.points.size();
  Cleaning cleaning = clean_sound_mesh(mesh);
  if (cleaning.kept_points.empty()) {
    cleaning.kept_points.resize(all_points);
    std::iota(cleaning.kept_points.begin(), cleaning.kept_points.end(), 0);
  }
  for (Index& v : cleaning.kept_points) v = v < given_points ? v : done->sources[v - given_points];
  cleaning.unused_points = 0;
  for (Index v = 0; v < given_points; ++v) cleaning.unused_points += balls[v].empty();
  first.warnings.push_back(
      fmt::format("{} tetrahedra were flat or folded over their neighbours, the first at {}; the "
                  "mesh is untangled there",
                  done->faulty_tets, describe(done->first_place)));
  cleaning.warnings.insert(cleaning.warnings.begin(), first.warnings.begin(), first.warnings.end());
  return cleaning;
} catch (const InputError&) {
  return {};
}

}  // namespace

void fill_missing_tags(Mesh& mesh) {
  if (mesh.regions.empty()) mesh.regions.assign(mesh.tets.size(), 0);
  if (mesh.triangle_tags.empty()) mesh.triangle_tags.assign(mesh.triangles.size(), 0);
  if (mesh.edge_tags.empty()) mesh.edge_tags.assign(mesh.edges.size(), 0);
}

std::size_t orient_tets(Mesh& mesh) {
  return static_cast<std::size_t>(parallel_sum(mesh.tets.size(), [&](std::size_t t) {
    const int sign = orientation(corners(mesh, mesh.tets[t]));
    if (sign == 0) refuse_flat_tet(mesh, t);
    if (sign < 0) std::swap(mesh.tets[t][2], mesh.tets[t][3]);
    return sign < 0;
  }));
}

std::string inversion_warning(std::size_t inverted, std::size_t all) {
  return fmt::format("{} of {} tetrahedra were inverted, and are reoriented", inverted, all);
}

void warn_of_splits(const Mesh& mesh, const std::vector<Triangle>& boundary, Cleaning& cleaning) {
  std::vector<Index> twins = coincident_vertices(mesh, boundary);
  std::erase_if(twins, [&](Index v) { return !vertex_halo(mesh).owns(v); });
  cleaning.coincident_points = team_of(mesh).sum(twins.size());
  const auto place =
      team_of(mesh).first(twins.empty() ? std::nullopt : std::optional(mesh.points[twins[0]]));
  if (!place) return;
  cleaning.warnings.push_back(
      fmt::format("{} vertices are coincident with others, one at {}; the mesh is split there and "
                  "nothing flows across, so merge them if that is not meant",
                  cleaning.coincident_points, describe(*place)));
}

Cleaning clean_mesh(Mesh& mesh, Tangles tangles) {
  if (mesh.tets.empty()) throw InputError("there are no tetrahedra; a volume mesh is needed");
  fill_missing_tags(mesh);
  require_consistent_arrays(mesh);
  const std::size_t given_points = mesh.points.size();
  Cleaning cleaning;
  try {
    cleaning = clean_sound_mesh(mesh);
  } catch (const InputError&) {
    // The first fault says more than what a failed repair has met.
    auto mended = tangles == Tangles::mend ? clean_tangled_mesh(mesh) : std::nullopt;
    if (!mended) throw;
    cleaning = std::move(*mended);
  }
  cleaning.given_points = given_points;
  return cleaning;
}

}  // namespace anisotet
