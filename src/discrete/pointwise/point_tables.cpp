#include <Eigen/Dense>
#include <map>
#include <mutex>

#include "discrete/pointwise/point_kernels.hpp"

namespace anisotet {
namespace {

using WideMatrix = Eigen::Matrix<long double, Eigen::Dynamic, Eigen::Dynamic>;

WideMatrix at_points_of(Rule<4> rule, const Basis& basis) {
  WideMatrix values(rule.size(), basis.size());
  for (Eigen::Index q = 0; q < values.rows(); ++q) {
    for (int i = 0; i < basis.size(); ++i) values(q, i) = basis.value(i, rule[q].at);
  }
  return values;
}

std::array<std::vector<double>, 2> with_transpose(const WideMatrix& matrix) {
  const auto by_rows = matrix.reshaped<Eigen::RowMajor>();
  const auto by_columns = matrix.reshaped();
  return {{{by_rows.begin(), by_rows.end()}, {by_columns.begin(), by_columns.end()}}};
}

}  // namespace

const PointTables& PointTables::of(int order, int degree) {
  static std::mutex mutex;
  static std::map<std::pair<int, int>, PointTables> all;
  const std::scoped_lock lock(mutex);
  return all.try_emplace({order, degree}, order, degree).first->second;
}

PointTables::PointTables(int order, int degree)
    : basis(basis_of(4, order)), below(basis_of(4, order - 1)), rule(rule_of_degree<4>(degree)) {
  const WideMatrix own = at_points_of(rule, basis);
  values = with_transpose(own);
  slopes = with_transpose(static_cast<long double>(order) * at_points_of(rule, below));
  WideMatrix mass(basis.size(), basis.size());
  for (int i = 0; i < basis.size(); ++i) {
    for (int j = 0; j < basis.size(); ++j) mass(i, j) = basis.mass(i, j);
  }
  projection = with_transpose(mass.llt().solve(own.transpose()));
  const Shapes<4> shapes(rule, order);
  for (std::size_t q = 0; q < rule.size(); ++q) {
    for (const Vec3& slope : shapes.slopes(q))
      gradients.insert(gradients.end(), {slope.x, slope.y, slope.z});
  }
}

}  // namespace anisotet
