#pragma once

#include "algebra/krylov_search.hpp"
#include "discrete/capacity.hpp"
#include "discrete/defect_correction.hpp"
#include "discrete/element_matrix.hpp"
#include "discrete/pointwise/tangent.hpp"

namespace anisotet {

/// A rough solve is enough to make the next mesh from.
enum class Care { rough, full };

/// A system at the next higher order on the same mesh, which is solved loosely. It is solved as a
/// whole, since local problems miss the error on stretched meshes (Huang, Kamenski and Lang, 2010).
/// The poorer system must outlive it, and so must its solver, which serves as the coarse level.
class RicherSpace {
 public:
  /// Without a solver, it must be shifted before it solves.
  RicherSpace(const System& poorer, LinearSolver* solver, Progress progress);
  RicherSpace(const RicherSpace&) = delete;
  RicherSpace& operator=(const RicherSpace&) = delete;

  const System& system() const { return system_; }
  const System& poorer() const { return poorer_; }
  void update_data() { system_.update_data(Assembly::surfaces); }
  /// For a step in time: corrections and energies get `rate` times the capacity added to their
  /// matrix. The solver's matrix has the same.
  void shift(const Capacity& capacity, double rate, LinearSolver& solver);

  /// A pointwise problem must be linearised at the poorer solution before anything else is asked,
  /// and is taken to be linear from then on. The shift is that which has given the solution.
  void linearise(const FineValues& poorer, const Shift& shift);
  /// Null for any other problem.
  const Tangent* tangent() const { return tangent_.get(); }

  /// The same function, from its coefficients in the poorer space.
  FineValues lifted(const FineValues& poorer) const;
  /// The transpose, for loads.
  std::vector<double> restricted(std::span<const double> loads) const;
  /// That function with this system's own given values.
  FineValues start_from(const FineValues& poorer) const;
  /// As surplus_at_nodes. For a pointwise problem, it is less what the poorer solution stores.
  std::vector<double> surplus(const FineValues& values) const;
  /// Sets y to the shifted matrix times x.
  void multiply_nodes(std::span<const double> x, std::span<double> y) const {
    multiply_nodes(x, y, rate_);
  }
  void multiply_nodes(std::span<const double> x, std::span<double> y, double rate) const;
  /// Adds `factor` times the capacity's matrix times x to y.
  void add_stored(double factor, std::span<const double> x, std::span<double> y) const;
  /// Those of an error on each tetrahedron, in the shifted matrix. Where D depends on u, that of
  /// diffusion is weighted by D over D at the problem's level. It is then the flux that counts,
  /// which stays finite where D vanishes and the slope of u does not.
  std::vector<double> energies(std::span<const double> error) const;
  /// The same for the error of an adjoint solution, which has the inverse of their weights.
  std::vector<double> adjoint_energies(std::span<const double> error) const;
  /// What they are set against. The exchange is left out, since it would count the level of u.
  std::vector<double> energies_of_solution(std::span<const double> u) const;
  /// Of diffusion alone, in the whole domain.
  double diffusion_energy(std::span<const double> u) const;
  /// The integral of s x^2 over each tetrahedron.
  std::vector<double> stored_squares(std::span<const double> x) const {
    return on_all_ranks(elements_.squares(elements_.storage, x));
  }

  /// What a solve has taken off the energy of its error, and in how many iterations.
  struct Gain {
    double energy = 0;
    std::size_t iterations = 0;
  };
  struct Solved {
    FineValues values;
    bool settled = true;   ///< False if the energy was still falling after the last iteration.
    bool is_final = true;  ///< Whether more care would change nothing.
    Gain gained{};
  };
  /// From the poorer system's solution, with any that has been found from it before.
  Solved solve(const FineValues& poorer, Care care, const Solved* before = nullptr) const;
  struct Change {
    std::vector<double> values;
    bool settled = true;  ///< As that of Solved.
    Gain gained{};
  };

  /// The change at the nodes that takes a surplus away, for a solution of this energy. It is
  /// found sooner from an earlier one that is like it.
  Change change_for(std::span<const double> surplus, double energy, std::span<const double> earlier,
                    Care care) const;

  /// What this space adds to the poorer solution of another problem with the transposed matrix.
  /// That has `given` at the poorer system's given nodes, and `loads` at this space's nodes.
  std::vector<double> error_of(const FineValues& given, std::span<const double> loads) const;

 private:
  /// Calls visit(node, parents): each node is the mean of one poorer node for each order.
  template <class Visit>
  void for_each_node(const Visit& visit) const;
  std::vector<Index> find_parents() const;
  Interpolation from_solver() const;
  void find_diagonal();
  const ElementOperator& in_elements() const;
  /// From what each rank has of the tetrahedra's energies.
  std::vector<double> on_all_ranks(std::vector<double> energies) const;
  void transpose(bool is_transposed) const;
  void find_conductions();

  std::vector<double> on_nodes(std::span<const double> unknowns) const;

  double multiply(std::span<const double> x, std::span<double> y) const;

  /// Adds to x the best correction from the solver's space, and takes it off the residual.
  void correct_coarsely(std::vector<double>& x, std::vector<double>& residual) const;

  /// At the unknowns. `energy` is that of the solution to be corrected, or zero if that is not
  /// known. Part of the error's energy may have been gained before.
  Change correction(std::vector<double> residual, Care care, double energy, Gain before) const;
  /// From the energy that has been gained by each iteration. An earlier solve's iterations widen
  /// the
  /// window, since starting again has cost speed.
  static bool has_settled(const std::vector<double>& gained, int direct_steps, Care care,
                          std::size_t earlier);
  Change unsymmetric_correction(std::vector<double> residual, Care care, double energy, Gain before,
                                const KrylovSearch::Map& precondition) const;
  /// Factorises its own matrix, if that costs no more than so many iterations. True if it has now.
  bool factorise_within(double iterations) const;

  const System& poorer_;
  LinearSolver* solver_;
  Progress progress_;
  System system_;
  ElementMatrix elements_;
  std::unique_ptr<Tangent> tangent_;
  FineValues linearised_at_;
  std::vector<double> surplus_there_;
  std::vector<double> conductions_;  ///< Those weights, if there are any.
  Halo tet_halo_;
  std::vector<Index> parents_;
  Interpolation from_solver_;
  double rate_ = 0;
  Laplacian other_capacity_;  ///< That of the surfaces and drains.
  std::vector<double> inverse_diagonal_;
  struct Factorised {
    explicit Factorised(LinearSystem made) : linear(std::move(made)), solver(linear, context) {}
    LinearSystem linear;
    SolverContext context{Preconditioner::builtin};
    LinearSolver solver;
  };
  mutable std::unique_ptr<Factorised> factorised_;
  mutable std::vector<double> x_at_nodes_, y_at_nodes_;
};

}  // namespace anisotet
