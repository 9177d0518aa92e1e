#include "curving/even_out.hpp"

#include <algorithm>
#include <numeric>

#include "core/parallel.hpp"
#include "core/sym3.hpp"
#include "core/watch.hpp"
#include "geometry/true_surface.hpp"
#include "mesh/elements.hpp"
#include "space/nodal.hpp"

namespace anisotet {
namespace {

/// An element's edges follow the wall unless its least Jacobian is the first share of its largest,
/// and are bent further unless it is the second.
constexpr double kEvenWithoutGuide = 0.5, kEvenEnough = 0.3;
constexpr int kMostEveningSweeps = 30;
/// A bend that gains less than this share is not made.
constexpr double kLeastEveningGain = 0.01;
/// The weight that keeps an edge straight in the directions in which bending it gains nothing.
constexpr double kStraightening = 0.02;
constexpr int kQuadraticNodes = 10;

/// One quadratic element at its nodes.
struct Sampled {
  std::array<std::array<Vec3, 4>, kQuadraticNodes> tangents;
  std::array<double, kQuadraticNodes> volumes;

  double evenness() const {
    const auto [least, most] = std::ranges::minmax(volumes);
    return least / std::max(most, -least);
  }
};

class Evener {
 public:
  Evener(const Mesh& mesh, QuadraticShape& shape)
      : mesh_(mesh),
        shape_(shape),
        tets_at_(group_into_rows(shape.lifts.size(), [&](const auto& put) {
          for (Index t = 0; t < std::ssize(mesh.tets); ++t) {
            for (const Index node : shape.space.of_tet(mesh, t)) put(node, t);
          }
        })) {}

  void run() {
    sweep_uneven(kEvenWithoutGuide, [&](Index t, Index node) { return follow_guide(t, node); });
    sweep_uneven(kEvenEnough, [&](Index, Index node) { return bend(node); });
  }

 private:
  /// Calls change(tetrahedron, node) for the free nodes of those that are less even than that, for
  /// as long as it changes any.
  void sweep_uneven(double evenness, const std::function<bool(Index, Index)>& change) {
    std::vector<std::uint8_t> has_moved(shape_.lifts.size());
    for (std::size_t node = 0; node < has_moved.size(); ++node)
      has_moved[node] = shape_.lifts[node] != Vec3{};
    for (int sweep = 0;
         sweep < kMostEveningSweeps && shape_.halo.team().any(std::ranges::count(has_moved, 1) > 0);
         ++sweep) {
      const std::vector<Index> uneven = parallel_select(mesh_.tets.size(), [&](std::size_t t) {
        return std::ranges::any_of(shape_.space.of_tet(mesh_, t),
                                   [&](Index node) { return has_moved[node]; }) &&
               sample(t).evenness() < evenness;
      });
      std::ranges::fill(has_moved, 0);
      std::vector<bool> is_tried(has_moved.size());
      for (const Index t : uneven) {
        heed_stop();
        for (const Index node : shape_.space.of_tet(mesh_, t)) {
          if (!shape_.freedom[node] || !shape_.halo.owns(node) || is_tried[node]) continue;
          is_tried[node] = true;
          has_moved[node] = change(t, node);
        }
      }
      shape_.halo.refresh(shape_.lifts);
      shape_.halo.refresh(has_moved);
    }
  }

  /// Bends an edge as the wall beside it is bent, so that a layer turns with its wall.
  bool follow_guide(Index t, Index node) {
    const LocalNodes nodes = shape_.space.of_tet(mesh_, t);
    const auto* guided =
        std::ranges::find_if(nodes, [&](Index other) { return shape_.guides[other] != nullptr; });
    if (shape_.guides[node] || guided == nodes.end()) return false;
    const Locus& guide = *(shape_.guides[node] = shape_.guides[*guided]);
    const auto ends = shape_.space.parents(mesh_, node);
    const Vec3 a = mesh_.points[ends[0]] + shape_.lifts[ends[0]],
               b = mesh_.points[ends[1]] + shape_.lifts[ends[1]];
    const auto from = project(guide, a), middle = project(guide, 0.5 * (a + b)),
               to = project(guide, b);
    if (!from || !middle || !to) return false;
    const Vec3 bulge = *middle - 0.5 * (*from + *to),
               normal = shape_.freedom[node].value_or(Vec3{});
    if (norm(bulge) > kMostTurn / 4 * norm(b - a)) return false;
    shape_.lifts[node] = bulge - dot(bulge, normal) * normal;
    return true;
  }

