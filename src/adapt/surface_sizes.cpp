#include "adapt/surface_sizes.hpp"

#include <algorithm>
#include <cmath>

#include "adapt/tuning.hpp"
#include "geometry/surface_edges.hpp"

namespace anisotet {

std::vector<CurvatureDemand> surface_sizes(const Mesh& mesh, const AdaptOptions& options,
                                           const ShapeError& error, int raise) {
  const double usual = options.order > 1 ? tuning::kUsualTurn : tuning::kUsualTurnOfFacets;
  // A tag's error goes with this power of its angle, and its triangles with the inverse square. The
  // factors on the angles are those that meet the aim with the fewest triangles.
  const double power = options.order + 1;
  const auto factor_of = [&](const ShapeError::OfTag& own) {
    return std::pow(own.triangles / own.share, 1 / (power + 2));
  };
  double sum = 0, shares = 0;
  for (const auto& [tag, own] : error.of_tags) {
    sum += own.share > 0 ? own.share * std::pow(factor_of(own), power) : 0;
    shares += own.share;
  }
  std::map<int, double> angles;
  if (options.tolerance && error.share > error.of_doubt) {
    const double now = (error.share - error.of_doubt) * std::pow(tuning::kGapLeftByOrder, raise);
    const double common =
        std::pow(tuning::kAimOfShape * *options.tolerance / now * shares / sum, 1 / power);
    for (const auto& [tag, own] : error.of_tags) {
      if (own.share > 0)
        angles[tag] = own.turn * std::max(tuning::kLeastTurnKept, common * factor_of(own));
    }
  }
  return sizes_for_turning(mesh, *options.surfaces.true_surface, [&](int tag, double) {
    return angles.contains(tag) ? std::min(usual, angles.at(tag)) : usual;
  });
}

double excess_of_shape(const ShapeError& error, const AdaptOptions& options) {
  if (!options.tolerance || !options.surfaces.true_surface) return 0;
  return (error.share - error.of_doubt) / (tuning::kShareOfShape * *options.tolerance);
}

}  // namespace anisotet
