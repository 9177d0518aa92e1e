#pragma once

#include <mutex>
#include <numeric>

#include "algebra/boomeramg.hpp"
#include "algebra/own_rows.hpp"
#include "anisotet/error.hpp"
#include "core/parallel.hpp"
#include "core/vec3.hpp"

// For a file that has included hypre's headers, and has defined ANISOTET_HYPRE(function) as the way
// to call one. The plain program loads one build of hypre, and that for MPI links another.
namespace anisotet {
namespace {  // NOLINT(cert-dcl59-cpp): each of those files needs its own.

/// hypre keeps global state, so solves on several threads take turns.
std::recursive_mutex hypre_mutex;

/// The numbers by which hypre knows its methods.
constexpr int kHmisCoarsening = 10, kExtendedInterpolation = 6;
constexpr int kForwardSweep = 13, kBackwardSweep = 14, kSymmetricSweep = 8;
constexpr int kGoingDown = 1, kGoingUp = 2, kCoarsestLevel = 3;

class BoomerAmgCycle final : public BoomerAmg {
 public:
  BoomerAmgCycle(const Laplacian& matrix, MPI_Comm communicator) : halo_(matrix.halo) {
    const std::vector<Global> numbers = halo_.numbers(matrix.size());
    own_ = parallel_select(matrix.size(), [&](std::size_t i) { return halo_.owns(i); });
    if (!std::in_range<HYPRE_BigInt>(row_count(matrix))) {
      throw InputError(
          "there are more unknowns than this build of hypre can number; install libhypre64m-dev "
          "and build again, or choose the built-in preconditioner");
    }
    const auto first = static_cast<HYPRE_BigInt>(halo_.team().before(own_.size())),
               last = first + HYPRE_BigInt(own_.size()) - 1;
    rows_.resize(own_.size());
    std::iota(rows_.begin(), rows_.end(), first);
    own_values_.resize(own_.size());
    copy_matrix(matrix, numbers, communicator, first, last);
    for (HYPRE_IJVector* vector : {&b_, &x_}) {
      ANISOTET_HYPRE(HYPRE_IJVectorCreate)(communicator, first, last, vector);
      ANISOTET_HYPRE(HYPRE_IJVectorSetObjectType)(*vector, HYPRE_PARCSR);
      ANISOTET_HYPRE(HYPRE_IJVectorInitialize)(*vector);
      ANISOTET_HYPRE(HYPRE_IJVectorAssemble)(*vector);
    }
    create_solver();
  }
  BoomerAmgCycle(const BoomerAmgCycle&) = delete;
  BoomerAmgCycle& operator=(const BoomerAmgCycle&) = delete;

  ~BoomerAmgCycle() override {
    const std::lock_guard lock(hypre_mutex);
    destroy_solver_(solver_);
    destroy_vector_(x_);
    destroy_vector_(b_);
    destroy_matrix_(matrix_);
  }

  bool set_up() {
    ANISOTET_HYPRE(HYPRE_ClearAllErrors)();
    return !halo_.team().any(
        ANISOTET_HYPRE(HYPRE_BoomerAMGSetup)(solver_, operand(), data(b_), data(x_)) != 0);
  }

  void apply(std::span<const double> b, std::span<double> x) override {
    const std::lock_guard lock(hypre_mutex);
    const auto count = static_cast<HYPRE_Int>(rows_.size());
    std::ranges::transform(own_, own_values_.begin(), [&](Index i) { return scale_ * b[i]; });
    enter_together();
    ANISOTET_HYPRE(HYPRE_IJVectorSetValues)(b_, count, rows_.data(), own_values_.data());
    ANISOTET_HYPRE(HYPRE_ParVectorSetConstantValues)(data(x_), 0);
    ANISOTET_HYPRE(HYPRE_BoomerAMGSolve)(solver_, operand(), data(b_), data(x_));
    ANISOTET_HYPRE(HYPRE_IJVectorGetValues)(x_, count, rows_.data(), own_values_.data());
    for (std::size_t k = 0; k < own_.size(); ++k) x[own_[k]] = own_values_[k];
    halo_.refresh(x);
  }

 private:
  /// A rank that is inside hypre would not hear of another's failure.
  void enter_together() const { halo_.team().wait_for_all(); }

