#include "remesh/surface_passes.hpp"

#include "remesh/parallel/in_parts.hpp"
#include "remesh/parallel/ranks.hpp"
#include "remesh/phases.hpp"
#include "remesh/surface/on_surface.hpp"

namespace anisotet::remeshing {

void SurfacePasses::approach_fit() {
  constexpr double kSizeByGap = 5, kLeastProgress = 0.5;
  for (double last = kInfinity;;) {
    const double size = kSizeByGap * widest_gap_under_layer(mesh_, geometry_);
    if (size == 0 || size > kLeastProgress * last) return;
    set_least_size(last = size);
    run(phases::kResize);
    on_surfaces(phases::kBend);
    set_least_size(0);
  }
}

void SurfacePasses::on_surfaces(const Phase& phase) {
  for (int pass = 1; pass <= phase.most_passes; ++pass) {
    const double changes = run_pass(
        phase, [&] { return with_surroundings(mesh_, vertices_on_curved(mesh_, geometry_)); });
    if (changes == 0 && pass >= phase.fewest_passes) break;
  }
}

void SurfacePasses::on_curved_vertices(const std::function<void(Part&)>& change) {
  move_borders(mesh_, source_);
  work_in_one_part(mesh_, vertices_on_curved(mesh_, geometry_), [&](WorkMesh& piece) {
    Part part(piece, geometry_, source_, aim_);
    change(part);
    part.close(piece);
  });
}

void SurfacePasses::keep_volumes(RegionVolumes lacking) {
  on_curved_vertices(centre_on_original);
  // The vertices of the borders have yet to move.
  if (!mesh_.team().is_alone()) on_curved_vertices(centre_on_original);
  // The input's volumes are not those within its smooth fit.
  if (geometry_.has_smooth_features()) return;
  for (const auto& [region, volume] : region_volumes(mesh_)) lacking[region] -= volume;
  on_curved_vertices([&](Part& part) {
    make_up_volumes(part, lacking, [&](double own) { return mesh_.team().sum(own); });
  });
}

}  // namespace anisotet::remeshing
