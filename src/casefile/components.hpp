#pragma once

#include <string>

#include "casefile/entry.hpp"
#include "core/sym3.hpp"

namespace anisotet {

/// From the rows of numbers that a field or a function gives to scalars and tensors.

/// Fails unless a T can be made of so many components. `source` names what has them.
template <class T>
void require_components(const Entry& entry, std::string_view source, std::size_t count);

/// Fills `value` from a row. Returns what is wrong with it instead, if anything is.
std::optional<std::string> from_components(std::span<const double> row, double& value);
std::optional<std::string> from_components(std::span<const double> row, Vec3& value);
std::optional<std::string> from_components(std::span<const double> row, Sym3& value);

/// The tensor whose rows these are; nothing if they are not symmetric.
std::optional<Sym3> symmetric_tensor(const std::array<Vec3, 3>& rows);

}  // namespace anisotet
