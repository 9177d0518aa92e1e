#include "casefile/functions.hpp"

#include <fmt/format.h>

#include "casefile/components.hpp"
#include "casefile/formula.hpp"
#include "model/jumps.hpp"

namespace anisotet {
namespace {

/// `tag` is a region if N is 4, and otherwise a surface's. Without one, it holds everywhere.
template <std::size_t N, class T>
void sample_for_jumps(const Mesh& mesh, std::optional<int> tag, Coefficient<T>& coefficient) {
  if (!coefficient.varies.is_opaque || !coefficient.varies.in_space || coefficient.varies.may_jump)
    return;
  const std::vector<int>& tags = N == 4 ? mesh.regions : mesh.triangle_tags;
  const auto where_it_holds = [&](std::size_t e) {
    return tags[e] == tag.value_or(tags[e]) ? &coefficient : nullptr;
  };
  coefficient.varies.may_jump =
      share_across_jumps<N, T>(mesh, where_it_holds, kSamplesOfFunctions) > 0;
}

}  // namespace

template <class T>
Coefficient<T> function_coefficient(const Function& function, const Entry& entry, double time) {
  if (!function.values && !function.values_with_u)
    entry.fail("the function is empty; give its `values`");
  const Variation varies{function.varies_in_space,    function.varies_in_time, false, true, {},
                         bool(function.values_with_u)};
  const auto batch = [function, entry, varies](const Points& points, std::span<T> values) {
    const std::vector<double> rows =
        varies.in_u ? function.values_with_u(points.places, points.time, points.u)
                    : function.values(points.places, points.time);
    const std::size_t width = rows.size() / values.size();
    if (rows.size() != width * values.size())
      entry.fail(fmt::format("the function gave {} numbers for {} places; give a row for each",
                             rows.size(), values.size()));
    require_components<T>(entry, "the function's result", width);
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (const auto fault = from_components({&rows[width * i], width}, values[i]))
        entry.fail(fmt::format("{} at {}{}; mend the function", *fault,
                               describe_point(varies, points.places[i], points.time),
                               varies.in_u ? fmt::format(" and u = {:.9g}", points.u[i]) : ""));
    }
  };
  return {{{}, batch}, varies, time};
}

template Coefficient<double> function_coefficient(const Function&, const Entry&, double);
template Coefficient<Sym3> function_coefficient(const Function&, const Entry&, double);
template Coefficient<Vec3> function_coefficient(const Function&, const Entry&, double);

void find_jumps_of_functions(const Mesh& mesh, Problem& problem, Coefficient<double>* initial) {
  for (auto& entry : problem.materials)
    for_each_term([&](auto term) { sample_for_jumps<4>(mesh, entry.first, entry.second.*term); });
  for (auto& [tag, surface] : problem.surfaces) {
    for (Coefficient<double>* own :
         {&surface.value, &surface.law.source, &surface.law.exchange, &surface.law.ambient})
      sample_for_jumps<3>(mesh, tag, *own);
  }
  if (initial) sample_for_jumps<4>(mesh, {}, *initial);
}

}  // namespace anisotet
