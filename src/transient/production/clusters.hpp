#pragma once

#include <vector>

#include "anisotet/mesh.hpp"
#include "core/team.hpp"

namespace anisotet {

/// A rank's points, each with a weight and a few numbers that tell it from others.
struct FeaturedPoints {
  std::size_t width = 0;
  std::vector<float> features;
  std::vector<double> weights;
  std::vector<Index> kinds;  ///< From zero. No cluster has two.
};

/// They are numbered over all ranks, but each lies on one.
struct Clusters {
  std::vector<Index> of_point;
  std::vector<Index> parents;  ///< For each, one of about a quarter as many that holds it.
  std::size_t first_own = 0, own_count = 0;

  std::size_t count() const { return parents.size(); }
};

/// Halves the most varied cluster again and again, until the weighted mean of the squared distances
/// from their centres is below `spread`, or there are `most`.
Clusters find_clusters(const FeaturedPoints& points, double spread, std::size_t most, Team& team);

}  // namespace anisotet
