#include "report/picture/tag_picture.hpp"

#include <fmt/ranges.h>

#include "core/format.hpp"
#include "mesh/adjacency.hpp"
#include "report/picture/lettering.hpp"

namespace anisotet {
namespace {

/// In pixels.
constexpr int kViewSide = 720, kViewMargin = 70, kFewestSeen = 60;
constexpr double kTagLettering = 12;
constexpr int kMostPairsOfViews = 3;

struct TaggedFace {
  Triangle vertices;
  Index tag;  ///< Its place among the tags. kNone if it has none.
};

/// What is seen of a mesh from one direction.
class TagView {
 public:
  TagView(const Mesh& mesh, const Vec3& towards_eye)
      : eye_(normalized(towards_eye)),
        right_(normalized(cross({0, 0, 1}, eye_))),
        up_(cross(eye_, right_)),
        seen_(std::size_t{kViewSide} * kViewSide) {
    Bounds3 box;
    for (const Vec3& p : mesh.points) box.add(turned(p - mesh.points.front()));
    const double scale = (kViewSide - 2 * kViewMargin) / std::max(box.size().x, box.size().y);
    for (const Vec3& p : mesh.points) {
      places_.push_back(scale * (turned(p - mesh.points.front()) - box.centre()) +
                        Vec3{kViewSide / 2.0, kViewSide / 2.0, 0});
    }
  }

  void add(const TaggedFace& face) {
    const Vec3 &a = places_[face.vertices[0]], &b = places_[face.vertices[1]],
               &c = places_[face.vertices[2]];
    const Vec3 normal = cross(b - a, c - a);
    if (normal.z == 0) return;
    Bounds3 box;
    for (const Vec3& corner : {a, b, c}) box.add(corner);
    for (auto y = int(box.min.y); y <= box.max.y; ++y) {
      for (auto x = int(box.min.x); x <= box.max.x; ++x) {
        const Vec3 p{x + 0.5, y + 0.5, 0};
        const double of_b = cross(p - a, c - a).z / normal.z,
                     of_c = cross(b - a, p - a).z / normal.z;
        const double height = a.z + of_b * (b.z - a.z) + of_c * (c.z - a.z);
        if (std::min({of_b, of_c, 1 - of_b - of_c}) >= -1e-9 && height > at(x, y).height)
          at(x, y) = {height, face.tag, float(std::abs(normalized(normal).z))};
      }
    }
  }

  /// Adds the tags that it labels to `shown`.
  Raster draw(const std::vector<std::string>& labels, std::set<Index>& shown) {
    Raster raster(kViewSide, kViewSide);
    std::map<Index, std::vector<Pixel>> pixels;
    for (int y = 0; y + 1 < kViewSide; ++y) {
      for (int x = 0; x + 1 < kViewSide; ++x) {
        const Seen& here = at(x, y);
        if (here.is_body()) {
          // Tags that follow each other get colours far apart.
          raster.set(x, y, here.tag == kNone ? kPaperFill : (3 + 13 * here.tag) % kBands);
          raster.darken(x, y, 0.3 * (1 - here.facing));
          if (here.tag != kNone) pixels[here.tag].push_back({double(x), double(y)});
        }
        if (here.parts_from(at(x + 1, y)) || here.parts_from(at(x, y + 1))) raster.darken(x, y, 1);
      }
    }
    for (const auto& [tag, own] : pixels) {
      if (std::ssize(own) < kFewestSeen) continue;
      shown.insert(tag);
      draw_text(raster, labels[tag], deepest(own), kTagLettering, 0.5);
    }
    draw_directions(raster);
    return raster;
  }

 private:
  struct Seen {
    double height = -kInfinity;
    Index tag = kNone;
    float facing = 0;

    bool is_body() const { return height > -kInfinity; }
    bool parts_from(const Seen& other) const {
      return tag != other.tag || is_body() != other.is_body() ||
             (is_body() && std::abs(height - other.height) > 3 / std::min(facing, other.facing));
    }
  };

  /// The picture's y runs downwards.
  Vec3 turned(const Vec3& p) const { return {dot(p, right_), -dot(p, up_), dot(p, eye_)}; }
  Seen& at(int x, int y) { return seen_[std::size_t(y) * kViewSide + x]; }

  /// The pixel that has the most of its own tag on its narrowest side, and is near the middle.
  Pixel deepest(const std::vector<Pixel>& own) {
    Pixel middle{};
    for (const Pixel& p : own)
      middle = {middle.x + p.x / double(own.size()), middle.y + p.y / double(own.size())};
    const auto room = [&](const Pixel& p) {
      const auto x = int(p.x), y = int(p.y);
      const auto is_same = [&](int dx, int dy) { return at(x + dx, y + dy).tag == at(x, y).tag; };
      int r = 1;
      while (r < kViewMargin - 2 && is_same(r, 0) && is_same(-r, 0) && is_same(0, r) &&
             is_same(0, -r) && is_same(r, r) && is_same(-r, r) && is_same(r, -r) && is_same(-r, -r))
        ++r;
      return r - std::hypot(p.x - middle.x, p.y - middle.y) / 30;
    };
    return *std::ranges::max_element(own, {}, room);
  }

  void draw_directions(Raster& raster) const {
    const Pixel origin{50, kViewSide - 50};
    for (const auto& [name, axis] :
         {std::pair{"x", Vec3{1, 0, 0}}, {"y", {0, 1, 0}}, {"z", {0, 0, 1}}}) {
      const Vec3 way = turned(axis);
      raster.line(origin, {origin.x + 28 * way.x, origin.y + 28 * way.y}, 1.5, 1);
      draw_text(raster, name, {origin.x + 42 * way.x, origin.y + 42 * way.y}, kTagLettering, 0.5);
    }
  }

  Vec3 eye_, right_, up_;
  std::vector<Vec3> places_;
  std::vector<Seen> seen_;
};

}  // namespace

Raster draw_tags(const Mesh& mesh, const Survey& survey) {
  std::vector<std::string> labels;
  std::map<int, Index> places;
  for (const auto& [number, tag] : survey.tags) {
    places[number] = Index(labels.size());
    labels.push_back(fmt::format("{} {}", number, fmt::join(tag.names, ", ")));
  }
  std::vector<TaggedFace> faces;
  for (const Triangle& face : untagged_boundary(mesh)) faces.push_back({face, kNone});
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f)
    faces.push_back({mesh.triangles[f], places.at(mesh.triangle_tags[f])});

  std::vector<Raster> views;
  std::set<Index> shown{kNone};
  while (!faces.empty() && views.size() < std::size_t{2} * kMostPairsOfViews) {
    for (const double side : {1.0, -1.0}) {
      TagView view(mesh, side * Vec3{0.55, -0.7, 0.5});
      for (const TaggedFace& face : faces) view.add(face);
      views.push_back(view.draw(labels, shown));
    }
    if (std::erase_if(faces, [&](const TaggedFace& face) { return shown.contains(face.tag); }) == 0)
      break;
  }
  Raster sheet(2 * kViewSide, int(views.size() / 2) * kViewSide);
  for (int k = 0; k < std::ssize(views); ++k)
    sheet.paste(views[k], k % 2 * kViewSide, k / 2 * kViewSide);
  return sheet;
}

}  // namespace anisotet
