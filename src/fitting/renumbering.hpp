#pragma once

#include <map>
#include <optional>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// Leads from the working numbers of one case to those of a slightly different one.
struct Renumbering {
  std::map<int, int> regions, surfaces, lines;

  void apply(Mesh& mesh) const;
};

/// Pairs what has about the same size and place in two starting meshes. Nothing unless each region
/// and each tag has one partner.
std::optional<Renumbering> find_renumbering(const Mesh& from, const Mesh& to);

/// Whether they have the same elements, at the same places and with the same numbers.
bool is_same_mesh(const Mesh& a, const Mesh& b);

}  // namespace anisotet
