#include "mesh/share.hpp"

#include "mesh/elements.hpp"

namespace anisotet {
namespace {

Index tet_with_number(const Share& share, Global number) {
  const std::vector<Global>& numbers = *share.tet_numbers;
  const auto others = numbers.begin() + std::ptrdiff_t(share.own_tets);
  const auto own = std::lower_bound(numbers.begin(), others, number);
  const bool is_own = own != others && *own == number;
  return Index((is_own ? own : std::lower_bound(others, numbers.end(), number)) - numbers.begin());
}

}  // namespace

const Halo& vertex_halo(const Mesh& mesh) {
  static const Halo none;
  return mesh.share ? mesh.share->vertices : none;
}

std::size_t vertex_count(const Mesh& mesh) {
  return team_of(mesh).sum(vertex_halo(mesh).own_count(mesh.points.size()));
}

std::set<int> present(const Mesh& mesh, const std::vector<int>& tags) {
  std::set<int> own;
  std::ranges::unique_copy(tags, std::inserter(own, own.end()));
  return team_of(mesh).joined(std::move(own));
}

std::array<double, 2> range_on_ranks(const Mesh& mesh, std::span<const double> values) {
  const auto [least, most] = values.empty()
                                 ? std::ranges::minmax_result<double>{kInfinity, -kInfinity}
                                 : std::ranges::minmax(values);
  return {team_of(mesh).min(least), team_of(mesh).max(most)};
}

Halo tet_halo(const Mesh& mesh) {
  if (!mesh.share) return {};
  std::vector<int> owners(mesh.tets.size(), team_of(mesh).rank());
  for (std::size_t t = own_tets(mesh); t < owners.size(); ++t)
    owners[t] = vertex_halo(mesh).owner_of(mesh.tets[t]);
  return {team_of(mesh), std::move(owners), [&](Index t) { return tet_number(mesh, t); },
          [&](Global number) { return tet_with_number(*mesh.share, number); }};
}

Halo halo_on_tets(const Mesh& mesh, std::size_t count, int per_tet,
                  const std::function<Index(std::size_t, int)>& item_at,
                  const std::function<int(std::size_t, int)>& owner_at) {
  if (!mesh.share) return {};
  const Halo& vertices = vertex_halo(mesh);
  const int rank = vertices.team().rank();
  struct Key {
    Global tet;  ///< kNone for an item that no tetrahedron has. Its place then counts from the end.
    Global place;
  };
  std::vector<int> owners(count, kNone);
  std::vector<std::pair<Index, Key>> keys;
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    const bool is_inside =
        std::ranges::all_of(mesh.tets[t], [&](Index v) { return vertices.owns(v); });
    for (int k = 0; k < per_tet; ++k) {
      const Index item = item_at(t, k);
      if (owners[item] != kNone) continue;
      owners[item] = is_inside ? rank : owner_at(t, k);
      if (owners[item] != rank) keys.push_back({item, {tet_number(mesh, t), k}});
    }
  }
  for (std::size_t i = count; i-- > 0 && owners[i] == kNone;) {
    owners[i] = 0;
    keys.push_back({Index(i), {kNone, Global(count - i)}});
  }
  constexpr auto kItem = &std::pair<Index, Key>::first;
  std::ranges::sort(keys, {}, kItem);
  return {vertices.team(), std::move(owners),
          [&](Index ghost) { return std::ranges::lower_bound(keys, ghost, {}, kItem)->second; },
          [&](const Key& key) {
            return key.tet == kNone
                       ? Index(count - key.place)
                       : item_at(tet_with_number(*mesh.share, key.tet), int(key.place));
          }};
}

}  // namespace anisotet
