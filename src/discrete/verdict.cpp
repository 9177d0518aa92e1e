#include "discrete/verdict.hpp"

#include <algorithm>

#include "core/format.hpp"
#include "space/element_map.hpp"
#include "space/extremes.hpp"
#include "space/quadrature.hpp"

namespace anisotet {
namespace {

std::string bounds_as_text(const ValueBounds& bounds, std::string_view name) {
  if (bounds.lower && bounds.upper) {
    return fmt::format("{:.9g} <= {} <= {:.9g}", *bounds.lower, name, *bounds.upper);
  }
  if (bounds.lower) return fmt::format("{} >= {:.9g}", name, *bounds.lower);
  return fmt::format("{} <= {:.9g}", name, bounds.upper.value_or(0));
}

std::string count_of(std::size_t count, std::string_view one, std::string_view several) {
  return fmt::format("{} {}", count, count == 1 ? one : several);
}

std::string extent_of_violation(const Verdict& verdict) {
  return verdict.order == 1 ? "at " + count_of(verdict.violating_vertices, "vertex", "vertices")
                            : "in " + count_of(verdict.violating_elements, "element", "elements");
}

std::string finding_of(const Verdict& verdict, std::string_view name) {
  const ValueBounds& bounds = verdict.bounds;
  switch (verdict.kind) {
    case Verdict::Kind::certified:
      return bounds_as_text(bounds, name) +
             "; with no positive coupling, this mesh keeps the bounds for any data";
    case Verdict::Kind::within_bounds:
      if (verdict.constrained_vertices > 0) return bounds_as_text(bounds, name);
      if (verdict.positive_edges == 0 || verdict.order > 1) {
        return bounds_as_text(bounds, name) + " for this data";
      }
      return fmt::format("{} for this data; {:.3g}% of the couplings are positive",
                         bounds_as_text(bounds, name), 100 * verdict.positive_couplings);
    case Verdict::Kind::violated:
      return fmt::format("{} fails {}, by up to {:.3g} (u = {:.9g} at {})",
                         bounds_as_text(bounds, name), extent_of_violation(verdict),
                         verdict.violation, verdict.worst_value, describe(verdict.worst_place));
    case Verdict::Kind::no_bound:
      break;
  }
  return bounds.why_no_lower + ", and " + bounds.why_no_upper;
}

}  // namespace

void ValueBounds::widen(const ValueBounds& more) {
  if (lower && !more.lower) why_no_lower = more.why_no_lower;
  if (upper && !more.upper) why_no_upper = more.why_no_upper;
  lower = lower && more.lower ? std::min(lower, more.lower) : std::nullopt;
  upper = upper && more.upper ? std::max(upper, more.upper) : std::nullopt;
}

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

std::string explain(const Verdict& verdict, std::string_view name) {
  const std::size_t held = verdict.constrained_vertices;
  if (held == 0) return finding_of(verdict, name);
  return fmt::format(
      "{}, enforced at {} with a mass defect of {:.3g}", finding_of(verdict, name),
      verdict.order == 1 ? count_of(held, "vertex", "vertices") : count_of(held, "node", "nodes"),
      verdict.mass_defect);
}

void judge_values(const MeshFunction& u, bool provable, Verdict& verdict) {
  const Mesh& mesh = u.mesh();
  verdict.order = u.order();
  const auto is_outside = [&](double value, const auto& place) {
    const double excess = verdict.bounds.excess(value);
    if (excess > verdict.violation) {
      verdict.violation = excess;
      verdict.worst_place = place();
      verdict.worst_value = value;
    }
    return excess > 0;
  };
  for (std::size_t v = 0; v < mesh.points.size(); ++v) {
    if (vertex_halo(mesh).owns(v) && is_outside(u.coefficient(v), [&] { return mesh.points[v]; }))
      ++verdict.violating_vertices;
  }
  for (std::size_t t = 0; t < own_tets(mesh) && !u.space().is_linear(); ++t) {
    const LocalValues c = u.on_tet(t);
    bool outside = false;
    for (const auto& [bound, sign] :
         {std::pair{verdict.bounds.lower, 1}, {verdict.bounds.upper, -1}}) {
      if (!bound) continue;
      const auto find = [&, level = *bound, side = sign](double excess, bool is_rough) {
        return extreme_of(basis_of(4, u.order()), c, side, {level - side * excess, is_rough});
      };
      if (verdict.bounds.excess(find(verdict.bounds.tolerance, true).value) == 0) continue;
      const Extreme extreme = find(std::max(verdict.violation, verdict.bounds.tolerance), false);
      outside |=
          is_outside(extreme.value, [&] { return ElementMap<4>(mesh, t).place(extreme.at); });
    }
    if (outside) ++verdict.violating_elements;
  }
  Team& team = team_of(mesh);
  verdict.violating_vertices = team.sum(verdict.violating_vertices);
  verdict.violating_elements = team.sum(verdict.violating_elements);
  auto worst = std::tie(verdict.violation, verdict.worst_place, verdict.worst_value);
  worst = team.merged(std::tuple<double, Vec3, double>(worst), [](auto& own, const auto& other) {
    if (std::get<0>(other) > std::get<0>(own)) own = other;
  });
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
