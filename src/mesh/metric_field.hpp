#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// What a curved surface or line asks of the sizes at one of its vertices.
struct CurvatureDemand {
  Index vertex;
  Sym3 tensor;  ///< The metric that keeps the gap within the tolerance. It leaves directions free.
  Vec3 gap;     ///< That gap, across the surface; zero for a line.
};

/// One tensor for each vertex and region, so that a metric can jump at an interface.
struct MetricField {
  struct Side {
    Index vertex;
    int region;
    Sym3 tensor;
  };

  std::vector<Sym3> at_vertex;
  /// Overrides `at_vertex` for one region. Sorted by vertex, then by region.
  std::vector<Side> sides;

  /// Of several for one vertex and region, the first stays.
  void sort_sides() {
    const auto key = [](const Side& side) { return std::pair{side.vertex, side.region}; };
    std::ranges::stable_sort(sides, {}, key);
    const auto same = [&](const Side& a, const Side& b) { return key(a) == key(b); };
    sides.erase(std::unique(sides.begin(), sides.end(), same), sides.end());
  }

  const Sym3& at(Index vertex, int region) const {
    if (sides.empty()) return at_vertex[vertex];
    const std::pair key{vertex, region};
    const auto side = std::partition_point(sides.begin(), sides.end(), [&](const Side& s) {
      return std::pair{s.vertex, s.region} < key;
    });
    const bool found = side != sides.end() && side->vertex == vertex && side->region == region;
    return found ? side->tensor : at_vertex[vertex];
  }
};

}  // namespace anisotet
