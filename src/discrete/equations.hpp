#pragma once

#include <cmath>
#include <deque>
#include <memory>

#include "algebra/coupled_rows.hpp"
#include "algebra/solver.hpp"
#include "discrete/capacity.hpp"
#include "discrete/surplus.hpp"
#include "discrete/tuning.hpp"

namespace anisotet {

/// What an implicit step adds to the steady equations: `rate` times the content above `base`.
/// A steady case has none.
struct Shift {
  double rate = 0;
  std::span<const double> base{};
  /// If there is a start, the base lies `reach` times as far from that as an earlier stage does. A
  /// content that is not linear in u is then extrapolated in the same way.
  std::span<const double> start{};
  double reach = 1;
};

inline bool is_same_rate(double a, double b) { return std::abs(a - b) <= 1e-12 * b; }

class PointEquations;

/// How far some values are from solving the equations.
struct Defect {
  std::vector<double> surplus;  ///< As surplus_at_nodes, less what is stored.
  double flow = 0;              ///< The larger of the throughflow and what is being stored.
  double size = 0;              ///< The range of u, or in a step its largest change.
  double magnitude = 0;         ///< The largest size of u, which a constant is measured against.
};

/// As LinearSystem::turns. Empty without a dissection.
std::vector<Index> turns_of_unknowns(const System& system, const Dissection* dissection,
                                     const Grouping& unknowns);

/// A matrix on a system's nodes for these unknowns, which are its own or some of them.
LinearSystem reduce(const System& system, const Laplacian& matrix, const Grouping& unknowns,
                    bool drops_zeros = true);

/// Between which unknowns content may flow, and what each holds for a unit of u.
struct ControlVolumes {
  const Rows& neighbours;
  std::span<const double> held;
  const Grouping& grouping;  ///< The system's nodes that make up each.
  const ConnectedParts& parts;
};

/// A mesh, a space and the laws, at one time: rate M (u - base) + K u = b. It keeps the matrices of
/// the last few rates, with their preconditioners. If the problem is pointwise, K and M stand for
/// derivatives, and `mass` is that at its level.
class Equations {
 public:
  /// The mesh and the context must outlive it. `factors` are those of a Capacity. Equations that
  /// serve for one solve only need not look for a factorisation.
  Equations(const Mesh& mesh, Problem posed, int order, SolverContext& context,
            std::span<const double> factors = {}, bool may_factorise = true);
  Equations(const Equations&) = delete;
  Equations& operator=(const Equations&) = delete;
  ~Equations();

  /// Takes the sources and conditions of another time. The matrices must not vary.
  void set_time(double time);

  /// Not for a pointwise problem.
  Defect residual(const FineValues& values, const Shift& shift) const;
  /// Sets the loads y to K + rate M times x, on all nodes.
  void multiply(double rate, std::span<const double> x, std::span<double> y) const;
  /// For the system's own unknowns.
  LinearSolver& jacobian(double rate);

  SolverContext& context() const { return context_; }

  // The rest is for a problem in time.

  const Capacity& capacity() const { return *capacity_; }
  const Laplacian& mass() const { return mass_; }  ///< On all nodes.
  double content(std::span<const double> u) const;
  /// The integral of `mass` times a function.
  double held(std::span<const double> values) const;
  double whole_capacity() const { return system.halo.team().sum(sum_of(mass_.leak)); }
  ControlVolumes volumes() const { return {reduced_[0].graph, held_, system.unknowns(), parts_}; }
  /// For each of those parts, the flow that a unit rise of u in all of it causes.
  std::vector<double> leaks_of_parts(double rate) const;

  Problem problem;
  System system;
  std::unique_ptr<PointEquations> pointwise;          ///< Null unless the problem is so.
  std::size_t kept_matrices = tuning::kKeptMatrices;  ///< For a problem that is not.

 private:
  struct Shifted {
    Shifted(double own_rate, LinearSystem made, SolverContext& context, const LinearSolver* like)
        : rate(own_rate), linear(std::move(made)), solver(linear, context, like) {}
    double rate;
    LinearSystem linear;
    LinearSolver solver;
  };

  LinearSystem shifted_system(double rate) const;

  SolverContext& context_;
  std::unique_ptr<Capacity> capacity_;
  Laplacian mass_;
  std::array<Laplacian, 2> reduced_;  ///< K and M on the unknowns.
  std::optional<Interpolation> from_linear_;
  std::vector<Index> turns_;
  std::vector<double> held_;
  ConnectedParts parts_;
  std::deque<std::unique_ptr<Shifted>> kept_;
};

}  // namespace anisotet
