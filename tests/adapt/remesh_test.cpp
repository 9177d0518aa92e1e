#include "anisotet/remesh.hpp"

#include <gmock/gmock.h>

#include <limits>

#include "adapt/check.hpp"
#include "discrete/errors.hpp"
#include "metric/samples.hpp"

namespace anisotet::samples {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

RemeshOptions to_count(std::size_t elements) {
  RemeshOptions options;
  options.elements = elements;
  return options;
}

auto refuses_with(const std::string& words) {
  return testing::ThrowsMessage<InputError>(HasSubstr(words));
}

double front(const Vec3& p) { return std::tanh(12 * (p.x + 0.5 * p.y - 0.7)); }

TEST(Remesh, MeetsAMetricAndReturnsItOnTheNewMesh) {
  const Mesh start = cube(2);
  const Sym3 tensor = diagonal(9, 25, 200);
  const RemeshResult result = remesh(start, std::vector(start.points.size(), tensor));
  ASSERT_EQ(result.metric.size(), result.mesh.points.size());
  EXPECT_TRUE(is_near(result.metric.back(), tensor, 1e-5));
  const Quality measured = quality(result.mesh, result.metric);
  EXPECT_GT(measured.unit_edges, 0.9);
  EXPECT_EQ(measured.quality_mean, result.quality.quality_mean);
  EXPECT_LT(quality(result.mesh).quality_mean, 0.6);
}

TEST(Remesh, KeepsAMeshsOwnSizesOrIsUniformAtACount) {
  Mesh graded = cube(6);
  for (Vec3& p : graded.points) p.x = std::expm1(3 * p.x) / std::expm1(3.0);
  const auto share_near_zero = [](const Mesh& mesh) {
    const auto is_near_zero = [&](const Tet& t) { return centroid(corners(mesh, t)).x < 0.2; };
    return double(std::ranges::count_if(mesh.tets, is_near_zero)) / double(mesh.tets.size());
  };
  const Mesh own = remesh(graded).mesh, uniform = remesh(graded, to_count(2000)).mesh;
  EXPECT_NEAR(double(own.tets.size()) / double(graded.tets.size()), 1, 0.25);
  EXPECT_NEAR(share_near_zero(own), share_near_zero(graded), 0.1);
  EXPECT_NEAR(double(uniform.tets.size()), 2000, 100);
  EXPECT_NEAR(share_near_zero(uniform), 0.2, 0.05);
}

TEST(Remesh, CarriesLinearFieldsExactlyAndCellValuesWithinTheirRegions) {
  Mesh start = halved(shaken_cube(3));
  Field position{"position", 3, {}}, label{"label", 2, {}};
  for (const Vec3& p : start.points) position.values.insert(position.values.end(), {p.x, p.y, p.z});
  for (std::size_t t = 0; t < start.tets.size(); ++t) {
    label.values.insert(label.values.end(), {double(start.regions[t]), double(t)});
  }
  start.point_fields = {position};
  start.cell_fields = {label};
  RemeshOptions options;
  options.exact_surfaces = true;
  const Mesh mesh = remesh_to_size(start, 0.2, options).mesh;

  ASSERT_EQ(mesh.point_fields.size(), 1);
  for (std::size_t v = 0; v < mesh.points.size(); ++v) {
    const double* value = &mesh.point_fields[0].values[3 * v];
    ASSERT_LT(norm(Vec3{value[0], value[1], value[2]} - mesh.points[v]), 1e-7);
  }
  ASSERT_EQ(mesh.cell_fields.size(), 1);
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    const double* value = &mesh.cell_fields[0].values[2 * t];
    ASSERT_EQ(value[0], mesh.regions[t]);
    const auto source = corners(start, start.tets[std::size_t(value[1])]);
    const Vec3 offset = centroid(corners(mesh, mesh.tets[t])) - centroid(source);
    for (const Vec3& g : barycentric_gradients(source)) ASSERT_GT(0.25 + dot(g, offset), -1e-6);
  }
}