  Sampled sample(std::size_t t) const {
    const Basis& basis = basis_of(4, 2);
    const LocalNodes nodes = shape_.space.of_tet(mesh_, t);
    std::array<Vec3, 4> straight;
    for (int k = 0; k < 4; ++k)
      straight[k] = mesh_.points[nodes[k]] - mesh_.points[nodes[0]] + shape_.lifts[nodes[k]];
    Sampled found{};
    for (int s = 0; s < kQuadraticNodes; ++s) {
      if (s < 4) {
        found.tangents[s] = straight;
        for (int k = 0; k < 4; ++k)
          found.tangents[s][k] += k == s ? Vec3{} : 4 * shape_.lifts[nodes[basis.raised(s, k)]];
      } else {
        const auto &a = found.tangents[basis.factors(s)[0]],
                   &b = found.tangents[basis.factors(s)[1]];
        for (int k = 0; k < 4; ++k) found.tangents[s][k] = 0.5 * (a[k] + b[k]);
      }
      found.volumes[s] = volume(found.tangents[s]);
    }
    return found;
  }

  /// The worst elements count most.
  static double cost_of(double evenness) { return std::exp(-6 * evenness); }

  /// The volumes are linear in the lift of one node, so the most even ones are a least-squares fit.
  void add_to_fit(Index t, Index node, const Sampled& now, Sym3& matrix, Vec3& pull) const {
    const Basis& basis = basis_of(4, 2);
    const LocalNodes nodes = shape_.space.of_tet(mesh_, t);
    const Basis::Factors& ends = basis.factors(int(std::ranges::find(nodes, node) - nodes.begin()));
    const auto straight = corners(mesh_, mesh_.tets[t]);
    std::array<Vec3, kQuadraticNodes> slopes;
    Vec3 mean_slope;
    for (int s = 0; s < kQuadraticNodes; ++s) {
      const auto by_corner = [&, &p = now.tangents[s]](int k) {
        return area_vector({p[kTetFaces[k][0]], p[kTetFaces[k][1]], p[kTetFaces[k][2]]}) / -3;
      };
      const std::array<double, 4> at = node_place(basis, s);
      slopes[s] = 4 * (at[ends[1]] * by_corner(ends[0]) + at[ends[0]] * by_corner(ends[1]));
      mean_slope += slopes[s] / kQuadraticNodes;
    }
    const double mean =
        std::accumulate(now.volumes.begin(), now.volumes.end(), 0.0) / kQuadraticNodes;
    const double scale = std::max(mean, volume(straight) / 2), weight = cost_of(now.evenness());
    // An element that has shrunk as a whole must grow again.
    const Vec3 centre = mean < scale ? Vec3{} : mean_slope;
    for (int s = 0; s < kQuadraticNodes; ++s) {
      const Vec3 slope = (slopes[s] - centre) / scale;
      matrix += weight * outer(slope);
      pull -= weight * (now.volumes[s] / scale - 1) * slope;
    }
    for (const Vec3& hat : barycentric_gradients(straight))
      matrix += weight * kStraightening * outer(4 * hat);
  }

  bool bend(Index node) {
    Sym3 matrix;
    Vec3 pull;
    double before = 0;
    for (const Index t : tets_at_[node]) {
      const Sampled now = sample(t);
      add_to_fit(t, node, now, matrix, pull);
      before += cost_of(now.evenness());
    }
    Vec3 step = solve(matrix, pull);
    if (const Vec3 normal = shape_.freedom[node].value_or(Vec3{}); normal != Vec3{}) {
      const Vec3 back = solve(matrix, normal);
      step -= dot(step, normal) / dot(back, normal) * back;
    }
    const Vec3 start = shape_.lifts[node];
    for (const double share : {1.0, 0.4}) {
      shape_.lifts[node] = start + share * step;
      double after = 0;
      for (const Index t : tets_at_[node]) after += cost_of(sample(t).evenness());
      if (after < (1 - kLeastEveningGain) * before) return true;
    }
    shape_.lifts[node] = start;
    return false;
  }

  const Mesh& mesh_;
  QuadraticShape& shape_;
  Rows tets_at_;
};

}  // namespace

void even_out_jacobians(const Mesh& mesh, QuadraticShape& shape) { Evener(mesh, shape).run(); }

}  // namespace anisotet
