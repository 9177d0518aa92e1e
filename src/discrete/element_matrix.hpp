#pragma once

#include <memory>
#include "algebra/conjugate_gradients.hpp"
#include "discrete/element_operator.hpp"
#include "discrete/element_stiffness.hpp"
#include "discrete/system.hpp"
#include "discrete/tet_mass.hpp"

namespace anisotet {

/// The tetrahedra's part of the matrix above order 1, applied element by element. That takes a
/// tenth of the memory of its entries, or less. Each rank applies its own tetrahedra. The system
/// must outlive it.
class ElementMatrix final : public ElementOperator {
 public:
  /// `assembly` is that of the system. If that has PointTerms, it can only hold a storage.
  ElementMatrix(const System& system, Assembly assembly);

  void add_product(double factor, std::span<const double> x, std::span<double> y,
                   double rate) const override;
  std::vector<double> diagonal(double rate) const override;
  Laplacian assembled(double rate, Laplacian others) const override;
  std::vector<double> energies(std::span<const double> x) const override;
  std::vector<double> uptakes(std::span<const double> x) const override {
    return squares(exchange, x);
  }
  /// The integral of a term times the square of x. Zero for one that is missing.
  std::vector<double> squares(const std::optional<TetMass>& term, std::span<const double> x) const;

  std::optional<TetMass> exchange, storage;  ///< The second is for the caller to give.

 private:
  /// On threads, but never at once for two tetrahedra that share a node.
  template <class Visit>
  void for_each_pack(const Visit& visit) const;

  const System& system_;
  std::unique_ptr<TetStiffness> stiffness_;
  std::vector<std::vector<Index>> colours_;  ///< Runs of tetrahedra that share no vertex.
  std::vector<Index> nodes_;                 ///< As gather_pack takes them.
};

/// The matrix of a whole steady system on its unknowns, applied in that way.
LinearOperator product_by_elements(const System& system);

/// The energy of diffusion on each tetrahedron, with that of the fractures and barriers on its
/// faces. It is what this rank has of it.
std::vector<double> element_energies(const System& system, const ElementOperator& matrix,
                                     std::span<const double> u);

}  // namespace anisotet
