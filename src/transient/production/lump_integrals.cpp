// What leads from the nodes to the lumps and back.
#include "core/watch.hpp"
#include "discrete/system.hpp"
#include "transient/production/site_algebra.hpp"

namespace anisotet {
namespace {

/// So many rows wait to be added to a lump's stiffness in one product.
constexpr Eigen::Index kWaitingRows = 48;

void take_from_nodes(const Site& site, const Matrix& local, Vectors& loads) {
  for (Eigen::Index k = 0; k < local.cols(); ++k) {
    for (Eigen::Index i = 0; i < local.rows(); ++i) loads[k][site.nodes[i]] -= local(i, k);
  }
}

}  // namespace

Lumps::Projection Lumps::project(const System& system, const Vectors& shapes) const {
  const bool conducts = kind_ == Kind::conducting;
  const auto size = Eigen::Index(shapes.size()), count = Eigen::Index(fine_.size());
  Matrix sums = Matrix::Zero(size, count),
         stiffness = Matrix::Zero(size, conducts ? size * count : 0);
  Matrix waiting(size, conducts ? kWaitingRows * count : 0);
  std::vector<Eigen::Index> filled(count);
  const auto add_waiting = [&](Eigen::Index c) {
    const auto rows = waiting.middleCols(c * kWaitingRows, std::exchange(filled[c], 0));
    stiffness.middleCols(c * size, size).noalias() += rows * rows.transpose();
  };
  for_each_site(system, [&](const Site& site, std::size_t first) {
    heed_stop();
    const Matrix local = on_site(site, shapes).transpose(),
                 values = local * levels_in(site).transpose();
    const Matrix rows = conducts ? Matrix(local * rows_of(site).transpose()) : Matrix();
    const Eigen::Index each = rows.cols() / values.cols();
    for (Eigen::Index q = 0; q < values.cols(); ++q) {
      const Index c = clusters_.of_point[first + q];
      sums.col(c) += weights_[first + q] / fine_[c].weight * values.col(q);
      for (Eigen::Index r = 0; r < each; ++r) {
        waiting.col(c * kWaitingRows + filled[c]) = rows.col(q * each + r);
        if (++filled[c] == kWaitingRows) add_waiting(c);
      }
    }
  });
  for (Eigen::Index c = 0; c < count && conducts; ++c) add_waiting(c);
  sum_over_ranks(sums, system.halo.team());
  sum_over_ranks(stiffness, system.halo.team());
  return {sums.transpose(), std::move(stiffness)};
}

void Lumps::take_stored(const System& system, const Matrix& flows, Vectors& loads) const {
  for_each_site(system, [&](const Site& site, std::size_t first) {
    Matrix at_points(site.places.size(), flows.cols());
    for (Eigen::Index q = 0; q < at_points.rows(); ++q) {
      const Index c = clusters_.of_point[first + q];
      at_points.row(q) = weights_[first + q] / fine_[c].weight * flows.row(c);
    }
    take_from_nodes(site, levels_in(site).transpose() * at_points, loads);
  });
}

void Lumps::take_conducted(const System& system, const Vectors& values, const Matrix& factors,
                           Vectors& loads) const {
  for_each_site(system, [&](const Site& site, std::size_t first) {
    Matrix sums = rows_of(site) * on_site(site, values);
    for (Eigen::Index r = 0; r < sums.rows(); ++r)
      sums.row(r).array() *= factors.row(clusters_.of_point[first + r / site.rows_each()]).array();
    take_from_nodes(site, rows_of(site).transpose() * sums, loads);
  });
}

}  // namespace anisotet
