#pragma once

#include <span>
#include <vector>

#include "core/sym3.hpp"
#include "core/vectorised.hpp"
#include "space/cell.hpp"

namespace anisotet {

/// The vector kernels of the elements, for any order. Products take eight tetrahedra at once.

inline constexpr int kPackSize = 8;

/// The coefficients of so many tetrahedra.
struct alignas(64) PackValues {
  Eight of[kMostLocalNodes];
};

/// A form for each of them, in half the memory: its triangular root, in single precision. Rounding
/// the form itself would swamp its weak directions, whereas this only turns them a little.
struct CompactForms {
  void set(std::size_t lane, const Sym3& form);
  Sym3 whole(std::size_t lane) const;

  std::array<float, kPackSize> xx{}, xy{}, xz{}, yy{}, yz{}, zz{};
};

/// What the kernels know of the polynomials of one order. A form is the energy for a unit
/// difference of coefficients along each edge from the first corner.
struct ElementTables {
  /// With the stiffness_rule of its own order, or of a higher one.
  static const ElementTables& of_order(int order, int of_rule = 0);
  ElementTables(int order, int of_rule);

  const Basis &basis, &below;
  Shapes<4> shapes;                      ///< At the points of that rule.
  std::vector<double> mass, below_mass;  ///< The means of the products of two, row by row.
  /// The polynomials of the degree below at those points, and its transpose.
  std::vector<double> at_points, from_points;
  /// For each point and edge, the slopes of the polynomials, in rows of whole eights.
  std::vector<double> slopes;
  /// For each entry of a form in turn, the lower triangle of the matrix.
  std::vector<double> stiffness;
};

/// `nodes` has those of eight tetrahedra for each polynomial in turn.
void gather_pack(std::span<const Index> nodes, const double* x, PackValues& into);
/// Adds `factor` times the loads of the first so many to y.
void scatter_pack(std::span<const Index> nodes, std::size_t count, double factor,
                  const PackValues& loads, double* y);

/// Sets y to the stiffness times x, for one form on each tetrahedron or one at each of its points.
/// They act on differences of coefficients, as a Laplacian does.
void apply_stiffness(const ElementTables& tables, std::span<const Sym3> forms, const PackValues& x,
                     PackValues& y);
void apply_stiffness(const ElementTables& tables, std::span<const CompactForms> forms,
                     const PackValues& x, PackValues& y);

/// Adds to y the means of the products of two polynomials times x, times a factor for each.
void add_mass_product(const ElementTables& tables, std::span<const double> factors,
                      const PackValues& x, PackValues& y);

/// The same for their products at one point, where they have these values.
void add_point_product(std::span<const double> values, std::span<const double> factors,
                       const PackValues& x, PackValues& y);

/// Adds the lower triangle of one tetrahedron's stiffness, row by row.
void add_stiffness_entries(const ElementTables& tables, std::span<const Sym3> forms,
                           std::span<double> entries);

}  // namespace anisotet
