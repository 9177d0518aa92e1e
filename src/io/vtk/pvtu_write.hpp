#pragma once

#include "io/write.hpp"

/// A .pvtu file has a piece for each rank, in a folder beside it. The pieces are named by their
/// contents, so that those of an earlier file stay whole until the new one takes its place.
namespace anisotet {

void stage_pvtu(OutputSet& outputs, const std::filesystem::path& path, const Mesh& mesh,
                VtuCells which);

void stage_nodal_pvtu(OutputSet& outputs, const std::filesystem::path& path,
                      const NodalCells& cells, const std::vector<int>& regions);

/// The pieces that earlier runs have left for this file, and last their folder.
std::vector<std::filesystem::path> earlier_pieces(const std::filesystem::path& path);

}  // namespace anisotet
