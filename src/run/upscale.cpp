#include "run/upscale.hpp"

#include <fmt/core.h>

#include "fem/flux.hpp"
#include "mesh/elements.hpp"
#include "reservoir/polygon.hpp"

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
      problem.surfaces[tag].value = {0, [=](const Vec3& p) { return middle - component(p, axis); }};
    }
  }
  return problem;
}

AdaptOptions upscale_options(const Case& block, const Entry& adapt, const Listeners& listeners) {
  AdaptOptions options = block.adapt;
  if (!adapt["metric"]) options.metric = MetricKind::dmp_adap;
  if (!adapt["elements"]) options.elements = std::max(kUpscaleElements, block.mesh.tets.size());
  options.bounds = BoundsMode::report;
  options.lower = options.upper = std::nullopt;
  options.progress = listeners.progress;
  options.on_round = listeners.on_round;
  return options;
}

}  // namespace

UpscaleSummary upscale(const Document& document, const std::vector<Sides>& kinds,
                       const Listeners& listeners) {
  const Case block = load_block(document);
  require_block(block, document.root);
  const AdaptOptions options = upscale_options(block, document.root["adapt"], listeners);
  const Vec3 size = bounding_box(block.mesh).size();
  UpscaleSummary summary{document.title, "", {}, block.warnings};
  if (block.reservoir) summary.unit = block.reservoir->units.permeability;

  for (const Sides sides : kinds) {
    UpscaleSummary::Tensor& tensor = summary.tensors.emplace_back();
    std::array<Vec3, 3> mean_flux;
    for (int axis = 0; axis < 3; ++axis) {
      const Problem problem = flow_along(axis, sides, block);
      Adapted flow;
      document.root.blame([&] { flow = adapt_and_solve(block.mesh, problem, options); });
      mean_flux[axis] =
          integrated_flux(flow.mesh, problem, flow.solution.u) / (size.x * size.y * size.z);
      tensor.elements[axis] = flow.mesh.tets.size();
      for (const std::string& warning : flow.warnings) {
        if (std::ranges::count(summary.warnings, warning) == 0) summary.warnings.push_back(warning);
      }
    }
    // The exact tensor is symmetric; the three meshes make it differ from that by their errors.
    const auto& [x, y, z] = mean_flux;
    tensor.sides = sides == Sides::sealed ? "sealed" : "linear";
    tensor.value = sides == Sides::sealed
                       ? diagonal(x.x, y.y, z.z)
                       : Sym3{x.x, (x.y + y.x) / 2, (x.z + z.x) / 2, y.y, (y.z + z.y) / 2, z.z};
  }
  return summary;
}

}  // namespace anisotet
