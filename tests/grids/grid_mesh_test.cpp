#include "grids/grid_mesh.hpp"

#include <gmock/gmock.h>

#include <set>

#include "mesh/adjacency.hpp"
#include "mesh/orientation.hpp"
#include "mesh/validate.hpp"
#include "seeded_grid.hpp"

namespace anisotet {
namespace {

using testing::Contains;
using testing::HasSubstr;

double volume_of(const Mesh& mesh) {
  double sum = 0;
  for (const Tet& tet : mesh.tets) sum += volume(corners(mesh, tet));
  return sum;
}

std::map<int, double> areas_by_tag(const Mesh& mesh) {
  std::map<int, double> areas;
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f)
    areas[mesh.triangle_tags[f]] += norm(area_vector(corners(mesh, mesh.triangles[f])));
  return areas;
}

/// Its listed faces are just those that have nothing behind them, and two meet at each of their
/// edges.
void expect_valid(const Mesh& mesh) {
  for (const Tet& tet : mesh.tets) ASSERT_EQ(exact_orientation(corners(mesh, tet)), 1);
  EXPECT_EQ(checked_boundary(mesh).size(), mesh.triangles.size());
  EXPECT_TRUE(untagged_boundary(mesh).empty());
  std::map<std::pair<Index, Index>, int> uses;
  for (const Triangle& face : mesh.triangles) {
    for (int a = 0, b = 2; a < 3; b = a++) ++uses[std::minmax(face[a], face[b])];
  }
  for (const auto& [edge, count] : uses) ASSERT_EQ(count, 2);
}

/// Of unit cubes.
CornerGrid upright_grid(const CellPlace& counts) {
  CornerGrid grid;
  grid.counts = counts;
  for (int j = 0; j <= counts[1]; ++j) {
    for (int i = 0; i <= counts[0]; ++i)
      grid.pillars.push_back({Vec3{1.0 * i, 1.0 * j, 0}, Vec3{1.0 * i, 1.0 * j, -1}});
  }
  grid.heights.resize(8 * grid.size());
  for (std::size_t n = 0; n < grid.heights.size(); ++n)
    grid.heights[grid.height_of(grid.all()[n / 8], int(n % 8))] =
        -grid.all()[n / 8][2] - (n % 8 < 4 ? 0 : 1);
  grid.is_active.assign(grid.size(), 1);
  return grid;
}

TEST(GridMesh, SeededGridsThatFillABoxHaveNoGap) {
  for (unsigned seed = 0; seed < 150; ++seed) {
    SCOPED_TRACE(seed);
    std::vector<std::string> warnings;
    const Mesh mesh = mesh_of_grid(seeded_grid(seed, true), warnings);
    expect_valid(mesh);
    EXPECT_NEAR(volume_of(mesh), 2e5, 1e-6);
    const std::map<int, double> areas = areas_by_tag(mesh);
    ASSERT_EQ(areas.size(), 6U);
    for (const auto& [tag, area] : areas) EXPECT_NEAR(area, tag < 5 ? 2e3 : 1e4, 1e-8);
  }
}

TEST(GridMesh, SeededGridsWithHolesAreValid) {
  for (unsigned seed = 150; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    std::vector<std::string> warnings;
    expect_valid(mesh_of_grid(seeded_grid(seed, false), warnings));
    EXPECT_THAT(warnings, testing::Not(Contains(HasSubstr("left out"))));
  }
}

TEST(GridMesh, AScissorFaultSharesWhatItsSidesOverlapIn) {
  CornerGrid grid = upright_grid({2, 1, 1});
  for (int corner = 0; corner < 8; ++corner)
    grid.heights[grid.height_of({1, 0, 0}, corner)] += corner & 2 ? 0.5 : -0.5;
  std::vector<std::string> warnings;
  const Mesh mesh = mesh_of_grid(grid, warnings);
  expect_valid(mesh);
  // Each side has two bare triangles, half as long and half as high as the cell.
  EXPECT_NEAR(areas_by_tag(mesh).at(kSealedFace), 0.5, 1e-12);
  EXPECT_TRUE(warnings.empty());
}

TEST(GridMesh, CellsThatTouchAlongAnEdgeShareNothing) {
  CornerGrid grid = upright_grid({2, 2, 1});
  grid.is_active = {1, 0, 0, 1};
  std::vector<std::string> warnings;
  const Mesh mesh = mesh_of_grid(grid, warnings);
  std::map<Index, std::set<int>> cells_at;
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    for (const Index v : mesh.tets[t]) cells_at[v].insert(mesh.regions[t]);
  }
  for (const auto& [vertex, cells] : cells_at) EXPECT_EQ(cells.size(), 1U);
}

TEST(GridMesh, ATwistedCellKeepsItsVolume) {
  CornerGrid grid = upright_grid({1, 1, 1});
  grid.heights[grid.height_of({}, 3)] = 0.8;
  std::vector<std::string> warnings;
  EXPECT_NEAR(volume_of(mesh_of_grid(grid, warnings)), 1.2, 1e-12);
}

TEST(GridMesh, SaysWhatItHasMended) {
  CornerGrid grid = upright_grid({1, 1, 3});
  for (int corner = 0; corner < 4; ++corner) {
    grid.heights[grid.height_of({0, 0, 1}, corner)] += 0.2;
    grid.heights[grid.height_of({0, 0, 2}, corner)] -= 0.1;
  }
  std::vector<std::string> warnings;
  EXPECT_NEAR(volume_of(mesh_of_grid(grid, warnings)), 2.9, 1e-12);
  EXPECT_THAT(warnings, testing::ElementsAre(HasSubstr("(1, 1, 2), the top lies above"),
                                             HasSubstr("(1, 1, 3), there is a gap")));
  grid.pinch = 0.15;
  EXPECT_NEAR(volume_of(mesh_of_grid(grid, warnings)), 3, 1e-12);
}

TEST(GridMesh, LayersMayBeNumberedUpwards) {
  CornerGrid grid = upright_grid({2, 2, 2});
  for (double& height : grid.heights) height = -height;
  std::vector<std::string> warnings;
  const Mesh mesh = mesh_of_grid(grid, warnings);
  EXPECT_NEAR(volume_of(mesh), 8, 1e-12);
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f)
    EXPECT_EQ(mesh.triangle_tags[f] == 6, centroid(corners(mesh, mesh.triangles[f])).z == 2);
}

}  // namespace
}  // namespace anisotet
