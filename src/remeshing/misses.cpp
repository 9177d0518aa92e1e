#include "remeshing/misses.hpp"

#include "core/format.hpp"
#include "mesh/elements.hpp"
#include "metric/tensors.hpp"

namespace anisotet {
namespace {

constexpr double kTooLong = 3, kTooShort = 0.1, kTooPoor = 0.1;
/// No element can suit both ends of an edge whose sizes differ by more than this.
constexpr double kSteepSizes = 3;

/// The largest ratio between the sizes that two of the vertices ask for in one direction.
double size_ratio(const MetricField& metric, std::span<const Index> vertices, int region) {
  double largest = 1;
  for (const Index v : vertices) {
    const Cholesky root(metric.at(v, region));
    for (const Index w : vertices) {
      largest =
          std::max(largest, largest_eigenvalue(congruent(root.inverse, metric.at(w, region))));
    }
  }
  return std::sqrt(largest);
}

/// All the causes that hold there. Surfaces can keep an element small or flat, but not an edge
/// long.
std::string causes_at(const Remesher& remesher, const MetricField& metric, Index tet,
                      std::span<const Index> vertices, bool is_long) {
  const Mesh& mesh = remesher.mesh();
  const Remesher::Restraints held = remesher.restraints_at(vertices);
  std::string causes;
  const auto add = [&](const std::string& cause) {
    causes += (causes.empty() ? "" : "; also, ") + cause;
  };
  if (held.frozen)
    add("a frozen or required part there does not fit the sizes, so free it or change them");
  if (const double ratio = size_ratio(metric, mesh.tets[tet], mesh.regions[tet]);
      ratio > kSteepSizes) {
    add(fmt::format(
        "the metric's sizes change {:.3g}-fold within one element there, so give a gradation",
        ratio));
  }
  if (is_long || held.frozen || held.on_surface + 1 < vertices.size()) {
    return causes.empty()
               ? "the remesher has found no change that helps there, and another call may"
               : causes;
  }
  add(held.curved ? "the surfaces there are closer together, or bend more, than elements of that "
                    "size can follow, so ask for smaller sizes or a larger surface tolerance"
                  : "the surfaces or corners there are closer together than the sizes, or meet at "
                    "an angle that is sharp in the metric");
  return causes;
}

}  // namespace

std::vector<std::string> describe_misses(const Remesher& remesher, const MetricField& metric,
                                         const Quality& quality, const WorstPlaces& places) {
  const Mesh& mesh = remesher.mesh();
  std::vector<std::string> warnings;
  const auto warn = [&](const std::string& figure, const MeshPlace& place, bool is_edge,
                        bool is_long) {
    const auto text_for = [&](const auto& vertices) {
      return fmt::format("the metric is not met: {}, at {}; {}", figure,
                         describe(centroid(corners(mesh, vertices))),
                         causes_at(remesher, metric, place.tet, vertices, is_long));
    };
    std::optional<std::string> text;
    if (place.rank == team_of(mesh).rank())
      text = is_edge ? text_for(place.edge) : text_for(mesh.tets[place.tet]);
    warnings.push_back(team_of(mesh).first(text).value_or(figure));
  };
  if (quality.length_max > kTooLong) {
    warn(fmt::format("the longest edge has {:.3g} units", quality.length_max), places.longest, true,
         true);
  }
  if (places.poorest_quality < kTooPoor) {
    warn(fmt::format("the worst quality is {:.3g}", places.poorest_quality), places.poorest, false,
         false);
  }
  if (quality.length_min < kTooShort) {
    warn(fmt::format("the shortest edge has {:.3g} units", quality.length_min), places.shortest,
         true, false);
  }
  return warnings;
}

std::vector<std::string> describe_gaps(const Remesher& remesher, const Permissions& allowed,
                                       const PromisedGap& promised) {
  Remesher::Gap worst{.width = 1, .tolerance = 1, .tag = {}, .place = {}};
  for (Remesher::Gap gap : remesher.widest_gaps()) {
    if (promised) gap.tolerance = promised(gap.tag, gap.tolerance);
    if (gap.width / gap.tolerance > worst.width / worst.tolerance) worst = gap;
  }
  Team& team = team_of(remesher.mesh());
  const double excess = worst.width / worst.tolerance, most = team.max(excess);
  if (most <= 1) return {};
  const char* cause =
      !allowed.insert ? "no vertex may be inserted, so allow that"
      : worst.is_at_hmin
          ? "hmin allows no smaller elements there, so lower it"
          : "the surface bends too sharply there for its elements, so ask for smaller sizes";
  const std::string text = fmt::format(
      "the surface tolerance is not met: {} lies {:.3g} from its smooth shape at {}, where {:.3g} "
      "is allowed; {}, or raise the tolerance",
      worst.tag ? fmt::format("the surface {}", *worst.tag) : "a surface", worst.width,
      describe(worst.place), worst.tolerance, cause);
  return {team.first(excess == most ? std::optional(text) : std::nullopt).value_or(text)};
}

std::vector<std::string> describe_long_edges(const Remesher& remesher, const MetricField& metric) {
  WorstPlaces places;
  Quality quality = measure_lengths(remesher.mesh(), metric, places);
  places.poorest_quality = quality.length_min = 1;
  return describe_misses(remesher, metric, quality, places);
}

}  // namespace anisotet
