#include "mesh/shifted_cell.hpp"

#include <limits>
#include <set>

#include "mesh/adjacency.hpp"
#include "mesh/keep_rows.hpp"

namespace anisotet {
namespace {

/// A face on a side and its partner become one, with a tag from this one up.
constexpr int kFirstJoinedTag = std::numeric_limits<int>::max() / 4;

std::array<int, 3> periods_of(unsigned bits, int sign = 1, std::array<int, 3> from = {}) {
  for (int axis = 0; axis < 3; ++axis) from[axis] += sign * int(bits >> axis & 1);
  return from;
}

/// A bit for each periodic axis along which a tetrahedron lies beyond a place, or else before it.
std::vector<std::uint8_t> sides_of_tets(const Mesh& mesh, const PeriodicAxes& axes,
                                        const Vec3& place, bool beyond) {
  std::vector<std::uint8_t> bits(mesh.tets.size());
  parallel_for(bits.size(), [&](std::size_t t) {
    const Vec3 way = centroid(corners(mesh, mesh.tets[t])) - place;
    for (int axis = 0; axis < 3; ++axis)
      bits[t] |= axes[axis] && (component(way, axis) > 0) == beyond ? 1 << axis : 0;
  });
  return bits;
}

/// Gives each element the vertices that vertex_for(old one, bits of its tetrahedron) names. A face
/// or an edge goes with each tetrahedron that has it.
template <class VertexFor>
void move_tets(const Mesh& from, const std::vector<int>& triangle_tags,
               const std::vector<std::uint8_t>& bits, const VertexFor& vertex_for, Mesh& to) {
  const auto moved = [&](auto element, Index tet) {
    for (Index& v : element) v = vertex_for(v, bits[tet]);
    return element;
  };
  for (Index t = 0; t < std::ssize(from.tets); ++t) to.tets.push_back(moved(from.tets[t], t));
  to.regions = from.regions;
  to.groups = from.groups;
  const Rows balls = tets_at_listed(from, from.triangles, from.edges);
  const auto move_listed = [&]<class Part>(const std::vector<Part>& parts,
                                           const std::vector<int>& tags, std::vector<Part>& made,
                                           std::vector<int>& made_tags) {
    std::set<Part> seen;
    for (std::size_t n = 0; n < parts.size(); ++n) {
      first_tet_with(from, balls, parts[n], [&](Index t) {
        Part sorted = moved(parts[n], t);
        std::ranges::sort(sorted);
        if (seen.insert(sorted).second) {
          made.push_back(moved(parts[n], t));
          made_tags.push_back(tags[n]);
        }
        return false;
      });
    }
  };
  move_listed(from.triangles, triangle_tags, to.triangles, to.triangle_tags);
  move_listed(from.edges, from.edge_tags, to.edges, to.edge_tags);
}

Index add_vertex_like(const Mesh& from, Index v, const Vec3& place, Mesh& to) {
  to.points.push_back(place);
  for (std::size_t f = 0; f < from.point_fields.size(); ++f) {
    const Field& field = from.point_fields[f];
    if (f == to.point_fields.size()) to.point_fields.push_back({field.name, field.components, {}});
    std::copy_n(&field.values[std::size_t(v) * field.components], field.components,
                std::back_inserter(to.point_fields[f].values));
  }
  return Index(to.points.size()) - 1;
}

}  // namespace

ShiftedCell::ShiftedCell(const Mesh& whole, const PeriodicBox& sides, const Vec3& cut)
    : sides_(sides) {
  const std::vector<Index> firsts = periodic_firsts(whole, sides);
  const auto image_of = [&](Index v) {
    return Image{firsts[v], periods_of(sides.sides_at(whole.points[v], true))};
  };
  const std::vector<std::uint8_t> is_required =
      marks_at(whole.required.points, whole.points.size());
  std::map<Image, Index> numbers;
  const auto vertex_for = [&](Index v, unsigned bits) {
    Image image = image_of(v);
    fixed_.try_emplace(image, whole.points[v], is_required[v]);
    image.second = periods_of(bits, 1, image.second);
    const auto [place, is_new] = numbers.try_emplace(image, Index(images_.size()));
    if (is_new) {
      add_vertex_like(whole, v, whole.points[v] + sides.period(bits), mesh);
      images_.push_back(image);
      mesh.point_tags.push_back(Index(images_.size()));
      is_free.push_back(1);
    }
    is_free[place->second] &= 1 - is_required[v];
    return place->second;
  };
  std::vector<int> tags = whole.triangle_tags;
  join_sides(whole, tags);
  move_tets(whole, tags, sides_of_tets(whole, sides.axes, cut, false), vertex_for, mesh);

  // A vertex that is there twice lies on the cut.
  std::vector<int> uses(whole.points.size());
  for (const Image& image : images_) ++uses[image.first];
  for (std::size_t v = 0; v < images_.size(); ++v)
    is_free[v] &= uses[images_[v].first] == 1 ? 1 : 0;
}

void ShiftedCell::join_sides(const Mesh& whole, std::vector<int>& tags) {
  for (const FacePair& pair : opposite_faces(whole, sides_)) {
    const std::array both{whole.triangle_tags[pair.near], whole.triangle_tags[pair.far]};
    const auto number = std::ranges::find(pairs_of_tags_, both) - pairs_of_tags_.begin();
    if (number == std::ssize(pairs_of_tags_)) pairs_of_tags_.push_back(both);
    tags[pair.near] = tags[pair.far] = kFirstJoinedTag + int(number);
  }
}

std::vector<int> ShiftedCell::tags_for(int tag) const {
  std::vector<int> tags;
  for (int n = 0; n < std::ssize(pairs_of_tags_); ++n) {
    if (std::ranges::count(pairs_of_tags_[n], tag) > 0) tags.push_back(kFirstJoinedTag + n);
  }
  return tags;
}

Mesh ShiftedCell::restored() const {
  Mesh whole;
  std::map<Image, Index> numbers;
  const auto vertex_for = [&](Index v, unsigned bits) {
    Image image = mesh.point_tags[v] > 0 ? images_[mesh.point_tags[v] - 1] : Image{-1 - v, {}};
    image.second = periods_of(bits, -1, image.second);
    const auto [place, is_new] = numbers.try_emplace(image, Index(whole.points.size()));
    if (!is_new) return place->second;
    if (const auto known = fixed_.find(image); known != fixed_.end()) {
      if (known->second.second) whole.required.points.push_back(place->second);
      return add_vertex_like(mesh, v, known->second.first, whole);
    }
    // Rounding must not take a vertex off its side.
    const unsigned on_sides = sides_.sides_at(mesh.points[v], true);
    const Vec3 p = mesh.points[v] - sides_.period(bits);
    const auto along = [&](int axis) {
      return component(!(on_sides >> axis & 1) ? p
                       : bits >> axis & 1      ? sides_.box.min
                                               : sides_.box.max,
                       axis);
    };
    return add_vertex_like(mesh, v, {along(0), along(1), along(2)}, whole);
  };
  move_tets(mesh, mesh.triangle_tags, sides_of_tets(mesh, sides_.axes, sides_.box.max, true),
            vertex_for, whole);
  for (std::size_t f = 0; f < whole.triangles.size(); ++f) {
    int& tag = whole.triangle_tags[f];
    if (tag >= kFirstJoinedTag)
      tag = pairs_of_tags_[tag - kFirstJoinedTag]
                          [sides_.sides_at(whole, whole.triangles[f], true) != 0 ? 1 : 0];
  }
  return whole;
}

}  // namespace anisotet
