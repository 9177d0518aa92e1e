#pragma once

#include <vector>

#include "discrete/element_kernels.hpp"
#include "model/problem.hpp"
#include "space/batches.hpp"

namespace anisotet {

/// The stiffness of tetrahedra of any order, which is kept as forms. Where D is constant in every
/// region, a straight one has one. Any other has one for each point of a rule.

/// For the entries of a matrix. The tetrahedra follow each other.
void add_stiffness_entries(const Mesh& mesh, const Problem& problem, int order, Batch tets,
                           std::span<double> entries);

/// For products, element by element.
class TetStiffness {
 public:
  TetStiffness(const Mesh& mesh, const Problem& problem, int order);

  /// Sets y to the matrices of up to eight tetrahedra from `first` on times x. That is a multiple
  /// of eight.
  void apply(std::size_t first, std::size_t count, const PackValues& x, PackValues& y) const;
  /// The diagonal of the matrix of one.
  LocalValues diagonal(std::size_t t) const;

 private:
  const ElementTables& tables_;
  std::vector<Sym3> constant_;           ///< Empty if D varies.
  std::vector<CompactForms> at_points_;  ///< Of the packs that have any other tetrahedron.
  std::vector<Index> place_of_pack_;     ///< Among those, or kNone.
};

}  // namespace anisotet
