#include "metric/hessian.hpp"

#include "core/parallel.hpp"
#include "metric/samples.hpp"
#include "metric/sided_mesh.hpp"

namespace anisotet::samples {
namespace {

const Sym3 kCurvature{2, -1, 0.5, -3, 0.25, 7};

constexpr Recovery kSharp{.sharpen = true};

double paraboloid(const Vec3& p) { return 3 + dot({1, -2, 4}, p) + quadratic(kCurvature, p) / 2; }

TEST(Hessian, IsExactForAQuadraticAtEveryVertex) {
  for (const Mesh& mesh : {cube(2), cube(4), shaken_cube(5)}) {
    for (const Sym3& h : recover_hessians(mesh, at_vertices(mesh, paraboloid), kSharp)) {
      ASSERT_TRUE(is_near(h, kCurvature, 1e-9));
    }
  }
}

TEST(Hessian, IsExactOnStretchedElementsFarFromTheOrigin) {
  // The map x = origin + S p, so that the Hessian in x is S^-1 H S^-1.
  const Sym3 stretch = rotated(0.4, 1.1, {1e4, 30, 1});
  Mesh mesh = shaken_cube(4);
  const std::vector<double> u = at_vertices(mesh, paraboloid);
  for (Vec3& p : mesh.points) p = Vec3{512000, 6100000, -2400} + stretch * p;
  for (const Sym3& h : recover_hessians(mesh, u)) {
    ASSERT_TRUE(is_near(congruent(rows_of(stretch), h), kCurvature, 1e-6));
  }
}

TEST(Hessian, KeepsWhatALayerOneElementThickCanShow) {
  const Mesh layer = box_mesh({{{0, 0, 0}, {1, 1, 0.001}}, {5, 5, 1}, {}});
  Sym3 known = kCurvature;
  known.zz = 0;
  for (const Sym3& h : recover_hessians(layer, at_vertices(layer, paraboloid), kSharp)) {
    ASSERT_TRUE(is_near(h, known, 1e-6));
  }
  const Mesh bar = box_mesh({{{0, 0, 0}, {1, 0.01, 0.001}}, {7, 1, 1}, {}});
  known.yy = 0;
  for (const Sym3& h : recover_hessians(bar, at_vertices(bar, paraboloid), kSharp)) {
    ASSERT_TRUE(is_near(h, known, 1e-6));
  }
}

TEST(Hessian, SeesASingularEdgeAsSharplyAsTheElementsThatTouchIt) {
  // u = sqrt(r) has the radial curvature r^(-3/2) / 4. Half an element away that is 16.
  const Mesh mesh = cube(8);
  const auto radius = [](const Vec3& p) { return std::hypot(p.x - 0.5, p.y); };
  const auto u = at_vertices(mesh, [&](const Vec3& p) { return std::sqrt(radius(p)); });
  const auto hessians = recover_hessians(mesh, u, kSharp);
  const auto on_edge = std::ranges::find(mesh.points, Vec3{0.5, 0, 0.5}) - mesh.points.begin();
  EXPECT_GT(frobenius_norm(hessians[on_edge]), 16);
}

TEST(Hessian, TakesNoRoundingForCurvature) {
  Mesh mesh = shaken_cube(5);
  const auto is_flat = [&](const std::vector<double>& u, double noise) {
    return std::ranges::all_of(recover_hessians(mesh, u, {noise}),
                               [](const Sym3& h) { return h == Sym3{}; });
  };
  const auto plane = [](const Vec3& p) { return 3800 + dot({0.3, -0.7, 0.1}, p); };
  EXPECT_TRUE(is_flat(at_vertices(mesh, plane), 0));
  EXPECT_TRUE(
      is_flat(at_vertices(mesh, [&](const Vec3& p) { return double(float(plane(p))); }), 0));
  const auto rippled =
      at_vertices(mesh, [&](const Vec3& p) { return plane(p) + 1e-8 * std::sin(1e3 * dot(p, p)); });
  EXPECT_TRUE(is_flat(rippled, 1e-8));
  EXPECT_FALSE(is_flat(rippled, 0));

  for (Vec3& p : mesh.points) p += Vec3{512000, 6100000, -2400};
  EXPECT_TRUE(is_flat(at_vertices(mesh, [](const Vec3& p) { return 0.3 * p.y - 1830000; }), 0));
}

TEST(Hessian, DoesNotReachAcrossAnInterface) {
  const Mesh whole = halved(cube(4));
  const auto u = at_vertices(whole, [](const Vec3& p) {
    return p.y * p.y + (p.x > 0.5 ? 50 * (p.x - 0.5) + 3 * (p.x - 0.5) * (p.x - 0.5) : 0);
  });
  const SidedMesh sides(whole);
  const Mesh& mesh = sides.mesh();
  ASSERT_EQ(mesh.points.size(), whole.points.size() + 25);
  const auto hessians = recover_hessians(mesh, sides.values(whole.tets, u), kSharp);
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    for (const Index v : mesh.tets[t]) {
      ASSERT_TRUE(is_near(hessians[v], diagonal(mesh.regions[t] == 2 ? 6 : 0, 2, 0), 1e-8));
    }
  }
}

TEST(Hessian, DoesNotReachAcrossATaggedSurfaceButAroundItsRim) {
  Mesh whole = cube(4);
  for (const Tet& tet : whole.tets) {
    for (int k = 0; k < 4; ++k) {
      const auto p = corners(whole, face_of(tet, k));
      const bool on_sheet =
          std::ranges::all_of(p, [](const Vec3& q) { return q.x == 0.5 && q.y <= 0.5; });
      if (!on_sheet || area_vector(p).x < 0) continue;
      whole.triangles.push_back(face_of(tet, k));
      whole.triangle_tags.push_back(9);
    }
  }
  // Two of the sheet's three rows of five vertices have two sides; the third is its rim.
  EXPECT_EQ(SidedMesh(whole, {9}).mesh().points.size(), whole.points.size() + 10);
  EXPECT_EQ(SidedMesh(whole, {1}).mesh().points.size(), whole.points.size());
}

TEST(SlowHessian, IsTheSameOnAnyNumberOfThreads) {
  const Mesh mesh = shaken_cube(17);
  const auto u = at_vertices(mesh, [](const Vec3& p) { return std::sin(5 * p.x * p.y) + p.z; });
  std::vector<Sym3> serial;
  with_threads(1, [&] { serial = recover_hessians(mesh, u); });
  EXPECT_TRUE(serial == recover_hessians(mesh, u));
}

}  // namespace
}  // namespace anisotet::samples
