#include "mesh/shells.hpp"

#include <algorithm>
#include <utility>

#include "anisotet/error.hpp"
#include "core/disjoint_sets.hpp"
#include "core/format.hpp"

namespace anisotet {
namespace {

DisjointSets join_across_edges(const Mesh& surface) {
  std::vector<std::pair<Edge, Index>> sides;
  for (Index t = 0; t < std::ssize(surface.triangles); ++t) {
    for (int k = 0; k < 3; ++k) {
      const auto [low, high] =
          std::minmax(surface.triangles[t][k], surface.triangles[t][(k + 1) % 3]);
      sides.push_back({{low, high}, t});
    }
  }
  std::ranges::sort(sides);
  DisjointSets sets(surface.triangles.size());
  std::vector<Edge> open, shared;
  for (std::size_t begin = 0, end = 0; begin < sides.size(); begin = end) {
    while (end < sides.size() && sides[end].first == sides[begin].first) ++end;
    if (end - begin != 2) (end - begin == 1 ? open : shared).push_back(sides[begin].first);
    sets.join(sides[begin].second, sides[end - 1].second);
  }
  const auto place = [&](const Edge& edge) {
    return describe(0.5 * (surface.points[edge[0]] + surface.points[edge[1]]));
  };
  if (!open.empty()) {
    throw InputError(fmt::format(
        "the surface is open, so it encloses no volume: {} edges are on one facet only, "
        "such as that at {}; close its holes and gaps",
        open.size(), place(open[0])));
  }
  if (!shared.empty()) {
    throw InputError(
        fmt::format("{} edges are on more than two facets, such as that at {}; remove repeated and "
                    "inner facets, or give bodies that touch as STEP",
                    shared.size(), place(shared[0])));
  }
  return sets;
}

/// In a direction that no edge of a designed part is likely to meet.
bool ray_crosses(const Vec3& from, const std::array<Vec3, 3>& triangle) {
  const Vec3 along{0.5377, 0.3188, 0.7806};
  const Vec3 a = triangle[0] - from, b = triangle[1] - from, c = triangle[2] - from;
  const double side = dot(a, cross(b, c));
  return side * dot(along, cross(a, b)) > 0 && side * dot(along, cross(b, c)) > 0 &&
         side * dot(along, cross(c, a)) > 0;
}

/// The other shells that hold the one of this triangle.
std::vector<Index> shells_around(const Mesh& surface, const std::vector<Index>& of_triangle,
                                 Index triangle, std::size_t shells) {
  const auto [a, b, c] = corners(surface, surface.triangles[triangle]);
  std::vector<bool> odd(shells);
  for (std::size_t t = 0; t < of_triangle.size(); ++t) {
    if (of_triangle[t] == of_triangle[triangle]) continue;
    if (ray_crosses((1.0 / 3) * (a + b + c), corners(surface, surface.triangles[t])))
      odd[of_triangle[t]].flip();
  }
  std::vector<Index> around;
  for (Index s = 0; s < std::ssize(odd); ++s) {
    if (odd[s]) around.push_back(s);
  }
  return around;
}

}  // namespace

Shells find_shells(const Mesh& surface) {
  if (surface.triangles.empty()) throw InputError("there are no facets in it");
  DisjointSets sets = join_across_edges(surface);
  Shells shells;
  std::vector<Index> firsts, shell_of_root(surface.triangles.size(), kNone);
  for (Index t = 0; t < std::ssize(surface.triangles); ++t) {
    Index& shell = shell_of_root[sets.find(t)];
    if (shell == kNone) {
      shell = static_cast<Index>(firsts.size());
      firsts.push_back(t);
    }
    shells.of_triangle.push_back(shell);
  }
  std::vector<std::vector<Index>> around(firsts.size());
  for (std::size_t s = 0; s < firsts.size(); ++s) {
    around[s] = shells_around(surface, shells.of_triangle, firsts[s], firsts.size());
  }
  for (const std::vector<Index>& outer : around) {
    const auto nearest =
        std::ranges::find_if(outer, [&](Index s) { return around[s].size() + 1 == outer.size(); });
    if (!outer.empty() && nearest == outer.end()) {
      throw InputError("its closed surfaces cross each other; unite the bodies first");
    }
    shells.hollows.push_back(outer.size() % 2 == 1 ? *nearest : kNone);
  }
  return shells;
}

}  // namespace anisotet
