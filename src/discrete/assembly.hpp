#pragma once

#include <functional>

#include "algebra/laplacian.hpp"
#include "space/batches.hpp"
#include "space/space.hpp"

namespace anisotet {

/// Adds the matrices of some tetrahedra to zeros, one after the other. In each, the entry (i, j),
/// for j up to i, is at `triangle_place(i, j)`.
using TetEntries = std::function<void(Batch tets, std::span<double> entries)>;

inline int triangle_place(int i, int j) { return i * (i + 1) / 2 + j; }

/// The couplings of all tetrahedra, added to another matrix on the same nodes and any after them.
/// That keeps its leak, which the tetrahedra's diagonals do not enter. The sum is exactly
/// symmetric. Without `entries_of`, the couplings are zeros.
Laplacian add_tet_couplings(const Mesh& mesh, const Space& space, const TetEntries& entries_of,
                            const Laplacian& others);

}  // namespace anisotet
