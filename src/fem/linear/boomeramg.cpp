#include "fem/linear/boomeramg.hpp"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <numeric>

#include "fem/linear/hypre_library.hpp"
#include "fem/linear/options.hpp"

namespace anisotet {
namespace {

std::atomic<bool> automatic_hypre_allowed{false};

}  // namespace

void allow_automatic_hypre(bool allowed) { automatic_hypre_allowed = allowed; }
bool may_choose_hypre() { return automatic_hypre_allowed && hypre_available(); }

#ifdef ANISOTET_HYPRE_FILE

namespace {

/// hypre keeps global state, so solves on several threads take turns.
std::recursive_mutex hypre_mutex;

/// The numbers by which hypre knows its methods.
constexpr int kHmisCoarsening = 10, kExtendedInterpolation = 6;
constexpr int kForwardSweep = 13, kBackwardSweep = 14, kSymmetricSweep = 8;
constexpr int kGoingDown = 1, kGoingUp = 2, kCoarsestLevel = 3;

class LoadedBoomerAmg final : public BoomerAmg {
 public:
  explicit LoadedBoomerAmg(const Laplacian& matrix) : rows_(matrix.size()) {
    std::iota(rows_.begin(), rows_.end(), 0);
    copy_matrix(matrix);
    for (HYPRE_IJVector* vector : {&b_, &x_}) {
      ANISOTET_LOADED(HYPRE_IJVectorCreate)(own_communicator(), 0, rows_.back(), vector);
      ANISOTET_LOADED(HYPRE_IJVectorSetObjectType)(*vector, HYPRE_PARCSR);
      ANISOTET_LOADED(HYPRE_IJVectorInitialize)(*vector);
      ANISOTET_LOADED(HYPRE_IJVectorAssemble)(*vector);
    }
    create_solver();
  }
  LoadedBoomerAmg(const LoadedBoomerAmg&) = delete;
  LoadedBoomerAmg& operator=(const LoadedBoomerAmg&) = delete;

  ~LoadedBoomerAmg() override {
    const std::lock_guard lock(hypre_mutex);
    destroy_solver_(solver_);
    destroy_vector_(x_);
    destroy_vector_(b_);
    destroy_matrix_(matrix_);
  }

  bool set_up() {
    ANISOTET_LOADED(HYPRE_ClearAllErrors)();
    return ANISOTET_LOADED(HYPRE_BoomerAMGSetup)(solver_, operand(), data(b_), data(x_)) == 0;
  }

  void apply(std::span<const double> b, std::span<double> x) override {
    const std::lock_guard lock(hypre_mutex);
    const auto count = static_cast<HYPRE_Int>(rows_.size());
    std::ranges::transform(b, x.begin(), [&](double value) { return scale_ * value; });
    ANISOTET_LOADED(HYPRE_IJVectorSetValues)(b_, count, rows_.data(), x.data());
    ANISOTET_LOADED(HYPRE_ParVectorSetConstantValues)(data(x_), 0);
    ANISOTET_LOADED(HYPRE_BoomerAMGSolve)(solver_, operand(), data(b_), data(x_));
    ANISOTET_LOADED(HYPRE_IJVectorGetValues)(x_, count, rows_.data(), x.data());
  }

 private:
  void copy_matrix(const Laplacian& matrix) {
    const std::vector<double> diagonal = diagonal_of(matrix);
    scale_ = 1 / std::ranges::min(diagonal);
    std::vector<HYPRE_Int> lengths, none(matrix.size());
    for (std::size_t i = 0; i < matrix.size(); ++i) lengths.push_back(matrix.graph[i].size() + 1);
    const HYPRE_BigInt last = rows_.back();
    ANISOTET_LOADED(HYPRE_IJMatrixCreate)(own_communicator(), 0, last, 0, last, &matrix_);
    ANISOTET_LOADED(HYPRE_IJMatrixSetObjectType)(matrix_, HYPRE_PARCSR);
    ANISOTET_LOADED(HYPRE_IJMatrixSetDiagOffdSizes)(matrix_, lengths.data(), none.data());
    ANISOTET_LOADED(HYPRE_IJMatrixInitialize)(matrix_);
    const auto set_values = ANISOTET_LOADED(HYPRE_IJMatrixSetValues);
    std::vector<HYPRE_BigInt> columns;
    std::vector<double> values;
    for (std::size_t i = 0; i < matrix.size(); ++i) {
      columns = {rows_[i]};
      values = {scale_ * diagonal[i]};
      matrix.for_row(i, [&](Index j, double w) {
        columns.push_back(j);
        values.push_back(-scale_ * w);
      });
      set_values(matrix_, 1, &lengths[i], &rows_[i], columns.data(), values.data());
    }
    ANISOTET_LOADED(HYPRE_IJMatrixAssemble)(matrix_);
  }

