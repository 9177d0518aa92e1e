#include "algebra/multigrid.hpp"

#include "core/parallel.hpp"

namespace anisotet {
namespace {

constexpr std::size_t kDenseSize = 160;
/// With fewer rows than this for each rank, messages take longer than the work.
constexpr std::size_t kFewestOfRank = 1000;
/// A coarse level that keeps more than this share of the rows is not worth having.
constexpr double kStalledShare = 0.9;
/// Only a level with at most this share of the entries is visited twice, which bounds the cost.
constexpr double kTwiceShare = 0.42;

}  // namespace

Multigrid::Multigrid(const Laplacian& matrix) : matrix_(matrix) {
  const std::size_t rows = row_count(matrix);
  if (matrix.halo.is_spread() && rows <= kFewestOfRank * matrix.halo.team().size()) {
    next_ = std::make_unique<Multigrid>(gathered_.emplace(matrix).whole());
    return;
  }
  if (rows <= kDenseSize) {
    dense_.emplace(matrix);
    return;
  }
  smoother_.emplace(matrix);
  smoothed_.resize(matrix.size());
  residual_.resize(matrix.size());
  coarse_ = std::make_unique<Coarsening>(coarsen(matrix));
  const std::size_t count = coarse_->aggregates.count;
  if (double(row_count(coarse_->matrix)) > kStalledShare * double(rows)) {
    coarse_.reset();
    return;
  }
  next_ = std::make_unique<Multigrid>(coarse_->matrix);
  members_ = members_of(coarse_->aggregates);
  coarse_b_.resize(count);
  coarse_x_.resize(count);
  visits_twice_ = !next_->dense_ && double(entry_count(coarse_->matrix)) <=
                                        kTwiceShare * double(entry_count(matrix) + 1);
}

void Multigrid::apply(std::span<const double> b, std::span<double> x) {
  if (dense_) dense_->solve(b, x);
  if (gathered_)
    gathered_->solve(b, x, [&](auto whole_b, auto whole_x) { next_->apply(whole_b, whole_x); });
  if (!smoother_) return;
  smoother_->forward(b, smoothed_, residual_);
  if (coarse_) correct_on_coarse_level();
  smoother_->backward(b, smoothed_, x);
}

void Multigrid::correct_on_coarse_level() {
  parallel_for(coarse_b_.size(), [&](std::size_t group) {
    double sum = 0;
    for (const Index i : members_[group]) sum += residual_[i];
    coarse_b_[group] = sum;
  });
  coarse_->matrix.halo.collect(coarse_b_);
  visits_twice_ ? next_->apply_twice(coarse_b_, coarse_x_) : next_->apply(coarse_b_, coarse_x_);
  parallel_for(smoothed_.size(), [&](std::size_t i) {
    const Index group = coarse_->aggregates.group[i];
    if (group != kNone) smoothed_[i] += coarse_x_[group];
  });
}

void Multigrid::apply_twice(std::span<double> b, std::span<double> x) {
  const std::size_t n = b.size();
  for (auto* vector : {&first_image_, &second_, &second_image_}) vector->resize(n);
  const auto inner = [&](std::span<const double> p, std::span<const double> q) {
    return matrix_.halo.team().sum(parallel_sum(n, [&](std::size_t i) { return p[i] * q[i]; }));
  };

  apply(b, x);
  const double first_energy = multiply(matrix_, x, first_image_);
  if (!(first_energy > 0)) return;
  const double first_step = inner(x, b) / first_energy;
  parallel_for(n, [&](std::size_t i) { b[i] -= first_step * first_image_[i]; });

  apply(b, second_);
  const double whole_energy = multiply(matrix_, second_, second_image_);
  const double overlap = inner(second_, first_image_) / first_energy;
  const double new_energy = whole_energy - overlap * overlap * first_energy;
  const double step = new_energy > 1e-10 * whole_energy ? inner(second_, b) / new_energy : 0;
  parallel_for(
      n, [&](std::size_t i) { x[i] = (first_step - step * overlap) * x[i] + step * second_[i]; });
}

}  // namespace anisotet
