#include "fem/verdict.hpp"

#include <algorithm>

#include "core/format.hpp"

namespace anisotet {
namespace {

std::string bounds_as_text(const ValueBounds& bounds) {
  if (bounds.lower && bounds.upper) {
    return fmt::format("{:.9g} <= u <= {:.9g}", *bounds.lower, *bounds.upper);
  }
  if (bounds.lower) return fmt::format("u >= {:.9g}", *bounds.lower);
  return fmt::format("u <= {:.9g}", bounds.upper.value_or(0));
}

std::string count_of_vertices(std::size_t count) {
  return fmt::format("{} {}", count, count == 1 ? "vertex" : "vertices");
}

std::string finding_of(const Verdict& verdict) {
  const ValueBounds& bounds = verdict.bounds;
  switch (verdict.kind) {
    case Verdict::Kind::certified:
      return bounds_as_text(bounds) +
             "; with no positive coupling, this mesh keeps the bounds for any data";
    case Verdict::Kind::within_bounds:
      if (verdict.constrained_vertices > 0) return bounds_as_text(bounds);
      if (verdict.positive_edges == 0) return bounds_as_text(bounds) + " for this data";
      return fmt::format("{} for this data; {:.3g}% of the couplings are positive",
                         bounds_as_text(bounds), 100 * verdict.positive_couplings);
    case Verdict::Kind::violated:
      return fmt::format("{} fails at {}, by up to {:.3g} (u = {:.9g} at {})",
                         bounds_as_text(bounds), count_of_vertices(verdict.violating_vertices),
                         verdict.violation, verdict.worst_value, describe(verdict.worst_place));
    case Verdict::Kind::no_bound:
      break;
  }
  return bounds.why_no_lower + ", and " + bounds.why_no_upper;
}

}  // namespace

double ValueBounds::excess(double value) const {
  const double outside = std::max(lower.value_or(value) - value, value - upper.value_or(value));
  return outside > tolerance ? outside : 0;
}

std::string_view verdict_name(Verdict::Kind kind) {
  switch (kind) {
    case Verdict::Kind::certified:
      return "certified";
    case Verdict::Kind::within_bounds:
      return "within bounds";
    case Verdict::Kind::violated:
      return "violated";
    case Verdict::Kind::no_bound:
      break;
  }
  return "no bound applies";
}

std::string explain(const Verdict& verdict) {
  if (verdict.constrained_vertices == 0) return finding_of(verdict);
  return fmt::format("{}, enforced at {} with a mass defect of {:.3g}", finding_of(verdict),
                     count_of_vertices(verdict.constrained_vertices), verdict.mass_defect);
}

void judge_values(const Mesh& mesh, std::span<const double> u, bool provable, Verdict& verdict) {
  for (std::size_t v = 0; v < u.size(); ++v) {
    const double excess = verdict.bounds.excess(u[v]);
    if (excess > 0) ++verdict.violating_vertices;
    if (excess <= verdict.violation) continue;
    verdict.violation = excess;
    verdict.worst_place = mesh.points[v];
    verdict.worst_value = u[v];
  }
  if (!verdict.bounds.any()) {
    verdict.kind = Verdict::Kind::no_bound;
  } else if (verdict.violation > 0) {
    verdict.kind = Verdict::Kind::violated;
  } else if (provable && verdict.positive_edges == 0) {
    verdict.kind = Verdict::Kind::certified;
  } else {
    verdict.kind = Verdict::Kind::within_bounds;
  }
}

}  // namespace anisotet
