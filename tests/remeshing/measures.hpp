#pragma once

#include <map>

#include "core/random.hpp"
#include "mesh/elements.hpp"

namespace anisotet::samples {

inline std::map<int, double> volumes_by_region(const Mesh& mesh) {
  std::map<int, double> volumes;
  for (std::size_t t = 0; t < mesh.tets.size(); ++t)
    volumes[mesh.regions[t]] += volume(corners(mesh, mesh.tets[t]));
  return volumes;
}

inline std::map<int, double> areas_by_tag(const Mesh& mesh) {
  std::map<int, double> areas;
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f)
    areas[mesh.triangle_tags[f]] += norm(area_vector(corners(mesh, mesh.triangles[f])));
  return areas;
}

}  // namespace anisotet::samples
