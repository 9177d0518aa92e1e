#include "metric/hessian.hpp"

#include <algorithm>
#include <limits>

#include "core/parallel.hpp"
#include "mesh/share.hpp"
#include "metric/quadratic_fit.hpp"
#include "metric/tensors.hpp"
#include "metric/vertex_graph.hpp"

namespace anisotet {
namespace {

/// One ring barely fixes the ten coefficients, and so takes a solution's error for curvature.
constexpr int kFewestRings = 2, kMostRings = 4;
/// Next to a vertex with very many neighbours, a ring is cut short.
constexpr std::size_t kLargestPatch = 200;
/// Weights fall with the fourth power of the distance, from this squared one in the round frame.
constexpr double kSmoothCore = 1, kSharpCore = 0.08;
/// How much larger than the noise in the values the change that a curvature makes must be.
constexpr double kNoiseMargin = 50;

/// The vertices around one, ring by ring.
class Patch {
 public:
  explicit Patch(const Rows& neighbours) : neighbours_(neighbours), taken_(neighbours.size()) {}

  void start(Index centre) {
    for (const Index v : vertices_) taken_[v] = false;
    vertices_.assign(1, centre);
    taken_[centre] = true;
    last_ring_ = 0;
  }

  /// False if there is nothing to add.
  bool add_ring() {
    const std::size_t end = vertices_.size();
    for (std::size_t i = last_ring_; i < end; ++i) {
      for (const Index v : neighbours_[vertices_[i]]) {
        if (taken_[v] || (i > 0 && vertices_.size() >= kLargestPatch)) continue;
        taken_[v] = true;
        vertices_.push_back(v);
      }
    }
    last_ring_ = end;
    return vertices_.size() > end;
  }

  std::span<const Index> vertices() const { return vertices_; }

