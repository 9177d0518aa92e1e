#include "remesh/surface/geometry.hpp"

namespace anisotet::remeshing {

bool Feature::follows(const std::array<Vec3, 2>& segment) const {
  return flat || is_near(centroid(segment));
}

bool Feature::follows(const std::array<Vec3, 3>& t) const {
  return flat || (is_near(centroid(t)) && follows(std::array{t[0], t[1]}) &&
                  follows(std::array{t[1], t[2]}) && follows(std::array{t[2], t[0]}));
}

}  // namespace anisotet::remeshing
