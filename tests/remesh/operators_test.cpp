#include "remesh/operators/collapse.hpp"
#include "remesh/operators/move.hpp"
#include "remesh/operators/reconnect.hpp"
#include "remesh/operators/split.hpp"
#include "remesh/operators/swap.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "anisotet/error.hpp"
#include "mesh/adjacency.hpp"
#include "remesh/fixtures.hpp"
#include "remesh/lattice/delaunay.hpp"
#include "remesh/parallel/in_parts.hpp"
#include "remesh/quality/quick_ball.hpp"
#include "remesh/quality/ring.hpp"
#include "remesh/result_check.hpp"
#include "remesh/store/conversion.hpp"

namespace anisotet::remeshing {
namespace {

using namespace fixtures;

/// A mesh opened as one part.
struct Workbench {
  Workbench(Mesh start, const TensorAt& tensor)
      : mesh(std::move(start)),
        skeleton(find_skeleton(mesh, tet_neighbours(mesh), {}, geometry)),
        source(mesh, sampled(mesh, tensor)),
        work(to_work_mesh(mesh, skeleton, geometry, frozen_tets(mesh, {}), sampled(mesh, tensor))) {
  }

  Mesh after(const std::function<void(Part&)>& changes) {
    work_on_whole(work, [&](WorkMesh& whole) {
      Part part(whole, geometry, source);
      changes(part);
      part.close(whole);
    });
    Mesh result = mesh;
    MetricField metric;
    from_work_mesh(work, geometry, result, skeleton, metric);
    return result;
  }

