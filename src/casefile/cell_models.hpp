#pragma once

#include "casefile/case.hpp"
#include "casefile/entry.hpp"

/// What a grid or an image needs that a designed body does not.
namespace anisotet {

/// Whether anything can flow from the surfaces with some tags to those with others.
bool connects(const Mesh& mesh, const Problem& problem, const std::set<int>& from,
              const std::set<int>& to);

/// In a steady case, takes out the parts that no condition and no well reaches, with a warning. If
/// that is all of them, the mesh stays as it is.
void leave_out_unreached(const Problem& problem, Mesh& mesh, std::vector<std::string>& warnings);

/// Merges like cells of a large mesh. The faces of the others may still need more elements than a
/// run may have. It then keeps its mesh, at an order that fits.
void fit_order_to_size(const Entry& root, Case& made);

}  // namespace anisotet
