#pragma once

#include "space/quadrature.hpp"
#include "transient/step_equations.hpp"

namespace anisotet {

/// A solution as a new mesh takes it over.
struct Handover {
  std::vector<double> u;
  ValueBounds range{};  ///< Of what it was made from.
  /// The integrals of s times its error times the polynomials of the next order.
  std::vector<double> error_loads{};
};

struct Sample {
  double value, error;
};

/// Gives the function that is to be projected, at a place in a tetrahedron of the new mesh.
using Sampler = std::function<Sample(std::size_t tet, const Vec3& place)>;

/// The polynomial that takes a function's values at the nodes is the first guess. Quadrature then
/// need only find what that misses, which is nothing where two meshes agree.
class Projector {
 public:
  /// `richer` is the system of the next order, if the error is wanted.
  Projector(const StepEquations& onto, const System* richer, Sampler sampler);

  void project(std::span<const QuadraturePoint<4>> rule);
  /// With `keep_range`, it first brings u within the range.
  Handover finish(const ValueBounds& range, bool keep_range) &&;

  std::vector<double> u;
  std::vector<double> misfit;  ///< Around each node, the mean size of what the first guess misses.
  ValueRange sampled;

 private:
  /// Takes `own(t)` on threads, and `gather(t, result)` in order.
  template <class Own, class Gather>
  void for_each_tet(const Own& own, const Gather& gather) const;
  void interpolate();
  std::vector<double> integrate_misfit(std::span<const QuadraturePoint<4>> rule);
  void add_to_error(std::size_t t, const LocalValues& loads);
  void add_to_error(const MeshFunction& more);
  std::vector<double> solve_mass(std::vector<double> loads) const;

  const StepEquations& onto_;
  const Mesh& mesh_;
  const Space& space_;
  const System* richer_;
  Sampler sampler_;
  std::vector<double> interpolant_, error_loads_;
};

}  // namespace anisotet
