#pragma once

#include <algorithm>
#include <span>

#include "remesh/store/work_mesh.hpp"

namespace anisotet::remeshing {

/// A tetrahedron's distortion is its mean ratio in the metric to the power -3/2: one if regular,
/// and inversely proportional to its volume as it flattens. This is that of one turned inside out.
inline constexpr float kInverted = 1e30F;

/// Beyond this distortion, the sign of a volume may be that of its rounding.
inline constexpr float kDoubtful = 30;

inline constexpr double kSteepness = 0.06;
/// See Aim::hurdle.
inline constexpr double kHurdleSlope = 5;

/// What the operators minimise, summed over the tetrahedra. It grows gently among good elements,
/// which serves the mean quality, and steeply among poor ones, which serves the worst.
inline double cost(double distortion) {
  const double excess = distortion - 1;
  return excess + kSteepness * excess * excess * excess;
}

/// The cost of some tetrahedra, and the distortion of the worst.
struct Score {
  double total = 0, worst = 0;

  void add(double distortion) {
    total += cost(distortion);
    worst = std::max(worst, distortion);
  }
};

/// An element with no vertex inside has no freedom under a Dirichlet condition. With this penalty
/// any element better than a mean ratio of about 0.35 is preferred to it.
inline constexpr float kOuterPenalty = 4;

inline bool is_all_outer(const Nodes& nodes, const Cell<4>& tet) {
  return nodes[tet.v[0]].outer && nodes[tet.v[1]].outer && nodes[tet.v[2]].outer &&
         nodes[tet.v[3]].outer;
}

/// Which of its vertices' metrics an element is judged in.
enum class Judge : std::uint8_t {
  finest,       ///< That with the largest determinant, as is usual.
  near_finest,  ///< The same, but those that nearly tie have a say.
  mean,         ///< Their mean, like the diffusion tensor of a finite element.
};

struct Aim {
  Judge judge = Judge::finest;
  bool acute = false;           ///< Measure by AcuteDistortion instead of the mean ratio.
  bool inner_vertices = false;  ///< Add kOuterPenalty where all four vertices are on the boundary.
  /// A distortion beyond this counts kHurdleSlope times, so that good elements make room for the
  /// worst.
  float hurdle = kInverted;
};

/// Sets the distortion of each tetrahedron.
void measure(const Nodes& nodes, std::span<Cell<4>> tets, Aim aim);

/// The factor by which Judge::near_finest finds the element worse than Judge::finest does.
double worst_tie(const Nodes& nodes, const Cell<4>& tet);

/// A quadratic model of a cost against the displacement of one vertex.
struct Quadratic {
  Vec3 gradient;
  Sym3 hessian;

  double at(const Vec3& step) const { return dot(gradient, step) + quadratic(hessian, step) / 2; }
};

struct BallModel {
  Quadratic shape;     ///< Of the sum of cost(); its Hessian is a positive definite estimate.
  Quadratic evenness;  ///< Of the squared volumes in the metric, over their squared mean. Exact.
};

/// For tetrahedra that all have the moving vertex first.
BallModel model_ball(const Nodes& nodes, std::span<const Cell<4>> ball, Aim aim);

}  // namespace anisotet::remeshing
