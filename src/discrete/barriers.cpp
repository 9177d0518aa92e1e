#include "discrete/barriers.hpp"

#include <algorithm>
#include <set>

#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "mesh/adjacency.hpp"
#include "model/terms.hpp"
#include "space/element_map.hpp"

namespace anisotet {
namespace {

class CutImages {
 public:
  CutImages(const Mesh& whole, const Mesh& cut)
      : whole_(whole), cut_(cut), balls_(elements_at_vertices(whole.tets, whole.points.size())) {}

  /// An edge or a triangle of the whole mesh, as each tetrahedron that has it sees it now.
  template <std::size_t N>
  std::vector<std::array<Index, N>> of(const std::array<Index, N>& element) const {
    std::vector<std::array<Index, N>> found;
    for (const Index t : balls_[element[0]]) {
      std::array<Index, N> image{};
      std::size_t matches = 0;
      for (std::size_t k = 0; k < N; ++k) {
        const auto corner = std::ranges::find(whole_.tets[t], element[k]) - whole_.tets[t].begin();
        if (corner == 4) break;
        image[k] = cut_.tets[t][corner];
        ++matches;
      }
      if (matches == N) found.push_back(image);
    }
    return found;
  }

 private:
  const Mesh& whole_;
  const Mesh& cut_;
  Rows balls_;
};

void list_cut_triangles(const Mesh& whole, const Problem& problem, const CutImages& cut_images,
                        Mesh& cut) {
  for (std::size_t t = 0; t < whole.triangles.size(); ++t) {
    const std::size_t sides = surface_of(whole, problem, t).transmissibility ? 2 : 1;
    auto images = cut_images.of(whole.triangles[t]);
    if (sides == 2 && images.size() < 2 && vertex_halo(whole).owns_any_of(whole.triangles[t])) {
      throw InputError(fmt::format(
          "the barrier with tag {} lies on the boundary at {}; a barrier must be inside the domain",
          whole.triangle_tags[t], describe(centroid(corners(whole, whole.triangles[t])))));
    }
    images.resize(sides, images.empty() ? whole.triangles[t] : Triangle(images.front()));
    cut.triangles.insert(cut.triangles.end(), images.begin(), images.end());
    cut.triangle_tags.resize(cut.triangles.size(), whole.triangle_tags[t]);
  }
}

void list_cut_edges(const Mesh& whole, const CutImages& cut_images, Mesh& cut) {
  for (std::size_t e = 0; e < whole.edges.size(); ++e) {
    const auto images = cut_images.of(whole.edges[e]);
    const std::set<Edge> distinct(images.begin(), images.end());
    cut.edges.insert(cut.edges.end(), distinct.begin(), distinct.end());
    cut.edge_tags.resize(cut.edges.size(), whole.edge_tags[e]);
  }
}

/// With an entry for each side of a barrier.
std::shared_ptr<const Curving> curving_of_cut(const Mesh& whole, const Problem& problem) {
  if (!whole.curving) return nullptr;
  auto curving = std::make_shared<Curving>(*whole.curving);
  std::vector<Index> sources;
  for (Index t = 0; t < std::ssize(whole.triangles); ++t)
    sources.insert(sources.end(), surface_of(whole, problem, t).transmissibility ? 2 : 1, t);
  const auto repeat = [&](auto& items) {
    const auto given = std::exchange(items, {});
    for (std::size_t k = 0; k < sources.size() && !given.empty(); ++k)
      items.push_back(given[sources[k]]);
  };
  repeat(curving->of_triangles);
  repeat(curving->gaps);
  return curving;
}

void copy_point_fields(const Mesh& whole, CutMesh& cut) {
  for (const Field& field : whole.point_fields) {
    Field& copy = cut.mesh.point_fields.emplace_back(Field{field.name, field.components, {}});
    for (const Index v : cut.original) {
      const auto first = field.values.begin() + std::ptrdiff_t(v) * field.components;
      copy.values.insert(copy.values.end(), first, first + field.components);
    }
  }
}

}  // namespace

std::optional<CutMesh> cut_at_barriers(const Mesh& mesh, const Problem& problem) {
  const std::set<int> tags = problem.barriers();
  if (tags.empty()) return std::nullopt;
  std::optional<CutMesh> parted = cut_mesh(mesh, std::vector(tags.begin(), tags.end()), false);
  // All vertices of a very coarse barrier lie on its rim.
  CutMesh cut = parted ? std::move(*parted) : uncut_mesh(mesh);
  cut.mesh.groups = mesh.groups;
  cut.mesh.curving = curving_of_cut(mesh, problem);
  cut.mesh.cell_fields = mesh.cell_fields;

  const CutImages images(mesh, cut.mesh);
  list_cut_triangles(mesh, problem, images, cut.mesh);
  list_cut_edges(mesh, images, cut.mesh);
  copy_point_fields(mesh, cut);
  return cut;
}

std::vector<int> leaking_barriers(const Mesh& cut, const Problem& problem) {
  std::map<int, std::size_t> jumps;
  for (std::size_t t = 0; t + 1 < cut.triangles.size(); ++t) {
    if (!surface_of(cut, problem, t).transmissibility) continue;
    for (int k = 0; k < 3; ++k) {
      const Index v = cut.triangles[t][k];
      jumps[cut.triangle_tags[t]] += vertex_halo(cut).owns(v) && v != cut.triangles[t + 1][k];
    }
    ++t;
  }
  std::vector<int> leaking;
  for (const auto& [tag, count] : team_of(cut).sum(jumps)) {
    if (count == 0) leaking.push_back(tag);
  }
  return leaking;
}

std::string leak_warning(int tag) {
  return fmt::format(
      "the barrier on surface {} blocks nothing, since the mesh has no vertex inside its rim; ask "
      "for more elements",
      tag);
}

}  // namespace anisotet