 private:
  const Rows& neighbours_;
  std::vector<bool> taken_;
  std::vector<Index> vertices_;
  std::size_t last_ring_ = 0;
};

/// The map that makes a patch round and of unit size. Stretched patches are ill-conditioned
/// without it.
Frame rounding_frame(const VertexGraph& graph, std::span<const Index> patch) {
  Sym3 spread;
  for (const Index v : patch) spread += outer(graph.points[v] - graph.points[patch[0]]);
  spread += isotropic(1e-14 * trace(spread));
  return Cholesky((1.0 / double(patch.size())) * spread).inverse;
}

struct PatchFit {
  Sym3 hessian;
  bool determined = false;
  std::size_t unseen = 0;  ///< The number of curvatures that the patch cannot show.
};

PatchFit fit_patch(const VertexGraph& graph, std::span<const Index> patch,
                   const Recovery& recovery) {
  const std::vector<double>& u = graph.values;
  const double core = recovery.sharpen ? kSharpCore : kSmoothCore;
  const Vec3& centre = graph.points[patch[0]];
  const Frame frame = rounding_frame(graph, patch);
  QuadraticFit fit;
  for (const Index v : patch) {
    const Vec3 offset = frame * (graph.points[v] - centre);
    const double weight = 1 / (core + dot(offset, offset));
    fit.add(offset, u[v] - u[patch[0]], weight * weight);
  }
  const QuadraticFit::Result round = fit.solve();

  // Whoever computed the values far from the origin lost digits to the coordinates.
  const Frame back = transposed(frame);
  const double rounding =
      std::numeric_limits<double>::epsilon() * norm(back * round.gradient) * norm(centre);
  if (frobenius_norm(round.hessian) <= kNoiseMargin * (recovery.noise + rounding)) {
    return {{}, round.determined, round.unseen.size()};
  }

  // What is small across a thin layer in the round frame is huge in space, so drop it there.
  std::vector<Sym3> unseen;
  unseen.reserve(round.unseen.size());
  for (const Sym3& h : round.unseen) unseen.push_back(without_parts(congruent(back, h), unseen));
  return {without_parts(congruent(back, round.hessian), unseen), round.determined, unseen.size()};
}

/// The sum of the squares that a least-squares plane leaves of the values on a ring.
double departure_from_plane(const VertexGraph& graph, std::span<const Index> ring,
                            const auto& value) {
  const auto count = double(ring.size());
  const auto offset = [&](Index v) { return graph.points[v] - graph.points[ring[0]]; };
  Vec3 middle, moment;
  double mean = 0, squares = 0;
  for (const Index v : ring) {
    middle += offset(v) / count;
    mean += value(v) / count;
  }
  Sym3 spread;
  for (const Index v : ring) {
    spread += outer(offset(v) - middle);
    moment += (value(v) - mean) * (offset(v) - middle);
  }
  const Frame round = Cholesky(spread + isotropic(1e-16 * trace(spread))).inverse;
  const Vec3 slope = transposed(round) * (round * moment);
  for (const Index v : ring) {
    const double departure = value(v) - mean - dot(slope, offset(v) - middle);
    squares += departure * departure;
  }
  return squares;
}

/// A wide patch smooths a singularity away, so that too few elements gather there. This factor
/// brings it back, from how much more the first ring bends than the fitted quadratic does on it.
/// The ratio is one of squares, since the curvature goes on growing inside that ring.
double sharpening(const VertexGraph& graph, std::span<const Index> ring, const Sym3& hessian) {
  constexpr std::size_t kSmallestRing = 5;
  constexpr double kLeast = 0.3, kMost = 30, kFloor = 0.003;
  if (ring.size() < kSmallestRing) return 1;
  const double actual = departure_from_plane(
      graph, ring, [&](Index v) { return graph.values[v] - graph.values[ring[0]]; });
  const auto bend = [&](Index v) {
    return quadratic(hessian, graph.points[v] - graph.points[ring[0]]) / 2;
  };
  // At a boundary even a quadratic can be flat on the ring, which then says nothing.
  double floor = 0;
  for (const Index v : ring) floor += kFloor * bend(v) * bend(v);
  if (!(floor > 0)) return 1;
  const double ratio = (actual + floor) / (departure_from_plane(graph, ring, bend) + floor);
  return std::clamp(ratio, kLeast, kMost);
}

/// The rounding error of the values, which files often hold in single precision.
double rounding_of(Team& team, std::span<const double> u) {
  double largest = 0;
  for (const double value : u) largest = std::max(largest, std::abs(value));
  largest = team.max(largest);
  const bool single =
      largest < std::numeric_limits<float>::max() &&
      !team.any(std::ranges::any_of(u, [](double value) { return float(value) != value; }));
  return largest * (single ? std::numeric_limits<float>::epsilon() / 8
                           : 4 * std::numeric_limits<double>::epsilon());
}

}  // namespace

std::vector<Sym3> recover_hessians(const Mesh& mesh, std::span<const double> u, Recovery recovery) {
  const Halo& halo = vertex_halo(mesh);
  recovery.noise += rounding_of(halo.team(), u);
  const VertexGraph graph(mesh, u);
  std::vector<Sym3> hessians(mesh.points.size());
  parallel_blocks(
      hessians.size(),
      [&](std::size_t begin, std::size_t end) {
        Patch patch(graph.neighbours);
        for (std::size_t v = begin; v < end; ++v) {
          patch.start(static_cast<Index>(v));
          if (!halo.owns(v) || !patch.add_ring()) continue;
          const std::size_t first_ring = patch.vertices().size();
          int rings = 1;
          for (; rings < kFewestRings; ++rings) patch.add_ring();
          PatchFit fit = fit_patch(graph, patch.vertices(), recovery);
          while (!fit.determined && rings++ < kMostRings && patch.add_ring()) {
            // In a thin layer more rings settle nothing, and would only blur what two can see.
            const PatchFit wider = fit_patch(graph, patch.vertices(), recovery);
            if (wider.determined || wider.unseen < fit.unseen) fit = wider;
          }
          const auto ring = patch.vertices().first(first_ring);
          hessians[v] = (recovery.sharpen ? sharpening(graph, ring, fit.hessian) : 1) * fit.hessian;
        }
      },
      std::max(kCostlyBlockSize, hessians.size() / 1024));
  halo.refresh(hessians);
  return hessians;
}

}  // namespace anisotet
