#include "mesh/spread/hull.hpp"

#include "mesh/elements.hpp"
#include "mesh/keep_rows.hpp"

namespace anisotet {
namespace {

using Plane = Bisection::Plane;

/// Tetrahedra within a factor of four in volume share patches, after so many halvings. So the few
/// coarse ones of a graded mesh get one each.
constexpr int kHalvings = 7;
/// Of a patch's own extent, for rounding and for vertices that move on curved surfaces.
constexpr double kSlack = 0.02;

struct Centre {
  Vec3 point;
  Tet tet;
};

template <class Take>
void halve(std::span<Centre> centres, int times, const Take& take) {
  if (times == 0 || centres.size() == 1) return take(centres);
  Bounds3 box;
  for (const Centre& centre : centres) box.add(centre.point);
  const std::size_t half = centres.size() / 2;
  std::ranges::nth_element(
      centres, centres.begin() + std::ptrdiff_t(half), {},
      [axis = box.longest_axis()](const Centre& centre) { return component(centre.point, axis); });
  halve(centres.first(half), times - 1, take);
  halve(centres.subspan(half), times - 1, take);
}

std::array<Vec3, 4> corners_of(const std::vector<Vec3>& points, const Tet& tet) {
  return {points[tet[0]], points[tet[1]], points[tet[2]], points[tet[3]]};
}

std::array<Vec3, 8> corners_of(const Bounds3& box) {
  std::array<Vec3, 8> corners;
  for (int k = 0; k < 8; ++k)
    corners[k] = {(k & 1 ? box.max : box.min).x, (k & 2 ? box.max : box.min).y,
                  (k & 4 ? box.max : box.min).z};
  return corners;
}

Plane plane_over(std::span<const Vec3> points, const Vec3& normal, const Sym3& room) {
  double low = kInfinity, high = -kInfinity;
  for (const Vec3& point : points) {
    low = std::min(low, dot(normal, point));
    high = std::max(high, dot(normal, point));
  }
  return {normal, high + kSlack * (high - low) + std::sqrt(std::max(0.0, quadratic(room, normal)))};
}

/// One bit for each plane.
unsigned sides_beyond(const std::vector<Plane>& planes, const Vec3& point) {
  unsigned bits = 0;
  for (const Plane& plane : planes) bits = 2 * bits + (dot(plane.normal, point) > plane.height);
  return bits;
}

bool may_be_within(const std::vector<Plane>& planes, std::span<const Vec3> corners) {
  return std::ranges::all_of(planes, [&](const Plane& plane) {
    return std::ranges::any_of(corners,
                               [&](const Vec3& p) { return dot(plane.normal, p) <= plane.height; });
  });
}

}  // namespace

Hull::Hull(const Bisection& planes, int rank) : cell_(planes.sides_of(rank)), outline_(cell_) {}

Hull::Hull(std::string_view bytes) {
  auto members = std::tie(cell_, outline_, patches_);
  unpack(bytes, members);
}

Packed Hull::bytes_within(const Bounds3& box) const {
  std::vector<Patch> near;
  std::ranges::copy_if(patches_, std::back_inserter(near),
                       [&](const Patch& patch) { return patch.box.meets(box); });
  return packed(std::tie(cell_, outline_, near));
}

void Hull::add(const std::vector<Vec3>& points, std::span<const Tet> tets) {
  std::map<int, std::vector<Centre>> by_size;
  for (const Tet& tet : tets) {
    const auto corners = corners_of(points, tet);
    by_size[std::ilogb(volume(corners)) / 2].push_back({centroid(corners), tet});
  }
  std::vector<Vec3> corners;
  const auto add_group = [&](std::span<const Centre> group) {
    corners.clear();
    for (const Centre& centre : group) {
      for (const Index v : centre.tet) corners.push_back(points[v]);
    }
    add_around(corners);
    if (group.size() > 1) return;
    Planes& faces = patches_.back().planes;
    faces.clear();
    for (const Vec3& inwards : barycentric_gradients(corners_of(points, group[0].tet)))
      faces.push_back(plane_over(corners, -inwards, {}));
  };
  for (auto& [size, centres] : by_size) halve(centres, kHalvings, add_group);
}

void Hull::add(const Hull& other) {
  patches_.insert(patches_.end(), other.patches_.begin(), other.patches_.end());
  for (std::size_t k = 0; k < outline_.size(); ++k)
    outline_[k].height = std::max(outline_[k].height, other.outline_[k].height);
}

void Hull::add_around(std::span<const Vec3> points, const Sym3& room) {
  if (points.empty()) return;
  const auto top = [&](const Vec3& normal) { return plane_over(points, normal, room).height; };
  Patch& patch = patches_.emplace_back();
  patch.box = {-Vec3{top({-1, 0, 0}), top({0, -1, 0}), top({0, 0, -1})},
               {top({1, 0, 0}), top({0, 1, 0}), top({0, 0, 1})}};
  for (Plane& side : outline_) {
    patch.planes.push_back(plane_over(points, side.normal, room));
    side.height = std::max(side.height, patch.planes.back().height);
  }
}

void Hull::drop_cell() { cell_ = {Bisection::kNowhere}; }

bool Hull::Patch::may_meet(const Bounds3& around, std::span<const Vec3> corners) const {
  return box.meets(around) && may_be_within(planes, corners);
}

bool Hull::cell_holds(const Vec3& point) const { return sides_beyond(cell_, point) == 0; }

bool Hull::may_meet(const Bounds3& box) const {
  const std::array<Vec3, 8> corners = corners_of(box);
  if (box.min.x > box.max.x || !may_be_within(outline_, corners)) return false;
  return may_be_within(cell_, corners) || std::ranges::any_of(patches_, [&](const Patch& patch) {
           return patch.may_meet(box, corners);
         });
}

/// Halves the space of some tetrahedra until few patches are left in each part. A tree over the
/// patches would not do: the boxes of coarse ones overlap wherever the mesh is fine.
class Hull::Sieve {
 public:
  const std::vector<Vec3>& points;
  std::span<const Tet> tets;
  std::vector<std::uint8_t>& meets;

