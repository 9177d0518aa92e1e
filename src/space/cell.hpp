#pragma once

#include "mesh/sampling.hpp"
#include "space/bernstein.hpp"
#include "space/element_map.hpp"
#include "space/quadrature.hpp"

namespace anisotet {

/// The polynomials of one order at the points of a rule.
template <std::size_t N>
class Shapes {
 public:
  Shapes(Rule<N> points, int order);

  std::span<const double> values(std::size_t q) const {
    return {&values_[q * basis.size()], std::size_t(basis.size())};
  }
  /// Their derivatives along the edges from the first corner.
  std::span<const Vec3> slopes(std::size_t q) const {
    return {&slopes_[q * basis.size()], std::size_t(basis.size())};
  }

  Rule<N> rule;
  const Basis& basis;

 private:
  std::vector<double> values_;
  std::vector<Vec3> slopes_;
};

/// One element at the points of a rule: all that an integral over it needs to know of its shape.
template <std::size_t N>
class Cell {
 public:
  /// The shapes must outlive it.
  Cell(const Mesh& mesh, std::size_t element, const Shapes<N>& shapes)
      : Cell(ElementMap<N>(mesh, element), shapes) {}
  Cell(const ElementMap<N>& map, const Shapes<N>& shapes)
      : corners(map.corners), measure(measure_of(corners)), shapes_(shapes) {
    if constexpr (N == 4) hats_ = barycentric_gradients(corners);
    if (!map.is_curved()) return;
    tangents_.reserve(points());
    for (const auto& point : shapes.rule) tangents_.push_back(map.tangent(point.at));
    measure = 0;
    for (std::size_t q = 0; q < points(); ++q) measure += weight(q);
  }

  std::size_t points() const { return shapes_.rule.size(); }
  bool is_curved() const { return !tangents_.empty(); }
  /// As that of an ElementMap.
  const std::array<Vec3, N>& tangent(std::size_t q) const {
    return is_curved() ? tangents_[q] : corners;
  }
  Vec3 place(std::size_t q) const { return shapes_.rule[q].place(tangent(q)); }
  double weight(std::size_t q) const {
    return shapes_.rule[q].weight * (is_curved() ? measure_of(tangents_[q]) : measure);
  }
  std::span<const double> values(std::size_t q) const { return shapes_.values(q); }

  /// A polynomial's value less `base`, which keeps the digits of a small difference.
  double value_above(double base, std::size_t q, const LocalValues& coefficients) const {
    double sum = 0;
    for (int i = 0; i < coefficients.count; ++i) sum += (coefficients[i] - base) * values(q)[i];
    return sum;
  }

  Vec3 gradient(std::size_t q, const LocalValues& coefficients) const requires(N == 4) {
    Vec3 slope;
    for (int i = 1; i < coefficients.count; ++i)
      slope += (coefficients[i] - coefficients[0]) * shapes_.slopes(q)[i];
    const std::array<Vec3, 4> hats = is_curved() ? barycentric_gradients(tangents_[q]) : hats_;
    return slope.x * hats[1] + slope.y * hats[2] + slope.z * hats[3];
  }

  /// Adds `amount` times each polynomial's value at a point.
  void spread(std::size_t q, double amount, double* loads) const {
    for (const double value : values(q)) *loads++ += amount * value;
  }

  const std::array<Vec3, N> corners;
  double measure;

 private:
  const Shapes<N>& shapes_;
  std::array<Vec3, 4> hats_;
  std::vector<std::array<Vec3, N>> tangents_;
};

}  // namespace anisotet
