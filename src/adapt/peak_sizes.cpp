#include "adapt/peak_sizes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adapt/tuning.hpp"
#include "core/format.hpp"
#include "mesh/share.hpp"
#include "metric/tensors.hpp"

namespace anisotet {

void refine_at_peaks(const Mesh& mesh, std::span<const HiddenPeak> peaks, MetricField& metric) {
  std::vector<Sym3> needed(mesh.points.size());
  const auto keep_stricter = [](Sym3& own, const Sym3& other) {
    if (trace(other) > trace(own)) own = other;
  };
  for (const HiddenPeak& peak : peaks) {
    const double widths = std::max(tuning::kSizeInPeaks, peak.length / tuning::kNarrowingAtPeaks);
    for (const Index v : peak.vertices)
      keep_stricter(needed[v], 1 / (widths * widths) * peak.metric);
  }
  vertex_halo(mesh).combine(needed, keep_stricter);
  const auto refine = [&](Index v, Sym3& tensor) {
    if (needed[v] != Sym3{}) tensor = intersection(tensor, needed[v]);
  };
  for (Index v = 0; v < std::ssize(needed); ++v) refine(v, metric.at_vertex[v]);
  for (MetricField::Side& side : metric.sides) refine(side.vertex, side.tensor);
}

std::string hidden_peak_warning(const Mesh& mesh, std::span<const HiddenPeak> peaks) {
  Team& team = team_of(mesh);
  if (!team.any(!peaks.empty())) return {};
  const auto worst = std::ranges::max_element(peaks, {}, &HiddenPeak::share);
  const double share = peaks.empty() ? 0 : worst->share;
  std::string text;
  if (share == team.max(share) && !peaks.empty()) {
    text = fmt::format(
        "{}: it has a peak or dip only {:.2g} wide at {}, which lies between the points at which "
        "the elements take it, so the stated errors are only rough; give a tolerance with room for "
        "more elements, or a region or a boundary of its own there",
        worst->part->origin, 1 / std::sqrt(spectrum(worst->metric).values[2]),
        describe(worst->place));
  }
  return team.merged(std::move(text), [](std::string& first, const std::string& later) {
    if (first.empty()) first = later;
  });
}

}  // namespace anisotet
