#include "casefile/settings.hpp"

#include "core/format.hpp"
#include "io/text.hpp"

namespace anisotet {
namespace {

SizeLimits read_limits(const Entry& adapt, const Scope& scope) {
  const SizeLimits limits{
      scope.positive_if_given(adapt["hmin"]), scope.positive_if_given(adapt["hmax"]),
      scope.positive_if_given(adapt["gradation"]), scope.positive_if_given(adapt["aspect"])};
  if (limits.hmin && limits.hmax && *limits.hmin > *limits.hmax) {
    adapt["hmin"].fail("it exceeds hmax; swap them");
  }
  if (limits.gradation.value_or(2) <= 1) adapt["gradation"].fail_expecting("a ratio above 1");
  if (limits.aspect.value_or(1) < 1) adapt["aspect"].fail_expecting("a ratio of 1 or more");
  return limits;
}

SurfaceOptions read_surface_options(const Entry& adapt, const Scope& scope) {
  SurfaceOptions options;
  options.sharp_angle = scope.positive_if_given(adapt["sharp_angle"]).value_or(options.sharp_angle);
  if (options.sharp_angle >= 180) adapt["sharp_angle"].fail_expecting("degrees below 180");
  options.tolerance = scope.positive_if_given(adapt["surface_tolerance"]);
  options.exact = adapt["exact_surfaces"] && adapt["exact_surfaces"].boolean();
  return options;
}

/// A reservoir's own starting mesh is far too coarse to give a well's rate, and steps in time need
/// a tolerance in any case.
bool needs_default_tolerance(const Entry& root) {
  const Entry &reservoir = root["reservoir"], &adapt = root["adapt"];
  return (reservoir || root["time"]) && !reservoir["mesh_size"] &&
         !reservoir["fracture_mesh_size"] && !adapt["metric"] && !adapt["elements"] &&
         !adapt["iterations"];
}

/// The tolerance, the counts of elements and rounds, and the metric.
void read_aim(const Entry& root, const Scope& scope, AdaptOptions& options) {
  constexpr double kDefaultTolerance = 0.01;
  const Entry &adapt = root["adapt"], &tolerance = adapt["tolerance"];
  options.tolerance = scope.positive_if_given(tolerance);
  if (options.tolerance >= 1) tolerance.fail_expecting("a share below 1, such as 0.01 for 1%");
  if (!tolerance && needs_default_tolerance(root)) options.tolerance = kDefaultTolerance;
  if (const Entry& most = adapt["most_elements"]) {
    options.most_elements = scope.count(most, 1, 1'000'000'000'000);
  }

  const auto stands = [&](const Entry& count) {
    return count && (count.overridden || !tolerance.overridden);
  };
  if (stands(adapt["elements"])) options.elements = scope.elements(adapt["elements"]);
  if (stands(adapt["iterations"])) {
    options.iterations = static_cast<int>(scope.count(adapt["iterations"], 0, 1000));
  }
  options.metric = options.tolerance || (root["time"] && options.elements > 0) ? MetricKind::adap
                   : options.elements > 0 ? MetricKind::dmp_adap
                                          : MetricKind::none;
  if (const Entry& metric = adapt["metric"]) {
    options.metric = MetricKind(metric.choice(metric_words(), "metric"));
  }
}

void read_solver(const Entry& solver, const Scope& scope, AdaptOptions& options) {
  solver.allow({"order", "estimate", "preconditioner"});
  options.order = options.tolerance || scope.time_use() ? 2 : 1;
  if (solver["order"])
    options.order = static_cast<int>(scope.count(solver["order"], 1, kHighestOrder - 1));
  options.raises_order = !solver["order"];
  options.estimate = !solver["estimate"] || solver["estimate"].boolean();
  if (options.tolerance && !options.estimate) {
    solver["estimate"].fail(
        "a tolerance needs the estimate, and a reservoir has one unless it gives `elements`; leave "
        "this out, or give a count in place of the tolerance");
  }
  if (const Entry& choice = solver["preconditioner"]) {
    options.preconditioner =
        Preconditioner(choice.choice({"automatic", "builtin", "hypre"}, "preconditioner"));
    if (options.preconditioner == Preconditioner::hypre && !hypre_available()) {
      choice.fail("this build has no hypre; use \"builtin\", or build with libhypre-dev");
    }
  }
}

/// A name that becomes that of a file in the output folder.
std::string read_file_name(const Entry& table, std::set<std::string>& taken) {
  const Entry& entry = table.require("name", "\"line\"");
  const std::string& name = entry.text();
  const auto unsafe = [](char c) { return (c >= 0 && c < ' ') || c == '/' || c == '\\'; };
  if (name.empty() || name.size() > 200 || name[0] == '.' || std::ranges::any_of(name, unsafe)) {
    entry.fail("this names a file; give up to 200 bytes, with no slash and no dot in front");
  }
  if (!taken.insert(lower_case(name)).second) entry.fail("another output has this name; change it");
  return name;
}

std::vector<Vec3> points_along(const Entry& probe, const Scope& scope) {
  const Vec3 from = scope.point(probe.require("from", "[0, 0, 0]"));
  const Vec3 to = scope.point(probe.require("to", "[1, 1, 1]"));
  const long count = probe["points"] ? scope.count(probe["points"], 2, 10'000'000) : 201;
  std::vector<Vec3> points(count, to);
  for (long i = 0; i + 1 < count; ++i) {
    points[i] = from + double(i) * (to - from) / double(count - 1);
  }
  return points;
}

}  // namespace

AdaptOptions read_adapt(const Entry& root, const Scope& scope) {
  const Entry& adapt = root["adapt"];
  adapt.allow({"tolerance", "most_elements", "metric", "elements", "iterations", "bounds", "lower",
               "upper", "hmin", "hmax", "gradation", "aspect", "concentration", "sharp_angle",
               "surface_tolerance", "exact_surfaces", "frozen_surfaces", "frozen_regions",
               "surfaces"});
  AdaptOptions options;
  read_aim(root, scope, options);
  if (const Entry& mode = adapt["bounds"]) {
    options.bounds = BoundsMode(mode.choice(bounds_words(), "mode"));
  }
  if (adapt["lower"]) options.lower = scope.number(adapt["lower"]);
  if (adapt["upper"]) options.upper = scope.number(adapt["upper"]);
  if (options.lower && options.upper && *options.lower > *options.upper) {
    adapt["lower"].fail("it exceeds upper; swap them");
  }
  options.concentration = scope.positive_if_given(adapt["concentration"]);
  if (options.concentration >= 1) adapt["concentration"].fail_expecting("a share below 1");
  options.limits = read_limits(adapt, scope);
  options.surfaces = read_surface_options(adapt, scope);
  // Moving a surface would change the answer by more than any estimate knows.
  if ((options.tolerance || root["time"]) && !adapt["surface_tolerance"] &&
      !adapt["exact_surfaces"]) {
    options.surfaces.exact = true;
  }
  const Entry& periodic = root["mesh"]["periodic"];
  std::string letters;
  for (const Entry* item : periodic.items()) letters += item->text();
  periodic.blame([&] { options.surfaces.periodic = periodic_axes(letters); });
  if (is_periodic(options.surfaces.periodic) && !Team::current().is_alone())
    periodic.fail("periodic sides are solved on one rank only; use the plain program");
  read_solver(root["solver"], scope, options);
  return options;
}

SurfaceChoice read_surface_choice(const Entry& root, const AdaptOptions& options) {
  const Entry &kind = root["adapt"]["surfaces"], &exact = root["adapt"]["exact_surfaces"];
  const bool is_smooth = kind && kind.choice({"facets", "smooth"}, "kind of surfaces") == 1;
  const bool is_exact = exact && exact.boolean();
  if (is_smooth && is_exact)
    exact.fail("smooth surfaces leave the facets; leave one of the two out");
  // A true surface does not repeat itself, as the faces of a periodic mesh do.
  return {is_smooth, (kind ? is_smooth : !is_exact) && !is_periodic(options.surfaces.periodic) &&
                         (options.order > 1 || (options.tolerance && remeshes(options)))};
}

std::vector<Probe> read_probes(const Entry& root, const Scope& scope) {
  std::vector<Probe> probes;
  std::set<std::string> names;
  if (root["well"]) names.insert("rates");
  if (root["time"]) names.insert("history");
  for (const Entry* entry : root["probe"].items()) {
    entry->allow({"name", "at", "from", "to", "points"});
    const Entry& at = (*entry)["at"];
    if (at) entry->allow({"name", "at"});
    probes.push_back(
        {read_file_name(*entry, names), at ? scope.points(at) : points_along(*entry, scope)});
  }
  return probes;
}

std::vector<Plane> read_sections(const Entry& root, const Scope& scope) {
  std::vector<Plane> planes;
  std::set<std::string> names{"violation"};
  for (const Entry* entry : root["section"].items()) {
    entry->allow({"name", "normal", "point"});
    const Entry &normal = entry->require("normal", "[0, 1, -1]"), &point = (*entry)["point"];
    planes.push_back({read_file_name(*entry, names), scope.point(normal),
                      point ? std::optional(scope.point(point)) : std::nullopt});
    if (planes.back().normal == Vec3{}) normal.fail("it is zero; give a direction");
  }
  return planes;
}

}  // namespace anisotet