TEST(Remesh, MendsArraysAsACallerMayPassThem) {
  Mesh start = cube(1);
  start.regions.clear();
  std::swap(start.tets[2][0], start.tets[2][1]);
  start.points.push_back({5, 5, 5});
  EXPECT_THAT([&] { quality(start); }, testing::Throws<InputError>());
  const RemeshResult result = remesh(start, std::vector(9, isotropic(9)));
  EXPECT_NEAR(measure_extent(result.mesh).volume, 1, 1e-12);
}

TEST(Remesh, NamesWhatPreventsTheCount) {
  RemeshOptions options = to_count(100);
  options.limits.hmax = 0.2;
  EXPECT_THAT(remesh(cube(2), options).warnings, ElementsAre(HasSubstr("hmax = 0.2")));
  options = to_count(60);
  options.frozen_regions = {2};
  EXPECT_THAT(remesh(halved(cube(4)), options).warnings, ElementsAre(HasSubstr("frozen")));
}

TEST(Remesh, RefusesBadArgumentsByName) {
  Mesh mesh = cube(1);
  std::vector metric(8, isotropic(4));
  metric[5].xy = 9;
  EXPECT_THAT([&] { remesh(mesh, metric); }, refuses_with("vertex 6"));
  metric.pop_back();
  EXPECT_THAT([&] { remesh(mesh, metric); }, refuses_with("7 metric tensors for 8 vertices"));
  EXPECT_THAT([&] { remesh_to_size(mesh, 0); }, refuses_with("size is 0"));
  EXPECT_THAT([&] { remesh_to_size(mesh, 1e-5); }, refuses_with("memory"));
  EXPECT_THAT([&] { remesh(Mesh{}); }, testing::Throws<InputError>());

  RemeshOptions options;
  options.frozen_surfaces = {8};
  EXPECT_THAT([&] { remesh(mesh, options); }, refuses_with("1, 2, 3, 4, 5, 6"));

  mesh.point_fields = {{"T", 1, std::vector(8, std::numeric_limits<double>::quiet_NaN())}};
  mesh.cell_fields = {{"k", 1, std::vector(6, 1.0)}};
  EXPECT_THAT([&] { remesh_to_field(mesh, "t"); }, refuses_with("'T'"));
  EXPECT_THAT([&] { remesh_to_field(mesh, "k"); }, refuses_with("cell field"));
  EXPECT_THAT([&] { remesh_to_field(mesh, "T"); }, refuses_with("vertex 1"));
}

TEST(SlowRemesh, InterpolatesAFrontFarBetterThanAUniformMesh) {
  Mesh start = cube(12);
  start.point_fields = {{"front", 1, at_vertices(start, front)}};
  const auto error = [](const Mesh& mesh) {
    return error_norms({mesh, at_vertices(mesh, front)}, {front}).l2;
  };
  const Mesh adapted = remesh_to_field(start, "front", to_count(5000)).mesh;
  EXPECT_NEAR(double(adapted.tets.size()), 5000, 250);
  EXPECT_LT(error(adapted), error(remesh(start, to_count(5000)).mesh) / 5);
}

TEST(SlowRemesh, ReachesTheCountWithEveryLimitOn) {
  const Mesh start = cube(10);
  RemeshOptions options = to_count(6000);
  options.limits = {0.02, 0.25, 1.5, 8};
  const RemeshResult result =
      remesh(start, metric_from_field(start, at_vertices(start, front)), options);
  EXPECT_NEAR(double(result.mesh.tets.size()), 6000, 300);
  for (const Sym3& tensor : result.metric) {
    const auto values = spectrum(tensor).values;
    ASSERT_GT(1 / std::sqrt(values[2]), 0.02 / 1.06);
    ASSERT_LT(1 / std::sqrt(values[0]), 0.25 * 1.06);
    ASSERT_LT(std::sqrt(values[2] / values[0]), 8.01);
  }
}

}  // namespace
}  // namespace anisotet::samples
