#include "reservoir/horizons.hpp"

#include "adapt/remesh_request.hpp"
#include "adapt/transfer.hpp"
#include "mesh/function_cut.hpp"
#include "metric/own_metric.hpp"

namespace anisotet {
namespace {

HorizonSides number_regions_by_sides(const Reservoir& reservoir, Mesh& mesh) {
  std::map<std::vector<bool>, int> numbers;
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    const Vec3 centre = centroid(corners(mesh, mesh.tets[t]));
    std::vector<bool> above(reservoir.horizons.size());
    for (std::size_t h = 0; h < above.size(); ++h) {
      const double side = mesh.cell_fields[h].values[t];
      above[h] = side == 0 ? reservoir.horizons[h](centre) > 0 : side > 0;
    }
    mesh.regions[t] = numbers.try_emplace(above, int(numbers.size()) + 1).first->second;
  }
  mesh.cell_fields.clear();
  HorizonSides sides;
  for (const auto& [above, region] : numbers) sides[region] = above;
  return sides;
}

}  // namespace

HorizonSides follow_horizons(const Reservoir& reservoir, Mesh& mesh) {
  if (reservoir.horizons.empty()) return {};
  mesh.groups.clear();
  mesh.cell_fields.clear();
  MetricField sizes{own_metric(mesh), {}};
  carry_metric(mesh, sizes, [&] {
    for (const Horizon& horizon : reservoir.horizons) {
      // Where a layer pinches out, its two horizons must have the same vertices.
      const auto height = [&, slack = 1e-3 * reservoir.slack()](const Vec3& p) {
        const double above = horizon(p);
        return std::abs(above) < slack ? 0 : above;
      };
      std::vector<double> sides = cut_along_function(mesh, height, {});
      mesh.cell_fields.push_back({"", 1, std::move(sides)});
    }
  });
  HorizonSides sides = number_regions_by_sides(reservoir, mesh);
  RemeshRequest request{.metric = std::move(sizes.at_vertex),
                        .needs_uniformity = false,
                        .fineness = reservoir.fineness,
                        .centre_on_smooth = true};
  for (int a = 1; a <= std::ssize(sides); ++a) {
    for (int b = a + 1; b <= std::ssize(sides); ++b) request.smooth_between.push_back({a, b});
  }
  RemeshOptions options;
  options.limits.gradation = 2;
  options.exact_surfaces = true;
  mesh = remesh_as_requested(std::move(mesh), std::move(request), options).mesh;
  return sides;
}

std::vector<Vec3> plan_samples(const Bounds3& box, const Turn& turn) {
  constexpr int kCells = 200;
  std::vector<Vec3> samples;
  for (int i = 0; i <= kCells; ++i) {
    for (int j = 0; j <= kCells; ++j) {
      samples.push_back(turn.place({std::lerp(box.min.x, box.max.x, double(i) / kCells),
                                    std::lerp(box.min.y, box.max.y, double(j) / kCells), 0}));
    }
  }
  return samples;
}

}  // namespace anisotet
