#include "reservoir/true_shape.hpp"

#include <algorithm>
#include <iterator>

#include "reservoir/geometry.hpp"

namespace anisotet {
namespace {

/// Gathers the curved facets, and numbers their sheets as they come.
class ShapeGatherer {
 public:
  explicit ShapeGatherer(const Mesh& mesh) : mesh_(mesh) {}

  /// `owner` tells the sheets apart.
  void add(const Triangle& face, std::array<int, 2> owner, const Sheet& sheet) {
    if (!sheet) return;
    const auto [place, is_new] = numbers_.try_emplace(owner, Index(sheets_.size()));
    if (is_new) sheets_.push_back(sheet);
    facets_.push_back(corners(mesh_, face));
    sheet_of_facet_.push_back(place->second);
  }

  ModelShape shape() && {
    if (sheets_.empty()) return {};
    return {std::move(sheets_), std::move(facets_), std::move(sheet_of_facet_)};
  }

 private:
  const Mesh& mesh_;
  std::map<std::array<int, 2>, Index> numbers_;
  std::vector<Sheet> sheets_;
  std::vector<Facet> facets_;
  std::vector<Index> sheet_of_facet_;
};

}  // namespace

ModelShape true_shape(const Reservoir& reservoir, const Mesh& mesh, const Contents& contents,
                      const FollowedHorizons& followed) {
  ShapeGatherer gathered(mesh);
  const HorizonSides& sides = followed.sides;
  const auto add_on_horizon = [&](const Triangle& face, int horizon) {
    if (followed.will_be_curved && horizon != kNone)
      gathered.add(face, {kNone, horizon}, reservoir.horizons[horizon].sheet);
  };
  std::map<int, Borehole> holes;
  for (int w = 0; w < std::ssize(reservoir.wells); ++w) {
    const Well& well = reservoir.wells[w];
    if (well.has_hole() && well.hole.is_round) holes.emplace(w, well.borehole());
  }
  for (const FaceContent& face : contents.faces) {
    if (face.side == kBoxSides - 1) add_on_horizon(face.vertices, reservoir.top);
    if (face.side == kBoxSides - 2) add_on_horizon(face.vertices, reservoir.base);
    if (!holes.contains(face.wall)) continue;
    const Borehole& hole = holes.at(face.wall);
    const Index leg = hole.leg_of(centroid(corners(mesh, face.vertices)), reservoir.slack());
    if (leg != kNone) gathered.add(face.vertices, {face.wall, leg}, hole.wall_of(leg));
  }
  for (const ShapeFace& face :
       followed.will_be_curved ? shape_faces(mesh) : std::vector<ShapeFace>()) {
    const std::vector<bool>&one = sides.at(face.regions[0]), &other = sides.at(face.regions[1]);
    if (one != other)
      add_on_horizon(face.vertices, int(std::ranges::mismatch(one, other).in1 - one.begin()));
  }
  ModelShape shape = std::move(gathered).shape();
  for (const auto& [well, hole] : holes)
    std::ranges::move(hole.mitres(), std::back_inserter(shape.wires));
  return shape;
}

}  // namespace anisotet
