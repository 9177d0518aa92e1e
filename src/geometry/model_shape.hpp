#pragma once

#include "geometry/true_surface.hpp"
#include "mesh/curved_edges.hpp"
#include "mesh/facets.hpp"

namespace anisotet {

/// A face of a mesh that is listed, lies on the boundary, or parts two regions.
struct ShapeFace {
  Triangle vertices;
  std::optional<int> tag;
  std::array<int, 2> regions;  ///< Ascending. The same twice on the boundary.
};

/// The listed triangles in their order, and then the others that a rank can be sure of.
std::vector<ShapeFace> shape_faces(const Mesh& mesh);

/// The faces of a model, as the mid-edge nodes of its first mesh show them.
class ModelShape {
 public:
  ModelShape() = default;
  /// `curves` say where one face ends and the next begins. Tags, regions and sharp edges do too.
  ModelShape(const Mesh& mesh, const std::vector<EdgeOnCurve>& curves);

  /// One whose sheets are known, with the sheet of each facet that is not flat.
  ModelShape(std::vector<Sheet> known, std::vector<Facet> facets, std::vector<Index> sheet_of_facet)
      : sheets(std::move(known)),
        facets_(std::move(facets)),
        sheet_of_facet_(std::move(sheet_of_facet)) {}

  bool is_curved() const { return !sheets.empty() || !std::ranges::all_of(wires, &Wire::is_flat); }

  /// The sheet of a facet of that mesh, or of any part of one. kNone if it is flat, or no such
  /// part.
  Index sheet_at(const Facet& part) const;

  std::vector<Sheet> sheets;  ///< Of the curved faces.
  std::vector<Wire> wires;
  /// About the volume that may lie between the sheets and the model.
  double doubt = 0;
  bool is_rough = false;  ///< The nodes of some face lie on no smooth surface.

 private:
  Facets facets_;
  std::vector<Index> sheet_of_facet_;
};

/// Lists all of a mesh's shape_faces, with a tag for each sheet that a tag or no tag lies on.
/// `sheet_at` gives a face's sheet, or kNone. The first part of each tag keeps it, and `new_tag`
/// names all others, in the same order on every rank. Returns the sheets by their tags.
std::map<int, Index> tag_by_sheets(Mesh& mesh,
                                   const std::function<Index(const ShapeFace&)>& sheet_at,
                                   const std::function<int(std::optional<int> old_tag)>& new_tag);

}  // namespace anisotet
