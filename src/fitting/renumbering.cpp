#include "fitting/renumbering.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "core/vec3.hpp"
#include "mesh/elements.hpp"
#include "mesh/share.hpp"

namespace anisotet {
namespace {

/// Of the elements with one number.
struct Figure {
  double measure;
  Vec3 centre;
  Bounds3 box;

  double distance_to(const Figure& other) const {
    return std::abs(std::log(measure / other.measure)) +
           (norm(centre - other.centre) + norm(box.min - other.box.min) +
            norm(box.max - other.box.max)) /
               norm(box.size());
  }
};

template <std::size_t N>
std::map<int, Figure> figures_of(const Mesh& mesh, const std::vector<std::array<Index, N>>& cells,
                                 const std::vector<int>& numbers) {
  std::map<int, Figure> figures;
  for (const Index c : own_cells(mesh, cells)) {
    const std::array<Vec3, N> p = corners(mesh, cells[c]);
    double measure = norm(p[1] - p[0]);
    if constexpr (N == 3) measure = norm(area_vector(p));
    if constexpr (N == 4) measure = volume(p);
    Figure& figure = figures[numbers[c]];
    figure.measure += measure;
    figure.centre += measure * centroid(p);
    for (const Vec3& corner : p) figure.box.join({corner, corner});
  }
  figures = team_of(mesh).merged(std::move(figures), [](auto& all, const auto& more) {
    for (const auto& [number, own] : more) {
      all[number].measure += own.measure;
      all[number].centre += own.centre;
      all[number].box.join(own.box);
    }
  });
  for (auto& [number, figure] : figures) figure.centre = figure.centre / figure.measure;
  return figures;
}

bool pair_numbers(const std::map<int, Figure>& from, const std::map<int, Figure>& to,
                  std::map<int, int>& pairs) {
  constexpr double kFurthest = 0.5;
  if (from.size() != to.size()) return false;
  std::set<int> taken;
  for (const auto& entry : from) {
    // Where two are alike, a number stays what it is.
    const auto distance = [&](const auto& other) {
      return entry.second.distance_to(other.second) - (other.first == entry.first ? 1e-9 : 0);
    };
    const auto nearest = std::ranges::min_element(to, {}, distance);
    if (distance(*nearest) > kFurthest || !taken.insert(nearest->first).second) return false;
    pairs[entry.first] = nearest->first;
  }
  return true;
}

}  // namespace

void Renumbering::apply(Mesh& mesh) const {
  const auto change = [](const std::map<int, int>& pairs, std::vector<int>& numbers) {
    for (int& number : numbers) {
      if (const auto found = pairs.find(number); found != pairs.end()) number = found->second;
    }
  };
  change(regions, mesh.regions);
  change(surfaces, mesh.triangle_tags);
  change(lines, mesh.edge_tags);
}

bool is_same_mesh(const Mesh& a, const Mesh& b) {
  const auto parts = [](const Mesh& mesh) {
    return std::tie(mesh.points, mesh.tets, mesh.regions, mesh.triangles, mesh.triangle_tags,
                    mesh.edge_tags);
  };
  return !team_of(a).any(parts(a) != parts(b));
}

std::optional<Renumbering> find_renumbering(const Mesh& from, const Mesh& to) {
  Renumbering found;
  if (is_same_mesh(from, to)) return found;
  const auto pairs = [&](auto Mesh::*cells, std::vector<int> Mesh::*numbers,
                         std::map<int, int>& made) {
    return pair_numbers(figures_of(from, from.*cells, from.*numbers),
                        figures_of(to, to.*cells, to.*numbers), made);
  };
  const bool is_paired = pairs(&Mesh::tets, &Mesh::regions, found.regions) &&
                         pairs(&Mesh::triangles, &Mesh::triangle_tags, found.surfaces) &&
                         pairs(&Mesh::edges, &Mesh::edge_tags, found.lines);
  return is_paired ? std::optional(std::move(found)) : std::nullopt;
}

}  // namespace anisotet
