#include "remeshing/remesh_parts.hpp"

#include <fmt/format.h>

#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "mesh/spread/checked.hpp"
#include "mesh/validate.hpp"
#include "remeshing/arguments.hpp"

namespace anisotet {
namespace {

void require_one_place_each(Team& team, const LooseMesh& part) {
  if (part.numbers.size() != part.mesh.points.size()) {
    throw InputError(fmt::format("rank {} has {} numbers for {} vertices; give one for each",
                                 team.rank(), part.numbers.size(), part.mesh.points.size()));
  }
  const Route route(team, part.numbers.size(), [&](std::size_t v) {
    return int(std::uint64_t(part.numbers[v]) % team.size());
  });
  const std::vector<Vec3> points = route.carry(part.mesh.points);
  NumberTable firsts(points.size());
  Index i = 0;
  for (const Global number : route.carry(part.numbers)) {
    const Vec3 &first = points[firsts.add(number, i)], &own = points[i++];
    if (first == own) continue;
    throw InputError(
        fmt::format("vertex {} lies at {} and at {}; give it the very same place in all parts, and "
                    "other vertices other numbers",
                    number, describe(first), describe(own)));
  }
}

}  // namespace

RemeshedPart remesh_parts(Team& team, LooseMesh part, RemeshRequest request,
                          const RemeshOptions& options) {
  fill_missing_tags(part.mesh);
  require_consistent_arrays(part.mesh);
  require_one_place_each(team, part);
  const int kind = request.metric ? 1 : request.size ? 2 : request.field ? 3 : 0;
  if (team.min(kind) != team.max(kind))
    throw InputError(
        "the ranks ask for different kinds of target; give all a metric, a size, a field or none");
  if (request.metric) require_metric(part.mesh, *request.metric);

  auto outcome = spread_and_check(team, std::move(part));
  if (const auto* fault = std::get_if<std::string>(&outcome))
    throw InputError("the mesh cannot be used: " + *fault);
  auto [spreading, cleaning] = std::get<CheckedSpreading>(std::move(outcome));
  if (request.metric) {
    request.metric = spreading.delivery.at_vertices(*request.metric);
    vertex_halo(spreading.mesh).refresh(*request.metric);
  }
  request.neighbours = std::move(cleaning.neighbours);

  RemeshResult result = remesh_as_requested(std::move(spreading.mesh), std::move(request), options);
  result.warnings.insert(result.warnings.begin(), cleaning.warnings.begin(),
                         cleaning.warnings.end());
  std::vector<Index> kept;
  LooseMesh own = own_part(result.mesh, &kept);
  keep_rows(result.metric, kept);
  result.mesh = std::move(own.mesh);
  return {std::move(own.numbers), std::move(result)};
}

}  // namespace anisotet
