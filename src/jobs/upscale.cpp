#include "jobs/upscale.hpp"

#include <fmt/core.h>

#include "casefile/cell_models.hpp"
#include "discrete/flux.hpp"
#include "estimate/bracket.hpp"
#include "mesh/elements.hpp"
#include "reservoir/polygon.hpp"
#include "run/accuracy_notes.hpp"

namespace anisotet {
namespace {

constexpr std::size_t kUpscaleElements = 30'000;

constexpr std::array<const char*, 3> kNamesOfSides{"sealed", "linear", "periodic"};

Vec3 unit_along(int axis) {
  return {axis == 0 ? 1.0 : 0, axis == 1 ? 1.0 : 0, axis == 2 ? 1.0 : 0};
}

/// What turns flows into permeabilities.
struct BlockShape {
  double volume = 0;
  /// From the middle of each near side to that of the far one, if the block is a grid that fills no
  /// box.
  std::optional<std::array<Vec3, 3>> ways;
};

BlockShape shape_of(const Case& block, const Entry& root) {
  if (block.grid && !block.grid->fills_box()) {
    const CornerGrid& grid = block.grid->grid();
    std::array<Vec3, 3> ways;
    for (std::size_t c = 0; c < grid.size(); ++c) {
      for (int axis = 0; axis < 3; ++axis)
        ways[axis] += grid.counts[axis] / double(grid.size()) *
                      way_through(grid.corners(grid.all()[c]), axis);
    }
    return {block.grid->bulk_volume(), ways};
  }
  const Extent extent = measure_extent(block.mesh);
  // The pores of an image, or the active cells of a grid, may cover any share of a side.
  for (int side = 0;
       side < kBoxSides && !block.adapt.has_cells && !is_periodic(block.problem.periodic); ++side) {
    double area = 0;
    if (const auto patch = block.patches.find(side_name(side)); patch != block.patches.end()) {
      for (const int tag : patch->second.surfaces) area += extent.tag_area.at(tag);
    }
    const double share = area / norm(outline_area(side_outline(bounding_box(block.mesh), side)));
    if (share > 0.5) continue;
    root.fail(
        fmt::format("the domain covers {:.0f}% of the side {} of its bounding box; upscaling needs "
                    "a block with its sides along the axes",
                    100 * share, side_name(side)));
  }
  const Vec3 size = bounding_box(block.mesh).size();
  return {size.x * size.y * size.z, {}};
}

std::set<int> tags_of_side(const Case& block, int side) {
  const auto patch = block.patches.find(side_name(side));
  return patch == block.patches.end() ? std::set<int>() : patch->second.surfaces;
}

/// The pressure falls by one for each unit of length along the axis.
Problem flow_along(int axis, Sides sides, const Case& block, const BlockShape& shape) {
  const double middle = component(bounding_box(block.mesh).centre(), axis);
  Problem problem = block.problem;
  if (sides == Sides::periodic) problem.mean_gradient = -unit_along(axis);
  for (int side = 0; side < kBoxSides && sides != Sides::periodic; ++side) {
    if (sides == Sides::sealed && side / 2 != axis) continue;
    for (const int tag : tags_of_side(block, side)) {
      problem.surfaces[tag].kind = Surface::Kind::value;
      problem.surfaces[tag].value = [=](const Vec3& p) { return middle - component(p, axis); };
      if (shape.ways)
        problem.surfaces[tag].value = (side % 2 == 0 ? 0.5 : -0.5) * norm((*shape.ways)[axis]);
    }
  }
  return problem;
}

AdaptOptions upscale_options(const Case& block, const Entry& adapt, const Observer& observer) {
  AdaptOptions options = block.adapt;
  if (!options.tolerance) {
    if (!adapt["metric"]) options.metric = MetricKind::dmp_adap;
    if (!adapt["elements"]) options.elements = std::max(kUpscaleElements, block.mesh.tets.size());
  }
  options.goals = {{Goal::Kind::total_flux}};
  options.bounds = BoundsMode::report;
  options.lower = options.upper = std::nullopt;
  options.progress = observer.progress;
  options.on_round = observer.on_round;
  return options;
}

/// The flow along one axis, for each unit of the block's volume.
struct AxisFlow {
  Vec3 mean_flux;
  std::optional<Vec3> error;
  Assurance assurance;
  std::size_t elements = 0;
};

AxisFlow solve_along(int axis, Sides sides, const Case& block, const BlockShape& shape,
                     AdaptOptions options, std::vector<std::string>& all_warnings) {
  const Problem problem = flow_along(axis, sides, block, shape);
  Mesh mesh = block.mesh;
  std::vector<std::string> of_no_weight;
  if (block.adapt.has_cells && sides != Sides::periodic)
    leave_out_unreached(problem, mesh, of_no_weight);
  const Outlet outlet{tags_of_side(block, 2 * axis + 1), {}};
  if (sides == Sides::sealed &&
      !connects(mesh, problem, tags_of_side(block, 2 * axis), outlet.surfaces))
    return {{},
            Vec3{},
            {{},
             options.tolerance,
             options.tolerance ? std::optional(true) : std::nullopt,
             true,
             {Bracket{0, 0}}}};
  if (shape.ways)
    options.goals = {{.kind = Goal::Kind::rate,
                      .group = kOutflowGroup,
                      .name = side_name(2 * axis + 1),
                      .outlet = outlet}};
  const double volume = shape.volume, length = shape.ways ? norm((*shape.ways)[axis]) : 0;
  const auto along_axis = [&](double rate) { return rate * length * unit_along(axis); };
  Adapted solved = adapt_and_solve(std::move(mesh), problem, options);
  // Under a unit gradient, the energy is the flux along the axis.
  AxisFlow flow{(shape.ways ? along_axis(outlet.rate(solved.solution.balance))
                            : integrated_flux(problem, solved.solution.on(solved.mesh))) /
                    volume,
                {},
                assure(block, problem, options, solved, energy_bracket, solved.warnings),
                solved.mesh.tets.size()};
  if (auto& bracket = flow.assurance.flow.bracket) {
    bracket = {bracket->lower / volume, bracket->upper / volume};
  }
  if (const auto& estimate = solved.rounds.back().estimate) {
    const std::vector<double>& errors = estimate->goals[0].errors;
    flow.error =
        (shape.ways ? along_axis(errors[0]) : Vec3{errors[0], errors[1], errors[2]}) / volume;
  }
  for (const std::string& warning : solved.warnings) {
    if (std::ranges::count(all_warnings, warning) == 0) all_warnings.push_back(warning);
  }
  return flow;
}

/// The exact tensor is symmetric; the three meshes make it differ from that by their errors.
Sym3 tensor_from(Sides sides, const Vec3& x, const Vec3& y, const Vec3& z) {
  if (sides == Sides::sealed) return diagonal(x.x, y.y, z.z);
  return {x.x, (x.y + y.x) / 2, (x.z + z.x) / 2, y.y, (y.z + z.y) / 2, z.z};
}

}  // namespace

UpscaleSummary upscale(const Document& document, const std::vector<Sides>& kinds,
                       const Observer& observer, const std::function<void()>& on_load) {
  const bool is_periodic = std::ranges::count(kinds, Sides::periodic) > 0;
  if (is_periodic && kinds.size() > 1) throw Error("periodic sides need a block of their own");
  Case block = load_block(document, is_periodic);
  const BlockShape shape = shape_of(block, document.root);
  if (shape.ways && kinds != std::vector{Sides::sealed})
    document.root["reservoir"]["grid"].fail(
        "it fills no box along the axes, so only sealed sides suit it; give --sides sealed");
  if (on_load) on_load();
  const AdaptOptions options = upscale_options(block, document.root["adapt"], observer);
  UpscaleSummary summary{document.title, "", options.order, {}, block.warnings, block.files_read};
  if (block.reservoir) summary.unit = block.reservoir->units.permeability;

  for (const Sides sides : kinds) {
    UpscaleSummary::Tensor& tensor = summary.tensors.emplace_back();
    tensor.sides = kNamesOfSides[int(sides)];
    std::array<AxisFlow, 3> flows;
    for (int axis = 0; axis < 3; ++axis) {
      document.root.blame(
          [&] { flows[axis] = solve_along(axis, sides, block, shape, options, summary.warnings); });
      tensor.elements[axis] = flows[axis].elements;
      tensor.diagonal[axis] = flows[axis].assurance.flow;
      if (tensor.met != false) tensor.met = flows[axis].assurance.met;
    }
    const auto& [x, y, z] = flows;
    tensor.value = tensor_from(sides, x.mean_flux, y.mean_flux, z.mean_flux);
    if (x.error && y.error && z.error)
      tensor.error = tensor_from(sides, *x.error, *y.error, *z.error);
  }
  if (const auto warning = hypre_warning()) summary.warnings.push_back(*warning);
  return summary;
}

}  // namespace anisotet
