#include "jobs/upscale.hpp"

#include <fmt/core.h>

#include "discrete/flux.hpp"
#include "estimate/bracket.hpp"
#include "mesh/elements.hpp"
#include "reservoir/polygon.hpp"
#include "run/accuracy_notes.hpp"

namespace anisotet {
namespace {

constexpr std::size_t kUpscaleElements = 30'000;

void require_block(const Case& block, const Entry& root) {
  const Extent extent = measure_extent(block.mesh);
  for (int side = 0; side < kBoxSides; ++side) {
    double area = 0;
    if (const auto patch = block.patches.find(side_name(side)); patch != block.patches.end()) {
      for (const int tag : patch->second.surfaces) area += extent.tag_area.at(tag);
    }
    const double share = area / norm(outline_area(side_outline(bounding_box(block.mesh), side)));
    if (share > 0.5) continue;
    root.fail(
        fmt::format("the domain covers {:.0f}% of the side {} of its bounding box; upscaling needs "
                    "a block with "
                    "its sides along the axes",
                    100 * share, side_name(side)));
  }
}

/// The pressure falls by one for each unit of length along the axis.
Problem flow_along(int axis, Sides sides, const Case& block) {
  const double middle = component(bounding_box(block.mesh).centre(), axis);
  Problem problem = block.problem;
  for (int side = 0; side < kBoxSides; ++side) {
    if (sides == Sides::sealed && side / 2 != axis) continue;
    for (const int tag : block.patches.at(side_name(side)).surfaces) {
      problem.surfaces[tag].kind = Surface::Kind::value;
      problem.surfaces[tag].value = [=](const Vec3& p) { return middle - component(p, axis); };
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

AxisFlow solve_along(int axis, Sides sides, const Case& block, const AdaptOptions& options,
                     std::vector<std::string>& all_warnings) {
  const Problem problem = flow_along(axis, sides, block);
  const Vec3 size = bounding_box(block.mesh).size();
  const double volume = size.x * size.y * size.z;
  Adapted solved = adapt_and_solve(block.mesh, problem, options);
  // Under a unit gradient, the energy is the flux along the axis.
  AxisFlow flow{integrated_flux(problem, solved.solution.on(solved.mesh)) / volume,
                {},
                assure(block, problem, options, solved, energy_bracket, solved.warnings),
                solved.mesh.tets.size()};
  if (auto& bracket = flow.assurance.flow.bracket) {
    bracket = {bracket->lower / volume, bracket->upper / volume};
  }
  if (const auto& estimate = solved.rounds.back().estimate) {
    const std::vector<double>& errors = estimate->goals[0].errors;
    flow.error = Vec3{errors[0], errors[1], errors[2]} / volume;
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
  Case block = load_block(document);
  require_block(block, document.root);
  if (on_load) on_load();
  const AdaptOptions options = upscale_options(block, document.root["adapt"], observer);
  UpscaleSummary summary{document.title, "", options.order, {}, block.warnings, block.files_read};
  if (block.reservoir) summary.unit = block.reservoir->units.permeability;

  for (const Sides sides : kinds) {
    UpscaleSummary::Tensor& tensor = summary.tensors.emplace_back();
    tensor.sides = sides == Sides::sealed ? "sealed" : "linear";
    std::array<AxisFlow, 3> flows;
    for (int axis = 0; axis < 3; ++axis) {
      document.root.blame(
          [&] { flows[axis] = solve_along(axis, sides, block, options, summary.warnings); });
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