  void copy_matrix(const Laplacian& matrix, std::span<const Global> numbers, MPI_Comm communicator,
                   HYPRE_BigInt first, HYPRE_BigInt last) {
    const std::vector<double> diagonal = diagonal_of(matrix);
    scale_ = 1 / halo_.team().min(diagonal.empty() ? kInfinity : std::ranges::min(diagonal));
    std::vector<HYPRE_Int> inside, outside;
    for_each_own_row(matrix, numbers, [&](Index, std::span<const GlobalTerm> terms) {
      outside.push_back(std::ranges::count_if(terms, [&](const GlobalTerm& term) {
        return term.column < first || term.column > last;
      }));
      inside.push_back(terms.size() + 1 - outside.back());
    });
    enter_together();
    ANISOTET_HYPRE(HYPRE_IJMatrixCreate)(communicator, first, last, first, last, &matrix_);
    ANISOTET_HYPRE(HYPRE_IJMatrixSetObjectType)(matrix_, HYPRE_PARCSR);
    ANISOTET_HYPRE(HYPRE_IJMatrixSetDiagOffdSizes)(matrix_, inside.data(), outside.data());
    ANISOTET_HYPRE(HYPRE_IJMatrixInitialize)(matrix_);
    const auto set_values = ANISOTET_HYPRE(HYPRE_IJMatrixSetValues);
    std::vector<HYPRE_BigInt> columns;
    std::vector<double> values;
    for_each_own_row(matrix, numbers, [&](Index i, std::span<const GlobalTerm> terms) {
      columns = {HYPRE_BigInt(numbers[i])};
      values = {scale_ * diagonal[i]};
      for (const auto& [column, weight] : terms) {
        columns.push_back(column);
        values.push_back(-scale_ * weight);
      }
      auto length = static_cast<HYPRE_Int>(columns.size());
      set_values(matrix_, 1, &length, columns.data(), columns.data(), values.data());
    });
    enter_together();
    ANISOTET_HYPRE(HYPRE_IJMatrixAssemble)(matrix_);
  }

  /// One symmetric V-cycle, with the settings that hypre's manual advises for 3D.
  void create_solver() {
    ANISOTET_HYPRE(HYPRE_BoomerAMGCreate)(&solver_);
    ANISOTET_HYPRE(HYPRE_BoomerAMGSetPrintLevel)(solver_, 0);
    ANISOTET_HYPRE(HYPRE_BoomerAMGSetMaxIter)(solver_, 1);
    ANISOTET_HYPRE(HYPRE_BoomerAMGSetTol)(solver_, 0);
    ANISOTET_HYPRE(HYPRE_BoomerAMGSetCoarsenType)(solver_, kHmisCoarsening);
    ANISOTET_HYPRE(HYPRE_BoomerAMGSetInterpType)(solver_, kExtendedInterpolation);
    ANISOTET_HYPRE(HYPRE_BoomerAMGSetPMaxElmts)(solver_, 4);
    ANISOTET_HYPRE(HYPRE_BoomerAMGSetStrongThreshold)(solver_, 0.5);
    const auto set_smoother = ANISOTET_HYPRE(HYPRE_BoomerAMGSetCycleRelaxType);
    set_smoother(solver_, kForwardSweep, kGoingDown);
    set_smoother(solver_, kBackwardSweep, kGoingUp);
    set_smoother(solver_, kSymmetricSweep, kCoarsestLevel);
  }

  HYPRE_ParCSRMatrix operand() const {
    void* object = nullptr;
    ANISOTET_HYPRE(HYPRE_IJMatrixGetObject)(matrix_, &object);
    return static_cast<HYPRE_ParCSRMatrix>(object);
  }
  static HYPRE_ParVector data(HYPRE_IJVector vector) {
    void* object = nullptr;
    ANISOTET_HYPRE(HYPRE_IJVectorGetObject)(vector, &object);
    return static_cast<HYPRE_ParVector>(object);
  }

  // Found first, since a destructor must not throw.
  decltype(&HYPRE_BoomerAMGDestroy) destroy_solver_ = ANISOTET_HYPRE(HYPRE_BoomerAMGDestroy);
  decltype(&HYPRE_IJVectorDestroy) destroy_vector_ = ANISOTET_HYPRE(HYPRE_IJVectorDestroy);
  decltype(&HYPRE_IJMatrixDestroy) destroy_matrix_ = ANISOTET_HYPRE(HYPRE_IJMatrixDestroy);

  Halo halo_;
  std::vector<Index> own_;
  std::vector<HYPRE_BigInt> rows_;
  std::vector<double> own_values_;
  double scale_ = 1;  ///< Keeps coefficients of 1e-19 clear of hypre's absolute thresholds.
  HYPRE_IJMatrix matrix_ = nullptr;
  HYPRE_IJVector b_ = nullptr, x_ = nullptr;
  HYPRE_Solver solver_ = nullptr;
};

/// Null if hypre cannot set it up. The communicator has the ranks of the matrix's team.
std::unique_ptr<BoomerAmg> make_cycle(const Laplacian& matrix, MPI_Comm communicator) {
  const std::lock_guard lock(hypre_mutex);
  auto cycle = std::make_unique<BoomerAmgCycle>(matrix, communicator);
  return cycle->set_up() ? std::move(cycle) : nullptr;
}

}  // namespace
}  // namespace anisotet
