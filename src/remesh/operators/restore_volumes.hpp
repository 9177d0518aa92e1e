#pragma once

#include <map>

#include "remesh/store/part.hpp"

namespace anisotet::remeshing {

/// By region, without the frozen elements.
using RegionVolumes = std::map<int, double>;

RegionVolumes region_volumes(const WorkMesh& mesh);

std::vector<Index> vertices_on_curved(const WorkMesh& mesh, const Geometry& geometry);

/// Moves the vertices of curved surfaces and lines, within their tolerances, so that their facets
/// lie as much outside each as inside.
void centre_on_original(Part& part);

/// Adds up a number over all parts that are worked on at once.
using SumOverParts = std::function<double(double)>;

/// Moves them further, so that the regions gain what they lack.
void make_up_volumes(Part& part, RegionVolumes lacking, const SumOverParts& sum);

}  // namespace anisotet::remeshing
