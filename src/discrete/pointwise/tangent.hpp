#pragma once

#include <map>
#include <optional>

#include "discrete/element_operator.hpp"
#include "discrete/pointwise/point_terms.hpp"

namespace anisotet {

/// The derivative of a system's PointTerms, as a matrix. Its diagonal and its energies are those of
/// the symmetric form. The system must outlive it.
class Tangent final : public ElementOperator {
 public:
  explicit Tangent(const System& system);

  void add_product(double factor, std::span<const double> x, std::span<double> y,
                   double rate) const override;
  std::vector<double> diagonal(double rate) const override;
  /// The other matrix must have the same graph in each call.
  Laplacian assembled(double rate, Laplacian others) const override {
    return assembled({1, rate}, others);
  }
  Laplacian assembled(TangentPart part, const Laplacian& others) const;
  std::vector<double> energies(std::span<const double> x) const override;
  std::vector<double> uptakes(std::span<const double> x) const override;

  /// Adds the derivative of a weighted sum of the outflows through tags.
  void add_slopes_of_outflows(const std::map<int, double>& weights, std::span<double> loads) const;

  TangentData data;
  bool is_transposed = false;  ///< In products.
  double damping = 0;          ///< As that of a TangentPart, in products and entries.

 private:
  /// Whether this rank has an entry of the faces. It has a drain's with its own nodes.
  bool counts_here(Index row, Index column) const;
  std::span<const float> of_pack(std::size_t pack) const;
  std::vector<double> energies_of(const TangentPart& part, std::span<const double> x) const;
  /// The graph of all entries, and the place in it of each of the elements' own.
  struct Pattern {
    Laplacian zeros;
    std::vector<Index> places;
  };
  Pattern pattern_with(const Laplacian& others) const;

  const System& system_;
  const PointLayout& layout_;
  mutable std::optional<Pattern> pattern_;
};

}  // namespace anisotet
