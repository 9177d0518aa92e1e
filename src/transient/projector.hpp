#pragma once

#include <functional>

#include "discrete/equations.hpp"
#include "discrete/verdict.hpp"

namespace anisotet {

/// A function as a mesh takes it over.
struct Projection {
  std::vector<double> u;
  ValueBounds range{};  ///< Of what it was made from.
  /// The integrals of s times its error times the polynomials of the next order.
  std::vector<double> error_loads{};
};

struct Sample {
  double value, error;
};

/// Gives the function that is to be projected, at places that each lie in one of these tetrahedra.
using Sampler =
    std::function<std::vector<Sample>(std::span<const Index> tets, std::span<const Vec3> places)>;

/// Projects a function in the norm of the storage. The polynomial that takes its values at the
/// nodes is the first guess. Quadrature then need only find what that misses, which is nothing
/// where two meshes agree.
class Projector {
 public:
  /// `richer` is the system of the next order, if the error is wanted.
  Projector(const Equations& onto, const System* richer, Sampler sampler);

  void project(Rule<4> rule);

  /// With `keep_range`, it first brings u within the range.
  Projection finish(const ValueRange& range, bool keep_range) &&;

  std::vector<double> u;
  std::vector<double> misfit;  ///< Around each node, the mean size of what the first guess misses.
  ValueRange sampled;

 private:
  void interpolate();
  /// At the points of a rule, a storage that depends on u over the capacity's mean. Otherwise one.
  std::vector<double> storage_ratios(Batch tets, Rule<4> rule,
                                     const std::function<double(std::size_t)>& u_at) const;
  std::vector<double> integrate_misfit(Rule<4> rule);
  void add_to_error(std::size_t t, const double* loads);
  void add_to_error(const MeshFunction& more);
  std::vector<double> solve_mass(std::vector<double> loads) const;

  const Equations& onto_;
  const Mesh& mesh_;
  const Space& space_;
  const System* richer_;
  Sampler sampler_;
  std::vector<double> interpolant_, error_loads_;
};

}  // namespace anisotet
