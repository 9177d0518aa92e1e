#include "casefile/numbering.hpp"

#include "mesh/elements.hpp"

namespace anisotet {

int WorkingNumbers::number(std::optional<int> users_tag, long part) {
  const auto [place, is_new] = numbers_.try_emplace({users_tag, part});
  if (!is_new) return place->second;
  if (users_tag && !users_tags_.contains(*users_tag)) {
    place->second = *users_tag;
  } else {
    while (taken_.contains(next_)) ++next_;
    place->second = next_++;
  }
  users_tags_[place->second] = users_tag;
  return place->second;
}

std::vector<int> WorkingNumbers::parts_of(const std::set<int>& users_tags) const {
  std::vector<int> parts;
  for (const auto& [working, users] : users_tags_) {
    if (users && users_tags.contains(*users)) parts.push_back(working);
  }
  return parts;
}

void WorkingNumbers::join(int users_tag, int into) {
  for (auto& [working, users] : users_tags_) {
    if (users == users_tag) users = into;
  }
}

void Numbering::restore(Mesh& mesh) const {
  for (int& region : mesh.regions) region = regions.users_tag(region).value_or(region);

  std::vector<Index> moved_to(mesh.triangles.size(), kNone);
  Index kept = 0;
  for (std::size_t t = 0; t < moved_to.size(); ++t) {
    const auto tag = surfaces.users_tag(mesh.triangle_tags[t]);
    if (!tag) continue;
    mesh.triangles[kept] = mesh.triangles[t];
    mesh.triangle_tags[kept] = *tag;
    moved_to[t] = kept++;
  }
  mesh.triangles.resize(kept);
  mesh.triangle_tags.resize(kept);
  for (Index& t : mesh.required.triangles) t = moved_to[t];
  std::erase(mesh.required.triangles, kNone);
}

}  // namespace anisotet
