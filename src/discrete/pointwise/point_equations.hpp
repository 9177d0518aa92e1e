#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <utility>

#include "algebra/coupled_rows.hpp"
#include "algebra/solver.hpp"
#include "discrete/capacity.hpp"
#include "discrete/pointwise/tangent.hpp"
#include "discrete/surplus.hpp"
#include "discrete/verdict.hpp"

namespace anisotet {

/// The equations of a system with PointTerms, with their derivative at the u that they were last
/// linearised at, and solvers for that.
class PointEquations {
 public:
  /// The arguments must outlive it. The problem is that of the system. A steady one has no
  /// capacity.
  PointEquations(System& system, Problem& problem, const Capacity* capacity,
                 SolverContext& context);

  /// Finds the bounds, and keeps the laws within them. In time they widen earlier ones.
  const ValueBounds& find_bounds(const ValueBounds* earlier);
  const ValueBounds& bounds() const { return bounds_; }
  /// Poses the problem at another time.
  void set_time(double time);

  /// Smooths the laws by the context's share of the range of u, as in smoothing.hpp. Where there is
  /// no bound, these values show that range.
  void smooth_laws(std::span<const double> u);

  struct Surplus {
    std::vector<double> at_nodes;  ///< As surplus_at_nodes, less what is stored.
    double stored = 0;
  };
  /// The request has the storing of the shift.
  Surplus surplus(const FineValues& values, const Shift& shift, PointTerms::Request request,
                  bool linearises);

  /// Adds so many times its own symmetric part to the derivative.
  void damp(double damping) {
    if (std::exchange(tangent_.damping, damping) != damping) ++linearisations_;
  }
  /// Sets the loads y to the derivative times x, on all nodes.
  void multiply(double rate, std::span<const double> x, std::span<double> y) const;
  /// For the system's unknowns.
  LinearSolver& jacobian(double rate);
  Tangent& tangent() { return tangent_; }
  /// The symmetric form, on all nodes.
  Laplacian symmetric_matrix(double rate) const;

  /// The content of each own node, with that of the surfaces and the wells.
  std::vector<double> contents(std::span<const double> u) const;
  /// Of all nodes.
  const ConnectedParts& parts() const { return parts_; }

 private:
  struct Kept {
    double rate = 0;
    LinearSystem linear;
    std::optional<LinearSolver> solver{};
    std::size_t linearisation = 0;  ///< The last that it has been told of.
  };
  void restore_laws();
  Laplacian others(double rate) const;
  std::vector<double> inverse_diagonal(double rate) const;
  void make_solver(Kept& kept, const LinearSolver* like);

  System& system_;
  Problem& problem_;
  std::optional<Problem> unsmoothed_;
  double smoothed_by_ = 0;
  ValueRange smoothed_within_;
  SolverContext& context_;
  std::array<Laplacian, 2>
      others_;  ///< The system's matrix, and the capacity of all but the tetrahedra.
  Tangent tangent_;
  std::size_t linearisations_ = 0;
  bool is_current_ = false;  ///< The derivative holds for any u.
  ValueBounds bounds_;
  bool are_bounds_current_ = false;
  ConnectedParts parts_;
  std::deque<std::unique_ptr<Kept>> kept_;
};

}  // namespace anisotet
