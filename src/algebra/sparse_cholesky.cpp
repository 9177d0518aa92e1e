#include "algebra/sparse_cholesky.hpp"

// Only the parts of Eigen that are under the Mozilla licence.
#define EIGEN_MPL2_ONLY
#include <Eigen/OrderingMethods>
#include <Eigen/SparseCholesky>

#include "core/memory.hpp"
#include "core/watch.hpp"

namespace anisotet {
namespace {

using EigenMatrix = Eigen::SparseMatrix<double>;

/// The factor may take a third of the memory, at 12 bytes an entry.
constexpr double kBytesPerFactorEntry = 3 * 12;
/// So many take about a tenth of a second.
constexpr double kBriefOperations = 1e8;

EigenMatrix upper_triangle(const Laplacian& matrix) {
  const auto size = static_cast<Index>(matrix.size());
  const std::vector<double> diagonal = diagonal_of(matrix);
  EigenMatrix upper(size, size);
  upper.reserve(std::ssize(matrix.weights) / 2 + size);
  for (Index column = 0; column < size; ++column) {
    upper.startVec(column);
    matrix.for_row(column, [&](Index row, double w) {
      if (row < column) upper.insertBack(row, column) = -w;
    });
    upper.insertBack(column, column) = diagonal[column];
  }
  upper.finalize();
  return upper;
}

/// By the elimination tree (Liu, 1990). Eigen would count the same, but only as it allocates.
double count_operations(const EigenMatrix& upper, double most_entries) {
  std::vector<Index> parent(upper.cols(), kNone), seen_in(upper.cols()), below(upper.cols());
  double entries = 0, operations = 0;
  for (Index k = 0; k < upper.cols(); ++k) {
    heed_stop();
    seen_in[k] = k;
    for (EigenMatrix::InnerIterator entry(upper, k); entry; ++entry) {
      for (Index i = entry.index(); seen_in[i] != k; i = parent[i]) {
        if (parent[i] == kNone) parent[i] = k;
        seen_in[i] = k;
        operations += ++below[i];
        ++entries;
      }
    }
    if (entries > most_entries) return kInfinity;
  }
  return operations;
}

}  // namespace

struct SparseCholesky::State {
  Eigen::PermutationMatrix<Eigen::Dynamic> order;
  EigenMatrix upper;
  double operations = 0;
  Eigen::SimplicialLLT<EigenMatrix, Eigen::Upper, Eigen::NaturalOrdering<Index>> factor;
};

SparseCholesky::SparseCholesky(const Laplacian& matrix) : state_(std::make_shared<State>()) {
  const EigenMatrix upper = upper_triangle(matrix);
  Eigen::PermutationMatrix<Eigen::Dynamic> inverse;
  Eigen::AMDOrdering<Index>()(upper.selfadjointView<Eigen::Upper>(), inverse);
  state_->order = inverse.inverse();
  state_->upper.resize(upper.rows(), upper.cols());
  state_->upper.selfadjointView<Eigen::Upper>() =
      upper.selfadjointView<Eigen::Upper>().twistedBy(state_->order);
  state_->operations = count_operations(state_->upper, most_that_fit(kBytesPerFactorEntry));
}

SparseCholesky::~SparseCholesky() = default;

double SparseCholesky::operations() const { return state_->operations; }

bool SparseCholesky::factorise() {
  const auto compute = [state = state_] { state->factor.compute(state->upper); };
  operations() < kBriefOperations ? compute() : run_abandonable(compute);
  state_->upper = {};
  return state_->factor.info() == Eigen::Success;
}

void SparseCholesky::solve(std::span<const double> b, std::span<double> x) const {
  const Eigen::VectorXd ordered =
      state_->order * Eigen::Map<const Eigen::VectorXd>(b.data(), std::ssize(b));
  Eigen::Map<Eigen::VectorXd>(x.data(), std::ssize(x)) =
      state_->order.inverse() * state_->factor.solve(ordered);
}

}  // namespace anisotet
