#include "remesh/result_check.hpp"

#include <algorithm>

#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "core/parallel.hpp"
#include "mesh/orientation.hpp"
#include "mesh/validate.hpp"

namespace anisotet::remeshing {
namespace {

using Hashed = std::array<std::uint64_t, 3>;

/// A place for the vertex, as good as random, among the whole numbers modulo 2^64.
Hashed hashed_place(Global v) {
  const auto mixed = [](std::uint64_t z) { return (z ^ z >> 31) * 0xbf58476d1ce4e5b9; };
  const std::uint64_t x = mixed(mixed(std::uint64_t(v) + 1)), y = mixed(x);
  return {x ^ x >> 29, y ^ y >> 29, mixed(y) >> 1};
}

/// Six times the volume of the tetrahedron on a triangle, modulo 2^64.
std::uint64_t hashed_volume(const Hashed& apex, const Triangle& base, const auto& place_of) {
  std::array<Hashed, 3> e{};
#pragma GCC unroll 3
  for (int k = 0; k < 3; ++k) {
    const Hashed p = place_of(base[k]);
    e[k] = {p[0] - apex[0], p[1] - apex[1], p[2] - apex[2]};
  }
  return e[0][0] * (e[1][1] * e[2][2] - e[1][2] * e[2][1]) +
         e[0][1] * (e[1][2] * e[2][0] - e[1][0] * e[2][2]) +
         e[0][2] * (e[1][0] * e[2][1] - e[1][1] * e[2][0]);
}

/// The elements' volumes add up to what the outer faces enclose wherever the vertices are placed,
/// if and only if all other faces cancel in pairs. One random placing shows that, with no
/// adjacency.
bool is_bounded_by(const Mesh& mesh, const std::vector<Triangle>& outer) {
  const std::vector<Global> numbers =
      vertex_halo(mesh).numbers(mesh.share ? mesh.points.size() : 0);
  const auto place_of = [&](Index v) { return hashed_place(numbers.empty() ? v : numbers[v]); };
  const auto total = [&](std::size_t count, const auto& term) {
    return team_of(mesh).sum(parallel_reduce(
        count, std::uint64_t{0}, [&](std::uint64_t& sum, std::size_t i) { sum += term(i); },
        [](std::uint64_t& sum, std::uint64_t part) { sum += part; }));
  };
  const std::uint64_t filled = total(own_tets(mesh), [&](std::size_t t) {
    return hashed_volume(place_of(mesh.tets[t][0]), face_of(mesh.tets[t], 0), place_of);
  });
  return filled ==
         total(outer.size(), [&](std::size_t f) { return hashed_volume({}, outer[f], place_of); });
}

Triangle in_order(Triangle face) {
  std::ranges::sort(face);
  return face;
}

[[noreturn]] void report_tear(const Mesh& mesh, std::vector<Triangle> outer) {
  std::vector<Triangle> open, odd;
  try {
    open = checked_boundary(mesh);
  } catch (const InputError& error) {
    fail_check(error.what());
  }
  std::erase_if(open, [&](const Triangle& face) { return !vertex_halo(mesh).owns_cell(face); });
  for (auto* faces : {&open, &outer}) {
    std::ranges::transform(*faces, faces->begin(), in_order);
    std::ranges::sort(*faces);
  }
  std::ranges::set_symmetric_difference(open, outer, std::back_inserter(odd));
  const auto place =
      team_of(mesh).first(odd.empty() ? std::nullopt : std::optional(mesh.points[odd[0][0]]));
  fail_check(place ? "the boundary is torn at " + describe(*place)
                   : "a face of the boundary is turned inwards");
}

}  // namespace

void fail_check(const std::string& fault) {
  throw Error(
      fmt::format("the new mesh has failed its check, which is a fault of the remesher and not of "
                  "the input: {}",
                  fault));
}

void require_sound_result(const Mesh& mesh, const Skeleton& skeleton, const Geometry& geometry) {
  parallel_for(mesh.tets.size(), [&](std::size_t t) {
    const auto p = corners(mesh, mesh.tets[t]);
    if (exact_orientation(p) <= 0)
      fail_check("an element is flat or inverted at " + describe(centroid(p)));
  });
  std::vector<Triangle> inner, outer;
  for (const Cell<3>& triangle : skeleton.triangles) {
    (geometry.patches[triangle.label].outer ? outer : inner).push_back(triangle.v);
  }
  if (!is_bounded_by(mesh, outer)) report_tear(mesh, std::move(outer));
  // A curved boundary that has folded over itself would pass the test above.
  if (!std::ranges::all_of(geometry.patches,
                           [](const Feature& patch) { return patch.flat || !patch.outer; })) {
    try {
      tet_neighbours(mesh, Overlaps::refuse);
    } catch (const InputError& error) {
      fail_check(error.what());
    }
  }
  if (inner.empty()) return;
  const Rows balls = tets_at_listed(mesh, inner);
  parallel_for(inner.size(), [&](std::size_t f) {
    if (first_tet_with(mesh, balls, inner[f]) == kNone)
      fail_check("a surface has come loose at " + describe(mesh.points[inner[f][0]]));
  });
}

}  // namespace anisotet::remeshing
