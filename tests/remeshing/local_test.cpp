#include <gmock/gmock.h>

#include <set>

#include "anisotet/remesh.hpp"
#include "metric/samples.hpp"
#include "remeshing/measures.hpp"

namespace anisotet::samples {
namespace {

Mesh jumbled_cube() {
  Mesh mesh = cube(4);
  Random random(3);
  for (Vec3& p : mesh.points) {
    if (std::min({p.x, p.y, p.z}) > 0 && std::max({p.x, p.y, p.z}) < 1)
      p += 0.06 * random.direction();
  }
  return mesh;
}

std::set<std::array<double, 3>> places_of(const Mesh& mesh) {
  std::set<std::array<double, 3>> places;
  for (const Vec3& p : mesh.points) places.insert({p.x, p.y, p.z});
  return places;
}

TEST(LocalLimits, HoldInTheirRegionAndOnTheirSurface) {
  Mesh mesh = cube(4);
  for (std::size_t t = 0; t < mesh.tets.size(); ++t)
    mesh.regions[t] = centroid(corners(mesh, mesh.tets[t])).x < 0.5 ? 1 : 2;
  const int far_side = std::ranges::find(mesh.groups, "xmax", &Group::name)->number;
  RemeshOptions options;
  options.limits.hmax = 0.25;
  options.local = {{.dimension = 3, .tag = 1, .hmax = 0.1},
                   {.dimension = 2, .tag = far_side, .hmax = 0.06}};
  const Mesh made = remesh_to_size(mesh, 1, options).mesh;
  // Regular elements of edge h have the volume h^3 / sqrt 72, and their faces the area h^2 sqrt 3
  // / 4.
  EXPECT_NEAR(double(std::ranges::count(made.regions, 1)) * 1e-3 / std::sqrt(72), 0.5, 0.12);
  EXPECT_NEAR(double(std::ranges::count(made.triangle_tags, far_side)) * 0.0036 * std::sqrt(3) / 4,
              1, 0.25);

  options.local = {{.dimension = 3, .tag = 9, .hmax = 0.1}};
  EXPECT_THAT([&] { remesh(mesh, options); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("region 9")));
  options.local = {{.dimension = 3, .tag = 1, .hmin = 2, .hmax = 1}};
  EXPECT_THAT([&] { remesh(mesh, options); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("for region 1, hmin")));
}

TEST(Switches, EachForbidsItsOwnChange) {
  const Mesh start = jumbled_cube();
  const auto with = [&](bool insert, bool swap, bool move, double size) {
    RemeshOptions options;
    std::tie(options.insert, options.swap, options.move) = std::tuple{insert, swap, move};
    return remesh_to_size(start, size, options).mesh;
  };
  const Mesh untouched = with(false, false, false, 0.1), swapped = with(false, true, false, 0.1),
             moved = with(false, false, true, 0.1);
  EXPECT_EQ(places_of(untouched), places_of(start));
  EXPECT_NEAR(quality(untouched).quality_mean, quality(start).quality_mean, 1e-12);
  EXPECT_EQ(places_of(swapped), places_of(start));
  EXPECT_GT(quality(swapped).quality_mean, quality(start).quality_mean);
  EXPECT_EQ(moved.tets.size(), start.tets.size());
  EXPECT_GT(quality(moved).quality_mean, quality(start).quality_mean);
  EXPECT_GT(with(true, false, false, 0.1).points.size(), 5 * start.points.size());
}

}  // namespace
}  // namespace anisotet::samples
