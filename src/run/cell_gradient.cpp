#include "run/cell_gradient.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "anisotet/error.hpp"
#include "casefile/entry.hpp"
#include "casefile/measured_keys.hpp"
#include "core/parallel.hpp"
#include "estimate/adjoint.hpp"
#include "mesh/tet_finder.hpp"
#include "space/cell.hpp"
#include "space/locate.hpp"

namespace anisotet {
namespace {

enum class Varied { diffusion, source, reaction };

/// The solution and the adjoint at one point.
struct PairAtPoint {
  double u, adjoint;
  Vec3 of_u, of_adjoint;
};

/// What a unit of the coefficient adds to the result, in a unit of volume. A number is `xx`.
Sym3 density_of(Varied varied, const PairAtPoint& at) {
  if (varied != Varied::diffusion)
    return {varied == Varied::source ? at.adjoint : -at.adjoint * at.u};
  const Vec3 &a = at.of_u, &b = at.of_adjoint;
  return -1.0 * Sym3{a.x * b.x, a.x * b.y + a.y * b.x, a.x * b.z + a.z * b.x,
                     a.y * b.y, a.y * b.z + a.z * b.y, a.z * b.z};
}

/// Each place is integrated on the finer of the two meshes there. That is exact where each element
/// lies in one cell.
std::vector<Sym3> integrals_over_cells(const Mesh& cells, const MeshFunction& u,
                                       const MeshFunction& adjoint, Varied varied) {
  constexpr double kRounding = 1 + 1e-9;
  const Mesh& mesh = u.mesh();
  const TetFinder among_cells(cells);
  const Shapes<4> shapes(rule_of_degree<4>(2 * u.order()), u.order());
  const auto is_finer = [&](std::size_t element, std::size_t cell) {
    return volume(corners(mesh, mesh.tets[element])) <=
           kRounding * volume(corners(cells, cells.tets[cell]));
  };
  using Part = std::pair<Index, Sym3>;
  const std::vector<Part> parts = parallel_collect<Part>(mesh.tets.size(), [&](auto& found,
                                                                               std::size_t t) {
    const Cell<4> element(mesh, t, shapes);
    const LocalValues of_u = u.on_tet(t), of_adjoint = adjoint.on_tet(t);
    for (std::size_t q = 0; q < element.points(); ++q) {
      const Index cell = among_cells.locate(element.place(q)).tet;
      const bool counts = is_finer(t, cell);
      const PairAtPoint at{element.value_above(0, q, of_u), element.value_above(0, q, of_adjoint),
                           element.gradient(q, of_u), element.gradient(q, of_adjoint)};
      const Index key = counts ? cell : kNone;
      if (found.empty() || found.back().first != key) found.push_back({key, {}});
      found.back().second += element.weight(q) * density_of(varied, at);
    }
  });
  std::vector<Sym3> sums(cells.tets.size());
  for (const auto& [cell, part] : parts) {
    if (cell != kNone) sums[cell] += part;
  }
  if (std::ranges::count(parts, kNone, &Part::first) == 0) return sums;

  const Locator locator(mesh);
  parallel_for(sums.size(), [&](std::size_t c) {
    const std::array<Vec3, 4> p = corners(cells, cells.tets[c]);
    Location at;
    for (const auto& point : rule_of_degree<4>(2)) {
      at = locate_in(mesh, locator, point.place(p), at.tet);
      if (is_finer(at.tet, c)) continue;
      sums[c] += point.weight * volume(p) *
                 density_of(varied,
                            {u.value(at.tet, at.weights), adjoint.value(at.tet, at.weights),
                             u.gradient(at.tet, at.weights), adjoint.gradient(at.tet, at.weights)});
    }
  });
  return sums;
}

Varied varied_in(std::string_view coefficient) {
  const Words known{"diffusion", "source", "reaction"};
  const auto found = std::ranges::find(known, coefficient.substr(coefficient.rfind('.') + 1));
  if (found != known.end()) return Varied(found - known.begin());
  throw InputError(fmt::format("there is no gradient by \"{}\"; {}(known: {})", coefficient,
                               suggestion(coefficient, known), listing(known)));
}

}  // namespace

CellGradient::CellGradient(const Case& input)
    : cells_(input.given_cells),
      results_(results_of(input)),
      goals_(input.adapt.goals),
      options_(solver_options(input.adapt)) {
  options_.progress = {};
}

Field CellGradient::of(const Mesh& mesh, const Problem& problem, const Solution& solution,
                       std::string_view result, std::string_view coefficient,
                       std::span<const double> weights) const {
  if (!cells_)
    throw InputError(
        "a gradient needs a steady case with a [mesh]; for a reservoir or a case in time, ask for "
        "sensitivities");
  if (solution.verdict.constrained_vertices > 0 && (options_.lower || options_.upper))
    throw InputError(
        "the case's own bounds shape this solution, which no gradient allows for; leave them out");
  const Varied varied = varied_in(coefficient);
  const ResultName name = find_result(results_, result);
  const std::vector<Goal> goals{*std::ranges::find_if(
      goals_, [&](const Goal& own) { return own.group == name.group && own.name == name.name; })};
  const std::size_t count = std::max<std::size_t>(goals[0].points.size(), 1);
  if (weights.size() != count && (count > 1 || !weights.empty()))
    throw InputError(fmt::format(
        "{} has {} values; give as many weights, for the gradient of their weighted sum", result,
        count));

  SolverOptions options = options_;
  options.order = solution.space.order();
  DiffusionSolver solver(mesh, problem, options);
  const GoalReader reader(mesh, solver.system().problem, goals);
  if (reader.places(0).size() != goals[0].points.size())
    throw InputError(fmt::format("{} has points outside the domain; move them inside", result));
  solver.solve(solution.u, false);
  const std::vector<double> adjoint = solve_adjoint(
      solver, reader,
      {weights.empty() ? std::vector{1.0} : std::vector(weights.begin(), weights.end())});

  const Space& space = solver.system().space;
  Field field{std::string(coefficient), varied == Varied::diffusion ? 6 : 1, {}};
  for (const Sym3& own : integrals_over_cells(*cells_, {mesh, space, solver.plain_values().u},
                                              {mesh, space, adjoint}, varied)) {
    const std::array row{own.xx, own.xy, own.xz, own.yy, own.yz, own.zz};
    field.values.insert(field.values.end(), row.begin(), row.begin() + field.components);
  }
  return field;
}

}  // namespace anisotet
