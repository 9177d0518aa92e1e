#include "mesh/point_tags.hpp"

#include <algorithm>
#include <limits>

#include "mesh/share.hpp"
#include "mesh/spread/bisection.hpp"

namespace anisotet {

PlacedTags::PlacedTags(Mesh& mesh) {
  for (std::size_t v = 0; has_point_tags(mesh) && v < mesh.points.size(); ++v) {
    const Vec3& p = mesh.points[v];
    if (mesh.point_tags[v] != 0 && vertex_halo(mesh).owns(v))
      sorted_.push_back({{p.x, p.y, p.z}, mesh.point_tags[v]});
  }
  std::ranges::sort(sorted_);
  mesh.point_tags = {};
}

void PlacedTags::restore(Mesh& mesh) {
  Team& team = team_of(mesh);
  if (!team.any(!sorted_.empty())) return;
  if (mesh.share) {
    const auto owner = [&](std::size_t i) {
      return mesh.share->planes->cell_at(std::bit_cast<Vec3>(sorted_[i].first));
    };
    sorted_ = Route(team, sorted_.size(), owner).carry(sorted_);
    std::ranges::sort(sorted_);
  }
  mesh.point_tags.resize(mesh.points.size());
  parallel_for(mesh.points.size(), [&](std::size_t v) {
    const std::array place{mesh.points[v].x, mesh.points[v].y, mesh.points[v].z};
    const auto found =
        std::ranges::lower_bound(sorted_, std::pair{place, std::numeric_limits<int>::min()});
    mesh.point_tags[v] = found != sorted_.end() && found->first == place ? found->second : 0;
  });
  vertex_halo(mesh).refresh(mesh.point_tags);
}

}  // namespace anisotet
