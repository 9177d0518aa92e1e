#include "mesh/untangle_steps.hpp"

#include <algorithm>

#include "mesh/orientation.hpp"
#include "mesh/star_centre.hpp"

namespace anisotet {
namespace {

/// A few times the elements at one vertex.
constexpr std::size_t kLargestCavity = 120;
/// A cavity is large enough once its smallest cone has this share of the mean volume.
constexpr double kHealthyCone = 0.05;
/// A collapse may move this share of the volume at its vertex from one region to another.
constexpr double kMostMovedVolume = 0.2;

bool contains(const auto& list, Index i) { return std::ranges::find(list, i) != list.end(); }

struct Wall {
  Index tet;
  Triangle face;
};

struct Filling {
  std::vector<Index> cavity;
  std::vector<Wall> walls;
  Vec3 apex;
  double health = 0;  ///< The smallest cone's volume over the mean.
};

std::array<Vec3, 4> cone(const Mesh& mesh, const Wall& wall, const Vec3& apex) {
  const auto [a, b, c] = corners(mesh, wall.face);
  return {apex, a, b, c};
}

std::vector<Wall> walls_of(const Surgery& surgery, const std::vector<Index>& cavity) {
  std::vector<Wall> walls;
  for (const Index t : cavity) {
    for (int k = 0; k < 4; ++k) {
      const Triangle face = face_of(surgery.mesh().tets[t], k);
      if (!contains(cavity, surgery.across(t, face)) || surgery.is_surface(t, face))
        walls.push_back({t, face});
    }
  }
  return walls;
}

/// Whether every required vertex and listed edge of the cavity is on its walls.
bool keeps_marks(const Surgery& surgery, const Filling& filling) {
  const auto on_wall = [&](Index v, Index w) {
    return std::ranges::any_of(filling.walls, [&](const Wall& wall) {
      return contains(wall.face, v) && contains(wall.face, w);
    });
  };
  for (const Index t : filling.cavity) {
    const Tet& tet = surgery.mesh().tets[t];
    for (const Index v : tet) {
      if (surgery.is_required(v) && !on_wall(v, v)) return false;
      for (const Index w : surgery.listed_edges_at(v)) {
        if (contains(tet, w) && !on_wall(v, w)) return false;
      }
    }
  }
  return true;
}

/// Leaves the walls in order of their cones' volumes.
Filling plan_filling(const Surgery& surgery, const std::vector<Index>& cavity) {
  const Mesh& mesh = surgery.mesh();
  Filling filling{cavity, walls_of(surgery, cavity), {}};
  if (filling.walls.empty()) return filling;
  std::vector<std::array<Vec3, 3>> faces(filling.walls.size());
  std::ranges::transform(filling.walls, faces.begin(),
                         [&](const Wall& wall) { return corners(mesh, wall.face); });
  filling.apex = star_centre(faces);
  if (!std::isfinite(norm(filling.apex))) return filling;
  const auto size_of = [&](const Wall& wall) { return volume(cone(mesh, wall, filling.apex)); };
  std::ranges::stable_sort(filling.walls, {}, size_of);
  double total = 0;
  for (const Wall& wall : filling.walls) {
    if (orientation(cone(mesh, wall, filling.apex)) <= 0) return filling;
    total += size_of(wall);
  }
  if (keeps_marks(surgery, filling))
    filling.health = size_of(filling.walls[0]) * double(faces.size()) / total;
  return filling;
}

/// The apex takes its values from the old element that holds it best.
Index add_apex(Surgery& surgery, const Filling& filling) {
  const Mesh& mesh = surgery.mesh();
  Tet around = mesh.tets[filling.cavity[0]];
  std::array weights{0.25, 0.25, 0.25, 0.25};
  double deepest = -kInfinity;
  for (const Index t : filling.cavity) {
    if (orientation(corners(mesh, mesh.tets[t])) <= 0) continue;
    const auto own = barycentric(corners(mesh, mesh.tets[t]), filling.apex);
    if (!(std::ranges::min(own) > deepest)) continue;
    deepest = std::ranges::min(own);
    around = mesh.tets[t];
    double sum = 0;
    for (const double weight : own) sum += std::max(weight, 0.0);
    for (int k = 0; k < 4; ++k) weights[k] = std::max(own[k], 0.0) / sum;
  }
  return surgery.add_vertex(filling.apex, around, weights);
}

/// The neighbours of v: all, or those along a surface.
std::set<Index> neighbours_of(const Surgery& surgery, Index v, bool along_surface) {
  std::set<Index> found;
  for (const Index t : surgery.ball(v)) {
    for (int k = 0; k < 4; ++k) {
      const Triangle face = face_of(surgery.mesh().tets[t], k);
      if (contains(face, v) && (!along_surface || surgery.is_surface(t, face)))
        found.insert(face.begin(), face.end());
    }
  }
  found.erase(v);
  return found;
}

bool may_merge(const Surgery& surgery, Index v, Index w) {
  const std::vector<Index> lines = surgery.listed_edges_at(v);
  if (surgery.is_required(v) || (!lines.empty() && !contains(lines, w)) ||
      !std::ranges::includes(surgery.tags_at(w), surgery.tags_at(v))) {
    return false;
  }
  // Two edges may only become one where the elements between them vanish.
  const std::set<Index> at_w = neighbours_of(surgery, w, false);
  const std::vector<Index> ball = surgery.ball(v);
  return std::ranges::all_of(neighbours_of(surgery, v, false), [&](Index x) {
    return !at_w.contains(x) || std::ranges::any_of(ball, [&](Index t) {
      return contains(surgery.mesh().tets[t], w) && contains(surgery.mesh().tets[t], x);
    });
  });
}

/// The share of the volume at v that would change its region; infinite unless fewer of the elements
/// there are faulty afterwards, and none that was sound.
double cost_of_merging(const Surgery& surgery, Index v, Index w) {
  const Mesh& mesh = surgery.mesh();
  std::map<int, double> change;
  double whole = 0;
  int mended = 0;
  for (const Index t : surgery.ball(v)) {
    Tet tet = mesh.tets[t];
    const double before = volume(corners(mesh, tet));
    const bool was_sound = orientation(corners(mesh, tet)) > 0, vanishes = contains(tet, w);
    std::ranges::replace(tet, v, w);
    const bool is_sound = vanishes || orientation(corners(mesh, tet)) > 0;
    if (was_sound && !is_sound) return kInfinity;
    mended += is_sound && !was_sound;
    change[mesh.regions[t]] += (vanishes ? 0 : volume(corners(mesh, tet))) - before;
    whole += std::abs(before);
  }
  double moved = 0;
  for (const auto& [region, amount] : change) moved += std::abs(amount);
  return mended == 0 ? kInfinity : whole > 0 ? moved / whole : 0;
}

}  // namespace

bool refill_around(Surgery& surgery, Index tet) {
  Filling best;
  for (std::vector<Index> cavity{tet};
       cavity.size() <= kLargestCavity && best.health < kHealthyCone;) {
    const Filling filling = plan_filling(surgery, cavity);
    // A flat element on its own has four flat cones, however alike they are.
    if (filling.health > best.health && cavity.size() > 1) best = filling;
    const auto open = std::ranges::find_if(
        filling.walls, [&](const Wall& wall) { return !surgery.is_surface(wall.tet, wall.face); });
    if (open == filling.walls.end()) break;
    cavity.push_back(surgery.across(open->tet, open->face));
  }
  if (best.health == 0) return false;
  const Index apex = add_apex(surgery, best);
  for (const auto& [old, face] : best.walls)
    surgery.add_tet({apex, face[0], face[1], face[2]}, old);
  for (const Index t : best.cavity) surgery.remove_tet(t);
  return true;
}

bool collapse_away(Surgery& surgery, Index tet) {
  Edge best{kNone, kNone};
  double least = kMostMovedVolume;
  for (const Index v : surgery.mesh().tets[tet]) {
    std::set<Index> targets = neighbours_of(surgery, v, true);
    if (targets.empty()) targets = neighbours_of(surgery, v, false);
    for (const Index w : targets) {
      const double cost = cost_of_merging(surgery, v, w);
      if (!(cost < least) || !may_merge(surgery, v, w)) continue;
      least = cost;
      best = {v, w};
    }
  }
  if (best[0] != kNone) surgery.merge(best[0], best[1]);
  return best[0] != kNone;
}

}  // namespace anisotet
