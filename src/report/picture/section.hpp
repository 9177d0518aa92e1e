#pragma once

#include <optional>
#include <string>

#include "report/picture/raster.hpp"
#include "report/picture/scale.hpp"
#include "report/picture/slice.hpp"

namespace anisotet {

struct SectionPlane {
  std::string name;
  Vec3 normal{0, 0, 1};         ///< Of any length but zero.
  std::optional<Vec3> point{};  ///< By default the middle of the mesh's bounding box.
  /// Paths and outlines, which are drawn as they are seen along the normal.
  std::vector<std::vector<Vec3>> wells{}, fractures{};
};

struct SectionAxis {
  std::string name;  ///< "x", "y", "z", or "distance" where no coordinate runs along it alone.
  double start = 0, end = 0;
  double stretch = 1;  ///< A thin domain is drawn this many times too thick.
};

/// The solution and the mesh's edges on a plane.
struct Section {
  std::string name;
  std::string equation;  ///< Such as "z = 0.5" or "y - z = 0".
  SectionAxis across, up;
  ColourScale scale;
  bool out_of_bounds = false;  ///< Whether anything in it is red.
  Raster picture;
};

/// The picture has about `pixels` pixels. Nothing if the plane misses the mesh, and nothing but on
/// the leader. With the solution's problem, it shows the drawdown inside the tubes of wells.
std::optional<Section> draw_section(const Mesh& mesh, const Solution& solution,
                                    const SectionPlane& plane, double pixels,
                                    const Problem& problem = {});

/// Cells and lines that are given on a plane, with that plane's wells.
Section draw_map(const Slice& map, const SectionPlane& plane, const ColourScale& scale,
                 double pixels);

}  // namespace anisotet
