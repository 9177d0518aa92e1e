#include "mesh/near_contacts.hpp"

#include <algorithm>
#include <map>

#include "mesh/adjacency.hpp"
#include "mesh/curved_edges.hpp"
#include "mesh/facets.hpp"

namespace anisotet {
namespace {

/// Of the smaller region's extent. A wider gap is taken to be meant.
constexpr double kNearShare = 2e-3;
constexpr double kFacingCosine = 0.7;

/// A region's part of the boundary, with outward normals.
struct Skin {
  std::vector<Facet> facets;
  std::vector<Bulges> bulges;
  Facets index{};
};

std::map<int, Skin> skins_of(const Mesh& mesh) {
  std::map<int, Skin> skins;
  const std::vector<Tet> across = tet_neighbours(mesh);
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    for (int k = 0; k < 4; ++k) {
      if (across[t][k] != kNone) continue;
      Skin& skin = skins[mesh.regions[t]];
      const auto [a, b, c] = skin.facets.emplace_back(corners(mesh, face_of(mesh.tets[t], k)));
      const std::vector<CurvedEdge>& curved = mesh.curved_edges;
      skin.bulges.push_back(
          {bulge_between(curved, a, b), bulge_between(curved, b, c), bulge_between(curved, c, a)});
    }
  }
  for (auto& [region, skin] : skins) skin.index = Facets(skin.facets, skin.bulges);
  return skins;
}

/// Adds the facets of the smaller that lie over the larger.
void add_facing(const Skin& smaller, const Skin& larger, NearContact& contact) {
  const double most = kNearShare * norm(smaller.index.bounds().size());
  for (std::size_t f = 0; f < smaller.facets.size(); ++f) {
    const auto& [a, b, c] = smaller.bulges[f];
    const Vec3 centre = centroid(smaller.facets[f]) + 4.0 / 9 * (a + b + c),
               area = area_vector(smaller.facets[f]);
    if (larger.index.bounds().squared_distance(centre) > most * most + norm(area)) continue;
    const auto [foot, other] = larger.index.nearest_with_facet(centre);
    const double gap = norm(foot - centre);
    // Where round bodies touch, the facets beside the contact are small against their gap.
    if (gap > std::min(most, 0.02 * std::sqrt(norm(area))) ||
        dot(normalized(area), normalized(area_vector(larger.facets[other]))) > -kFacingCosine)
      continue;
    contact.area += norm(area);
    contact.gap += (gap - contact.gap) * norm(area) / contact.area;
    contact.place = centre;
  }
}

}  // namespace

std::vector<NearContact> near_contacts(const Mesh& mesh) {
  const std::map<int, Skin> skins = skins_of(mesh);
  const auto extent_of = [](const Skin& skin) { return norm(skin.index.bounds().size()); };
  std::vector<NearContact> contacts;
  for (auto first = skins.begin(); first != skins.end(); ++first) {
    for (auto second = std::next(first); second != skins.end(); ++second) {
      const auto [smaller, larger] =
          std::ranges::minmax(first->second, second->second, {}, extent_of);
      const Vec3 margin = extent_of(smaller) / 20 * Vec3{1, 1, 1};
      if (!larger.index.bounds().meets(
              {smaller.index.bounds().min - margin, smaller.index.bounds().max + margin}))
        continue;
      NearContact contact{{first->first, second->first}, 0, 0, {}};
      add_facing(smaller, larger, contact);
      if (contact.area > 0) contacts.push_back(contact);
    }
  }
  return contacts;
}

}  // namespace anisotet
