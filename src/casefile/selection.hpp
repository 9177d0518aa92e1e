#pragma once

#include <set>

#include "anisotet/mesh.hpp"
#include "casefile/entry.hpp"

namespace anisotet {

inline constexpr int kRegions = 3, kSurfaces = 2;  ///< Dimensions of groups.

/// The region numbers or surface tags that a name, a number or a list of them means in a mesh.
/// Fails with the known ones for one that the mesh lacks.
std::set<int> select_tags(const Entry& entry, const Mesh& mesh, int dimension);

/// Whether the entry holds a name that no group of the mesh has.
bool names_unknown_group(const Entry& entry, const Mesh& mesh, int dimension);

/// Whether this is the word "all".
bool means_all(const Entry& entry);

/// A region or a surface as messages give it: its name if it has one, and else its number.
std::string tag_name(const Mesh& mesh, int dimension, int tag);

}  // namespace anisotet
