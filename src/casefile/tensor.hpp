#pragma once

#include "casefile/scope.hpp"

namespace anisotet {

/// A symmetric positive definite tensor, in any form: a field, a function, a number, a diagonal,
/// three rows, eigenvalues with angles, or a direction with values along and across it. One that
/// varies in space is checked wherever it is evaluated. If allowed, or if it depends on u,
/// eigenvalues may be zero.
Coefficient<Sym3> read_tensor(const Entry& entry, const Scope& scope, bool may_be_zero = false);

/// Three numbers or expressions, a field or a function.
Coefficient<Vec3> read_vector(const Entry& entry, const Scope& scope);

/// Why a tensor cannot be a diffusion tensor, with the cure. `place` may be empty.
std::string not_positive_definite(const Sym3& tensor, std::string_view place);

}  // namespace anisotet