  Mesh mesh;
  Geometry geometry;
  Skeleton skeleton;
  MetricSource source;
  WorkMesh work;
};

template <std::size_t N>
int misplaced_cells(const CellStore<N>& cells, Index vertex_count) {
  int surplus = 0, wrong = 0;
  for (Index c = 0; c < cells.end(); ++c) surplus += cells.in_use(c) ? N : 0;
  for (Index v = 0; v < vertex_count; ++v) {
    for (const Index c : cells.at(v)) {
      --surplus;
      wrong += !cells[c].has(v) || !cells.in_use(c);
    }
  }
  return wrong + std::abs(surplus);
}

void expect_consistent(const Part& part) {
  const Index count = part.nodes.size();
  EXPECT_EQ(misplaced_cells(part.tets, count) + misplaced_cells(part.triangles, count) +
                misplaced_cells(part.segments, count),
            0);
  int wrong_kinds = 0, stale = 0;
  for (Index v = 0; v < count; ++v) {
    const Node& node = part.nodes[v];
    const std::size_t segments = part.segments.at(v).size();
    const Kind kind = segments == 2                  ? Kind::curve
                      : segments > 0                 ? Kind::corner
                      : part.triangles.at(v).empty() ? Kind::volume
                                                     : Kind::surface;
    wrong_kinds += node.removed != part.tets.at(v).empty();
    wrong_kinds += !node.removed && node.kind != Kind::corner && node.kind != kind;
  }
  for (Index t = 0; t < part.tets.end(); ++t) {
    if (!part.tets.in_use(t)) continue;
    Cell<4> fresh = part.tets[t];
    measure(part.nodes, {&fresh, 1}, part.aim);
    stale += std::abs(fresh.distortion / part.tets[t].distortion - 1) > 1e-4;
  }
  EXPECT_EQ(wrong_kinds, 0);
  EXPECT_EQ(stale, 0);
}

constexpr int kOperators = 8;

/// Applies one operator at a random element, with limits so loose that only validity stops it.
bool apply_at_random(Part& part, Random& random, int choice) {
  Index t = 0;
  do {
    t = Index(random.uniform() * part.tets.end());
  } while (!part.tets.in_use(t));
  const Tet tet = part.tets[t].v;
  const int k = int(4 * random.uniform());
  const Index a = tet[k], b = tet[(k + 1 + int(3 * random.uniform())) % 4];
  const Limits loose{.distortion = 1e3};
  switch (choice) {
    case 0:
      return split_edge(part, a, b, loose, 0.2 + 0.6 * random.uniform()) != kNone;
    case 1:
      return collapse_edge(part, a, b, loose) != kNone;
    case 2:
      return collapse_onto(part, a, b, loose);
    case 3:
      return swap_edge(part, a, b, cost(1e3), kInfinity);
    case 4:
      return swap_face(part, t, k, cost(1e3));
    case 5:
      return move_vertex(part, a, usual_stride(part)) > 0;
    case 6:
      return insert_point(part, centroid(part.nodes.points(tet)), t) != kNone;
    default:
      reconnect_around(part, a);
      return true;
  }
}

Mesh cube_with_inner_surfaces() {
  Mesh mesh = unit_cube(4);
  set_regions(mesh, [](const Vec3& p) { return p.x < 0.5 ? 1 : p.y < 0.5 ? 2 : 3; });
  tag_inner_faces(mesh, 30, [](const Vec3& p) { return p.z == 0.5 && p.x < 0.8 && p.y > 0.2; });
  return mesh;
}

void expect_random_sequences_keep(const Mesh& mesh, double tolerance) {
  Random random(3);
  const Sym3 base = random_metric(random, 0.3, 1);
  Workbench bench(mesh, [&](const Vec3& p) { return (2 + p.x + 0.37 * p.y + 0.11 * p.z) * base; });
  std::array<int, kOperators> successes{};
  for (int round = 0; round < 8; ++round) {
    const Mesh result = bench.after([&](Part& part) {
      for (int step = 0; step < 400; ++step) {
        successes[step % kOperators] += apply_at_random(part, random, step % kOperators);
      }
      expect_consistent(part);
    });
    expect_same(checked_measures(result), checked_measures(mesh), tolerance);
  }
  EXPECT_GT(std::ranges::min(successes), 10);
}

TEST(Operators, RandomSequencesKeepFlatGeometry) {
  expect_random_sequences_keep(cube_with_inner_surfaces(), 1e-10);
}

TEST(Operators, RandomSequencesKeepCurvedGeometry) {
  expect_random_sequences_keep(ball_with_core(8), 0.005);
}

TEST(Operators, TrialThatIsTakenBackLeavesNoTrace) {
  Workbench bench(cube_with_inner_surfaces(),
                  [](const Vec3& p) { return isotropic(9 + p.x + 0.37 * p.y + 0.11 * p.z); });
  const Mesh before = bench.after([](Part&) {});
  Random random(8);
  const Mesh after = bench.after([&](Part& part) {
    for (int trial = 0; trial < 20; ++trial) {
      part.begin_trial();
      for (int step = 0; step < 3 * kOperators; ++step)
        apply_at_random(part, random, step % kOperators);
      part.end_trial(false);
    }
    expect_consistent(part);
  });
  EXPECT_TRUE(after == before);
}

TEST(Parts, WorkOnSomeVerticesLeavesTheRestAndAValidMesh) {
  Mesh start = unit_cube(16);
  set_regions(start, [](const Vec3& p) { return p.x < 0.5 ? 1 : 2; });
  Workbench bench(start, [](const Vec3& p) { return isotropic(p.y < 0.5 ? 60 : 600); });
  const auto far_points = [&] {
    std::vector<double> found;
    for (const Node& node : bench.work.nodes.all) {
      if (node.point.z > 0.8) found.push_back(dot(node.point, {1, 20, 400}));
    }
    std::ranges::sort(found);
    return found;
  };
  const auto before = far_points();
  for (int pass = 0; pass < 4; ++pass) {
    const auto low = parallel_select(bench.work.nodes.size(), [&](std::size_t v) {
      return bench.work.nodes.all[v].point.z < 0.7;
    });
    const Index count = bench.work.nodes.size();
    work_in_parts(bench.work, low, pass, 1, [&](WorkMesh& piece) {
      Part part(piece, bench.geometry, bench.source);
      pass % 2 == 0 ? collapse_short_edges(part) : split_long_edges(part);
      part.close(piece);
    });
    EXPECT_EQ(bench.work.nodes.size() < count, pass % 2 == 0);
  }
  EXPECT_EQ(far_points(), before);
  expect_same(checked_measures(bench.after(expect_consistent)), checked_measures(start), 1e-10);
}

TEST(ResultCheck, FindsAnyMissingOrRepeatedElement) {
  const Workbench bench(cube_with_inner_surfaces(), [](const Vec3&) { return isotropic(1); });
  require_sound_result(bench.mesh, bench.skeleton, bench.geometry);
  for (std::size_t t = 0; t < bench.mesh.tets.size(); t += 7) {
    Mesh torn = bench.mesh, doubled = bench.mesh;
    torn.tets.erase(torn.tets.begin() + std::ptrdiff_t(t));
    doubled.tets.push_back(doubled.tets[t]);
    EXPECT_THROW(require_sound_result(torn, bench.skeleton, bench.geometry), Error);
    EXPECT_THROW(require_sound_result(doubled, bench.skeleton, bench.geometry), Error);
    // The true volume is still that of the cube.
    torn.tets.push_back(bench.mesh.tets[(t + 1) % torn.tets.size()]);
    EXPECT_THROW(require_sound_result(torn, bench.skeleton, bench.geometry), Error);
  }
}

Nodes one_element(const std::array<Vec3, 4>& points, const Sym3& metric) {
  Nodes nodes;
  for (const Vec3& p : points) nodes.all.push_back({.point = p, .metric = side_metric(metric, 0)});
  return nodes;
}

double distortion_of(const Nodes& nodes, Aim aim) {
  Cell<4> tet{{0, 1, 2, 3}};
  measure(nodes, {&tet, 1}, aim);
  return tet.distortion;
}

TEST(Distortion, MatchesClosedForms) {
  const std::array<Vec3, 4> stretched{{{3, 1, 1}, {-3, 1, -1}, {3, -1, -1}, {-3, -1, 1}}};
  EXPECT_NEAR(distortion_of(one_element(stretched, diagonal(1.0 / 9, 1, 1)), {Judge::mean, true}),
              1, 1e-6);
  // A cube's corner has the squared edges 1, 1, 1, 2, 2, 2 and the volume 1/6.
  std::array<Vec3, 4> corner{{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  EXPECT_NEAR(distortion_of(one_element(corner, isotropic(4)), {}), std::sqrt(27.0 / 16), 1e-6);
  std::swap(corner[0], corner[1]);
  EXPECT_EQ(distortion_of(one_element(corner, isotropic(4)), {}), kInverted);
}

/// Calls check(part, scale) on two regions with a metric that jumps between them.
void at_any_scale_and_aim(const std::function<void(Part&, double)>& check) {
  for (const double scale : {1e-20, 1.0, 1e20}) {
    Mesh mesh = unit_cube(4);
    set_regions(mesh, [](const Vec3& p) { return p.x < 0.5 ? 1 : 2; });
    for (Vec3& p : mesh.points) p = scale * (p + Vec3{6e6, 0, 0});
    for (const Aim aim :
         {Aim{}, Aim{.acute = true}, Aim{.inner_vertices = true}, Aim{.hurdle = 1.5F}}) {
      Workbench bench(mesh, [&](const Vec3& p) {
        const Vec3 q = p / scale - Vec3{6e6, 0, 0};
        return 1 / (scale * scale) *
               (isotropic(9 + 3 * q.x + q.y + 0.3 * q.z) + outer({1, 2 * q.y, 1}));
      });
      for (SideMetric& side : bench.work.nodes.sides) side = scaled(side, 1.3);
      Part part(bench.work, bench.geometry, bench.source, aim);
      check(part, scale);
    }
  }
}

TEST(Distortion, BallInSinglePrecisionAgreesWithDouble) {
  at_any_scale_and_aim([](Part& part, double scale) {
    for (Index v = 0; v < part.nodes.size(); ++v) {
      QuickBall quick;
      ASSERT_TRUE(quick.gather(part.nodes, part.quick, part.tets, v, part.aim));
      gather_ball(part, v);
      std::vector<Cell<4>>& ball = part.cavity.tets.added;
      const BallModel exact = model_ball(part.nodes, ball, part.aim);
      const Vec3 step = scale * Vec3{0.02, -0.01, 0.03};
      EXPECT_NEAR(quick.model().shape.at(step), exact.shape.at(step), 1e-3);
      EXPECT_NEAR(quick.model().evenness.at(step), exact.evenness.at(step), 1e-4);
      part.nodes[v].point += step;
      quick.measure(part.nodes[v]);
      measure(part.nodes, ball, part.aim);
      for (std::size_t t = 0; t < ball.size(); ++t)
        EXPECT_NEAR(quick.distortion(t), ball[t].distortion, 1e-4);
      part.nodes[v].point -= step;
    }
  });
}

TEST(Distortion, RingsAndElementsInSinglePrecisionAgreeWithDouble) {
  at_any_scale_and_aim([](Part& part, double) {
    Random random(4);
    std::vector<Index> near;
    int upright = 0;
    for (Index a = 0; a < part.nodes.size(); ++a) {
      // Any vertices will do for the kernel, of which many make flat or inverted elements.
      part.find_neighbours(a, near);
      for (std::size_t i = 1; i < near.size(); ++i)
        std::swap(near[i], near[std::size_t(random.uniform() * double(i))]);
      Ring ring{.size = std::min(int(near.size()) - 1, 3 + a % 6),
                .region = part.nodes[a].metric.region};
      std::copy_n(near.begin(), ring.size, ring.v.begin());
      RingOptions options;
      ASSERT_TRUE(measure_ring(part.quick, a, near.back(), ring, kInfinity, part.aim, options));
      const RingTriangles& triangles = triangles_of_ring(ring.size);
      ASSERT_EQ(6 * triangles.count, ring.size * (ring.size - 1) * (ring.size - 2));
      for (int t = 0; t < triangles.count; ++t) {
        Cell<4> exact{{a, ring.v[triangles.i[t]], ring.v[triangles.k[t]], ring.v[triangles.j[t]]},
                      ring.region},
            quick = exact;
        measure(part.nodes, {&exact, 1}, part.aim);
        part.quick.measure(part.nodes, {&quick, 1});
        EXPECT_NEAR(quick.distortion / exact.distortion, 1, 1e-4);
        if (exact.distortion > 8 && options.with_a[t] >= kInverted) continue;
        EXPECT_NEAR(options.with_a[t] / exact.distortion, 1, 1e-4);
        ++upright;
      }
    }
    EXPECT_GT(upright, 300);
  });
}

TEST(Distortion, SinglePrecisionGivesWayWhereItsDigitsRunOut) {
  // Sizes of 1e-6 across a turned plane are far below the spacing of floats at this distance.
  const Vec3 normal = normalized({1, 2, 3}), u = normalized(cross(normal, {1, 0, 0})),
             w = cross(normal, u);
  const Nodes nodes =
      one_element({Vec3{}, u, w, 1e-6 * normal}, outer(u) + outer(w) + 1e12 * outer(normal));
  Cell<4> tet{{0, 1, 2, 3}};
  QuickNodes(nodes, {}).measure(nodes, {&tet, 1});
  EXPECT_NEAR(tet.distortion, std::sqrt(27.0 / 16), 1e-3);
}

TEST(Distortion, GradientMatchesDifferences) {
  Random random(2);
  const std::array<Vec3, 4> flat{{{0.2, 0.1, 0.3}, {1, 0, 0}, {0, 1, 0}, {0.8, 0.9, 1}}};
  const std::array<Cell<4>, 1> ball{{{{0, 1, 2, 3}}}};
  for (int round = 0; round < 8; ++round) {
    const Aim aim{Judge::finest, round % 2 == 1};
    Nodes nodes = one_element(flat, random_metric(random, 1, 2));
    const Vec3 step = 2e-3 * random.direction(),
               gradient = model_ball(nodes, ball, aim).shape.gradient;
    nodes[0].point = flat[0] + step;
    const double ahead = cost(distortion_of(nodes, aim));
    nodes[0].point = flat[0] - step;
    const double behind = cost(distortion_of(nodes, aim));
    EXPECT_NEAR((ahead - behind) / 2, dot(gradient, step), 2e-3 * norm(gradient) * norm(step));
  }
}

}  // namespace
}  // namespace anisotet::remeshing