  void sift(std::span<const Index> chosen, const std::vector<const Patch*>& patches) const {
    std::vector<Grain> grains(chosen.size());
    for (std::size_t i = 0; i < chosen.size(); ++i) {
      for (const Index v : tets[grains[i].tet = chosen[i]]) grains[i].box.add(points[v]);
    }
    sift_grains(grains, patches);
  }

 private:
  static constexpr std::size_t kFewPatches = 16, kFewTets = 32;
  struct Grain {
    Bounds3 box;
    Index tet = kNone;
  };

  void sift_grains(std::span<Grain> grains, std::vector<const Patch*> patches) const {
    Bounds3 whole, lowest;
    for (const Grain& grain : grains) {
      whole.join(grain.box);
      lowest.add(grain.box.min);
    }
    const std::array<Vec3, 8> corners = corners_of(whole);
    std::erase_if(patches, [&](const Patch* patch) { return !patch->may_meet(whole, corners); });
    if (patches.size() <= kFewPatches || grains.size() <= kFewTets)
      return try_each(grains, patches);
    const int axis = lowest.longest_axis();
    const double middle = component(lowest.centre(), axis);
    const std::size_t low = std::partition(grains.begin(), grains.end(),
                                           [&](const Grain& grain) {
                                             return component(grain.box.min, axis) < middle;
                                           }) -
                            grains.begin();
    if (low == 0) return try_each(grains, patches);
    sift_grains(grains.first(low), patches);
    sift_grains(grains.subspan(low), std::move(patches));
  }

  void try_each(std::span<const Grain> grains, std::vector<const Patch*>& patches) const {
    for (const Grain& grain : grains) {
      const auto met = std::ranges::find_if(patches, [&](const Patch* patch) {
        return patch->box.meets(grain.box) &&
               may_be_within(patch->planes, corners_of(points, tets[grain.tet]));
      });
      if (met == patches.end()) continue;
      meets[grain.tet] = 1;
      std::swap(*met, patches.front());
    }
  }
};

std::vector<Index> Hull::meeting(const std::vector<Vec3>& points, std::span<const Tet> tets) const {
  std::vector<std::array<unsigned, 2>> beyond(points.size());
  parallel_for(points.size(), [&](std::size_t v) {
    beyond[v] = {sides_beyond(cell_, points[v]), sides_beyond(outline_, points[v])};
  });
  std::vector<std::uint8_t> meets(tets.size());
  const std::vector<Index> doubtful = parallel_select(tets.size(), [&](std::size_t t) {
    const auto is_beyond = [&](int k) {
      const auto& [a, b, c, d] = tets[t];
      return (beyond[a][k] & beyond[b][k] & beyond[c][k] & beyond[d][k]) != 0;
    };
    meets[t] = !is_beyond(0);
    return !meets[t] && !is_beyond(1);
  });
  std::vector<const Patch*> all(patches_.size());
  std::ranges::transform(patches_, all.begin(), [](const Patch& patch) { return &patch; });
  parallel_blocks(doubtful.size(), [&](std::size_t begin, std::size_t end) {
    Sieve{points, tets, meets}.sift(std::span(doubtful).subspan(begin, end - begin), all);
  });
  return positions_of(meets);
}

}  // namespace anisotet
