#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "anisotet/error.hpp"
#include "core/random.hpp"
#include "mesh/adjacency.hpp"
#include "mesh/box.hpp"
#include "mesh/facets.hpp"
#include "mesh/locator.hpp"

namespace anisotet {
namespace {

Mesh cube_with_hole(int cells) {
  return box_mesh(
      {{{0, 0, 0}, {1, 1, 1}}, {cells, cells, cells}, {{{0.4, 0.4, 0.4}, {0.6, 0.6, 0.6}}}});
}

TEST(Box, HasTheCountsAndAreasOfItsCells) {
  const Mesh mesh = cube_with_hole(5);
  EXPECT_EQ(mesh.tets.size(), 6U * (125 - 1));
  for (const Tet& tet : mesh.tets) EXPECT_NEAR(volume(corners(mesh, tet)), 1.0 / 750, 1e-16);
  EXPECT_EQ(std::ranges::count(mesh.triangle_tags, 3), 50);
  EXPECT_EQ(std::ranges::count(mesh.triangle_tags, 7), 12);
  EXPECT_EQ(mesh.groups.back().name, "hole1");
  EXPECT_TRUE(untagged_boundary(mesh).empty());
}

TEST(Box, RefusesAHoleBetweenGridLines) { EXPECT_THROW(cube_with_hole(4), InputError); }

TEST(Adjacency, EdgesSatisfyEulersFormula) {
  const Mesh mesh = cube_with_hole(5);
  const auto edges =
      vertex_neighbours(mesh, elements_at_vertices(mesh.tets, mesh.points.size())).items.size() / 2;
  const auto faces = (4 * mesh.tets.size() + mesh.triangles.size()) / 2;
  EXPECT_EQ(mesh.points.size() + faces - edges - mesh.tets.size(), 2U);  // A ball with one void.
}

TEST(Adjacency, HoldsForManyVerticesInAnyOrder) {
  Mesh mesh = cube_with_hole(20);
  std::vector<Index> number(mesh.points.size());
  std::iota(number.begin(), number.end(), 0);
  Random random(5);
  for (std::size_t v = 1; v < number.size(); ++v) {
    const auto other = std::size_t(random.uniform() * double(v));
    std::swap(number[v], number[other]);
  }
  for (Tet& tet : mesh.tets) {
    for (Index& v : tet) v = number[v];
  }
  const std::vector<Tet> across = tet_neighbours(mesh, Overlaps::refuse);
  const std::size_t open = boundary_faces(mesh, across).size();
  EXPECT_EQ(open, 12U * (400 + 16));
  int wrong = 0;
  for (Index t = 0; t < std::ssize(across); ++t) {
    for (int k = 0; k < 4; ++k) {
      if (across[t][k] == kNone) continue;
      for (const Index v : face_of(mesh.tets[t], k))
        wrong += std::ranges::count(mesh.tets[across[t][k]], v) != 1;
      wrong += std::ranges::count(across[across[t][k]], t) != 1;
    }
  }
  EXPECT_EQ(wrong, 0);
  const auto edges =
      vertex_neighbours(mesh, elements_at_vertices(mesh.tets, mesh.points.size())).items.size() / 2;
  EXPECT_EQ(mesh.points.size() + (4 * mesh.tets.size() + open) / 2 - edges - mesh.tets.size(), 2U);
}

TEST(Adjacency, RefusesARepeatedElement) {
  Mesh mesh = cube_with_hole(5);
  mesh.tets.push_back(mesh.tets[100]);
  EXPECT_THROW(tet_neighbours(mesh), InputError);
}

TEST(Locator, FindsPointsBeyondAHoleAndTheNearestToThoseOutside) {
  const Mesh mesh = cube_with_hole(10);
  const Locator locator(mesh);
  Random random(4);
  Index hint = kNone;
  for (int round = 0; round < 300; ++round) {
    const Vec3 p = Vec3{0.5, 0.5, 0.5} + (0.2 + 0.6 * random.uniform()) * random.direction();
    const Vec3 nearest{std::clamp(p.x, 0.0, 1.0), std::clamp(p.y, 0.0, 1.0),
                       std::clamp(p.z, 0.0, 1.0)};
    const Location place = locator.locate(p, hint);
    hint = place.tet;
    Vec3 found;
    for (int k = 0; k < 4; ++k) found += place.weights[k] * mesh.points[mesh.tets[hint][k]];
    EXPECT_LT(norm(found - nearest), 1e-7);
    EXPECT_NEAR(place.distance, norm(p - nearest), 1e-7);
  }
}

TEST(Locator, KeepsToTheRegionOnAnInterface) {
  Mesh mesh = cube_with_hole(5);
  for (std::size_t t = 0; t < mesh.tets.size(); ++t)
    mesh.regions[t] = centroid(corners(mesh, mesh.tets[t])).x < 0.2;
  const Locator locator(mesh);
  for (const int region : {0, 1}) {
    const Location place = locator.locate({0.2, 0.77, 0.13}, 0, region);
    EXPECT_EQ(mesh.regions[place.tet], region);
    EXPECT_EQ(place.distance, 0);
  }
}

TEST(Facets, WalkFromAnyOfThemEndsOnTheNearerSheet) {
  std::vector<Facet> sheets;
  for (const double z : {0.0, 1.0}) {
    for (int cell = 0; cell < 64; ++cell) {
      const Vec3 p{double(cell % 8), std::floor(cell / 8.0), z};
      sheets.push_back({p, p + Vec3{1, 0, 0}, p + Vec3{1, 1, 0}});
      sheets.push_back({p, p + Vec3{1, 1, 0}, p + Vec3{0, 1, 0}});
    }
  }
  const Facets facets(std::move(sheets));
  Random random(2);
  for (Index start = kNone; start < 256; ++start) {
    const Vec3 p{10 * random.uniform() - 1, 8 * random.uniform(), 0.4 * random.uniform()};
    Index near = start;
    const Vec3 found = facets.nearest_from(p, near, 0.5);
    // A walk may end a little beyond a rim.
    EXPECT_NEAR(found.x, std::clamp(p.x, 0.0, 8.0), p.x < 0 || p.x > 8 ? 0.03 : 1e-12);
    EXPECT_NEAR(norm(found - Vec3{found.x, p.y, 0}), 0, 1e-12);
    EXPECT_LT(near, 128);
  }
}

TEST(Facets, MeasureTrianglesSegmentsAndPoints) {
  const Vec3 end{5, 0, 2}, point{0, 9, 0};
  const Facets facets(
      {{{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}}, {{{5, 0, 0}, end, end}}, {{point, point, point}}});
  EXPECT_EQ(facets.nearest({0.25, 0.25, 1}), (Vec3{0.25, 0.25, 0}));
  EXPECT_EQ(facets.nearest({1, 1, -1}), (Vec3{0.5, 0.5, 0}));
  EXPECT_EQ(facets.nearest({6, 1, 1}), (Vec3{5, 0, 1}));
  EXPECT_TRUE(facets.within({0, 8, 0}, 1.01));
  EXPECT_FALSE(facets.within({0, 8, 0}, 0.99));
}

}  // namespace
}  // namespace anisotet
