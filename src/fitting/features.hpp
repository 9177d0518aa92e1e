#pragma once

#include <array>
#include <map>
#include <optional>
#include <vector>

#include "anisotet/mesh.hpp"
#include "mesh/box_tree.hpp"

namespace anisotet {

/// A face that bounds a region or has a tag, or an edge at which such faces end within their plane.
struct Feature {
  bool is_edge;
  std::optional<int> tag;
  std::array<int, 2> regions;
  Triangle vertices;  ///< An edge has its second twice.
  Vec3 normal;        ///< That of an edge lies in its face.
};

/// A rank is sure only of those at its own vertices.
std::vector<Feature> features_of(const Mesh& mesh);

/// The features of a starting mesh, on all ranks.
class Features {
 public:
  explicit Features(const Mesh& mesh);

  /// How far the plane of the nearest one that is like this feature of another mesh lies beyond
  /// each of its corners, along its normal. Nothing if none is like it.
  std::optional<std::array<double, 3>> gaps_to(const Feature& feature,
                                               const std::array<Vec3, 3>& corners) const;

 private:
  struct Piece {
    std::array<int, 4> kind;
    std::array<Vec3, 3> corners;
    Vec3 normal;
  };

  std::vector<Piece> pieces_;
  std::map<std::array<int, 4>, BoxTree> trees_;
};

}  // namespace anisotet