  /// One symmetric V-cycle, with the settings that hypre's manual advises for 3D.
  void create_solver() {
    ANISOTET_LOADED(HYPRE_BoomerAMGCreate)(&solver_);
    ANISOTET_LOADED(HYPRE_BoomerAMGSetPrintLevel)(solver_, 0);
    ANISOTET_LOADED(HYPRE_BoomerAMGSetMaxIter)(solver_, 1);
    ANISOTET_LOADED(HYPRE_BoomerAMGSetTol)(solver_, 0);
    ANISOTET_LOADED(HYPRE_BoomerAMGSetCoarsenType)(solver_, kHmisCoarsening);
    ANISOTET_LOADED(HYPRE_BoomerAMGSetInterpType)(solver_, kExtendedInterpolation);
    ANISOTET_LOADED(HYPRE_BoomerAMGSetPMaxElmts)(solver_, 4);
    ANISOTET_LOADED(HYPRE_BoomerAMGSetStrongThreshold)(solver_, 0.5);
    const auto set_smoother = ANISOTET_LOADED(HYPRE_BoomerAMGSetCycleRelaxType);
    set_smoother(solver_, kForwardSweep, kGoingDown);
    set_smoother(solver_, kBackwardSweep, kGoingUp);
    set_smoother(solver_, kSymmetricSweep, kCoarsestLevel);
  }

  HYPRE_ParCSRMatrix operand() const {
    void* object = nullptr;
    ANISOTET_LOADED(HYPRE_IJMatrixGetObject)(matrix_, &object);
    return static_cast<HYPRE_ParCSRMatrix>(object);
  }
  static HYPRE_ParVector data(HYPRE_IJVector vector) {
    void* object = nullptr;
    ANISOTET_LOADED(HYPRE_IJVectorGetObject)(vector, &object);
    return static_cast<HYPRE_ParVector>(object);
  }

  // Found first, since a destructor must not throw.
  decltype(&HYPRE_BoomerAMGDestroy) destroy_solver_ = ANISOTET_LOADED(HYPRE_BoomerAMGDestroy);
  decltype(&HYPRE_IJVectorDestroy) destroy_vector_ = ANISOTET_LOADED(HYPRE_IJVectorDestroy);
  decltype(&HYPRE_IJMatrixDestroy) destroy_matrix_ = ANISOTET_LOADED(HYPRE_IJMatrixDestroy);

  std::vector<HYPRE_BigInt> rows_;
  double scale_ = 1;  ///< Keeps coefficients of 1e-19 clear of hypre's absolute thresholds.
  HYPRE_IJMatrix matrix_ = nullptr;
  HYPRE_IJVector b_ = nullptr, x_ = nullptr;
  HYPRE_Solver solver_ = nullptr;
};

}  // namespace

bool hypre_available() { return true; }

std::unique_ptr<BoomerAmg> make_boomeramg(const Laplacian& matrix) {
  const std::lock_guard lock(hypre_mutex);
  if (!start_hypre()) return nullptr;
  auto solver = std::make_unique<LoadedBoomerAmg>(matrix);
  if (!solver->set_up()) return nullptr;
  return solver;
}

#else

bool hypre_available() { return false; }
std::unique_ptr<BoomerAmg> make_boomeramg(const Laplacian& /*matrix*/) { return nullptr; }

#endif

}  // namespace anisotet
