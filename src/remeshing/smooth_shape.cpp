#include "remeshing/smooth_shape.hpp"

#include "remesh/remesher.hpp"

namespace anisotet {

ModelShape smooth_shape(Mesh mesh, double sharp_angle) {
  const SurfaceOptions options{.sharp_angle = sharp_angle,
                               .tolerance = {},
                               .frozen_surfaces = {},
                               .frozen_regions = {},
                               .smooth = true};
  auto [curved, curves] = Remesher(mesh, options).fitted_edges();
  mesh.curved_edges = std::move(curved);
  ModelShape shape(mesh, curves);
  return shape.is_rough ? ModelShape() : shape;
}

}  // namespace anisotet
