#include "run/evaluator.hpp"

#include <limits>

#include "anisotet/error.hpp"
#include "anisotet/solve.hpp"
#include "core/parallel.hpp"
#include "estimate/goals.hpp"
#include "model/terms.hpp"

namespace anisotet {
namespace {

constexpr double kOutside = std::numeric_limits<double>::quiet_NaN();

const Evaluator& evaluator_of(const SolveResult& result) {
  if (!result.evaluator)
    throw InputError("this result holds no solution; take it from `solve` or `run`");
  return *result.evaluator;
}

}  // namespace

void Evaluator::locate(std::span<const Vec3> points,
                       const std::function<void(std::size_t, const Location&)>& visit) const {
  std::call_once(is_made_, [&] { locator_ = std::make_unique<Locator>(mesh_); });
  const ProbePlaces places = locate_probe(mesh_, *locator_, {points.begin(), points.end()});
  for (std::size_t i = 0; i < places.size(); ++i) {
    if (const std::optional<Location>& at = places[i]) visit(i, *at);
  }
}

std::vector<double> Evaluator::values(std::span<const Vec3> points) const {
  std::vector<double> found(points.size(), kOutside);
  locate(points, [&](std::size_t i, const Location& at) {
    found[i] = problem_.variable.shown(points[i].z, solution_.on(mesh_).value(at.tet, at.weights));
  });
  return found;
}

std::vector<Vec3> Evaluator::fluxes(std::span<const Vec3> points) const {
  std::vector<std::pair<std::size_t, Location>> inside;
  locate(points, [&](std::size_t i, const Location& at) { inside.emplace_back(i, at); });
  std::vector<double> levels;
  levels.reserve(inside.size());
  for (const auto& [i, at] : inside)
    levels.push_back(
        solution_.verdict.bounds.range().nearest_to(solution_.on(mesh_).value(at.tet, at.weights)));
  const std::vector<Sym3> tensors = sample_items<Sym3>(
      inside.size(), 1,
      [&](std::size_t k) -> auto& {
        return law_of<4>(mesh_, problem_, inside[k].second.tet).diffusion;
      },
      [&](std::size_t k, const auto& put) {
        // Just inside its element, since D may jump at a face.
        const auto p = ElementMap<4>(mesh_, inside[k].second.tet).tangent(inside[k].second.weights);
        const Vec3 place = point_at(p, inside[k].second.weights);
        put(place + 1e-9 * (centroid(p) - place));
      },
      levels);
  std::vector<Vec3> found(points.size(), {kOutside, kOutside, kOutside});
  for (std::size_t k = 0; k < inside.size(); ++k) {
    const auto& [i, at] = inside[k];
    const double mobility = law_of<4>(mesh_, problem_, at.tet)
                                .mobility.at_all(points.subspan(i, 1), {&levels[k], 1})[0];
    found[i] = -mobility / problem_.copies *
               (tensors[k] * solution_.on(mesh_).gradient(at.tet, at.weights));
  }
  return found;
}

std::vector<double> SolveResult::at(std::span<const Vec3> points) const {
  return evaluator_of(*this).values(points);
}

Field SolveResult::gradient(std::string_view result, std::string_view coefficient,
                            std::span<const double> weights) const {
  Field found;
  with_threads(0, [&] { found = evaluator_of(*this).gradient(result, coefficient, weights); });
  return found;
}

std::vector<Vec3> SolveResult::flux_at(std::span<const Vec3> points) const {
  return evaluator_of(*this).fluxes(points);
}

}  // namespace anisotet
