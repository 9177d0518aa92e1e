#include "model/smoothing.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "model/content.hpp"

namespace anisotet {
namespace {

template <class T>
using BatchOf = std::function<void(const Points&, std::span<T>)>;

/// `make(wants_slopes)` gives a batch function.
template <class T, class Make>
Coefficient<T> in_place_of(const Coefficient<T>& given, const Make& make) {
  Coefficient<T> made({{}, make(false)}, given.varies, given.time());
  made.level = given.level;
  return std::move(made).with_slope({{{}, make(true)}, given.varies, given.time()});
}

Coefficient<double> linear_between_levels(const Coefficient<double>& given, const ValueRange& range,
                                          double width) {
  const double pieces = std::ceil((range.highest - range.lowest) / width);
  return in_place_of(given, [&](bool wants_slopes) -> BatchOf<double> {
    return [=](const Points& points, std::span<double> values) {
      std::vector<double> below(values.size()), above(values.size());
      for (std::size_t i = 0; i < values.size(); ++i) {
        const double piece =
            std::floor(pieces * (points.u[i] - range.lowest) / (range.highest - range.lowest));
        const double first = points.u[i] == range.highest ? pieces - 1 : piece;
        below[i] = std::lerp(range.lowest, range.highest, first / pieces);
        above[i] = std::lerp(range.lowest, range.highest, (first + 1) / pieces);
      }
      const std::vector<double> low = given({points.places, points.time, below}),
                                high = given({points.places, points.time, above});
      for (std::size_t i = 0; i < values.size(); ++i) {
        const double step = above[i] - below[i];
        values[i] = wants_slopes ? (high[i] - low[i]) / step
                                 : std::lerp(low[i], high[i], (points.u[i] - below[i]) / step);
      }
    };
  });
}

Coefficient<double> trace_at(const Vec3& place, const Coefficient<Sym3>& diffusion, double time) {
  const auto batch = [diffusion, place](Points points, std::span<double> values) {
    const std::vector<Vec3> places(values.size(), place);
    points.places = places;
    std::ranges::transform(diffusion(points), values.begin(), trace);
  };
  // Only samples can show where it jumps.
  return {{{}, batch}, {.is_opaque = true, .in_u = true}, time};
}

/// At even levels from one end of a range to the other, the means over the pieces beside each.
std::vector<double> means_at_levels(const Coefficient<double>& given, const ValueRange& range,
                                    std::size_t pieces) {
  std::vector<double> levels(pieces + 1), means(pieces + 1);
  for (std::size_t k = 0; k <= pieces; ++k)
    levels[k] = std::lerp(range.lowest, range.highest, double(k) / double(pieces));
  Content integral(given, Vec3{}, range.lowest);
  integral.cover(range.lowest, range.highest);
  const std::vector<double> sums = integral(std::vector<Vec3>(levels.size()), levels);
  for (std::size_t k = 0; k <= pieces; ++k) {
    const std::size_t before = k == 0 ? 0 : k - 1, after = std::min(k + 1, pieces);
    means[k] = (sums[after] - sums[before]) / (levels[after] - levels[before]);
  }
  return means;
}

Coefficient<Sym3> averaged(const Coefficient<Sym3>& given, const Vec3& place,
                           const ValueRange& range, double width) {
  const double pieces = std::ceil((range.highest - range.lowest) / width),
               step = (range.highest - range.lowest) / pieces;
  const Coefficient<double> size = trace_at(place, given, given.time()),
                            size_slope = trace_at(place, given.slope(), given.time());
  const auto means = std::make_shared<const std::vector<double>>(
      means_at_levels(size, range, std::size_t(pieces)));
  return in_place_of(given, [&](bool wants_slopes) -> BatchOf<Sym3> {
    return [=](const Points& points, std::span<Sym3> values) {
      const std::vector<Sym3> tensors = given(points),
                              slopes = wants_slopes ? given.slope()(points) : tensors;
      const std::vector<double> own = size(points),
                                own_slopes = wants_slopes ? size_slope(points) : own;
      for (std::size_t i = 0; i < values.size(); ++i) {
        values[i] = slopes[i];
        if (range.nearest_to(points.u[i]) != points.u[i]) continue;
        const double way = (points.u[i] - range.lowest) / step,
                     piece = std::min(std::floor(way), pieces - 1);
        const double low = (*means)[std::size_t(piece)], high = (*means)[std::size_t(piece) + 1];
        const double ratio = std::max(std::lerp(low, high, way - piece), 0.0) / own[i];
        values[i] = ratio * slopes[i];
        if (wants_slopes)
          values[i] += ((high - low) / step - ratio * own_slopes[i]) / own[i] * tensors[i];
      }
    };
  });
}

}  // namespace

void smooth_in_u(const ValueRange& range, double width, const Vec3& place, Law& law) {
  if (law.diffusion.varies.in_u) law.diffusion = averaged(law.diffusion, place, range, width);
  for (const Term<double> term : {&Law::source, &Law::exchange, &Law::contact}) {
    const Variation& varies = (law.*term).varies;
    if (varies.in_u && (term != &Law::source || varies.jumps_in_u || varies.is_opaque))
      law.*term = linear_between_levels(law.*term, range, width);
  }
}

}  // namespace anisotet
