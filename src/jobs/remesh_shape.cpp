#include "jobs/remesh_shape.hpp"

#include "adapt/tuning.hpp"
#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "curving/curve.hpp"
#include "mesh/curved_edges.hpp"
#include "mesh/spread/spread.hpp"
#include "remeshing/smooth_shape.hpp"
#include "space/element_map.hpp"

namespace anisotet {
namespace {

/// A true surface knows each smooth face by a tag of its own. These stand in for the user's.
class FaceTags {
 public:
  FaceTags(Mesh& mesh, const ModelShape& shape) {
    const std::set<int> used(mesh.triangle_tags.begin(), mesh.triangle_tags.end());
    int next = 0;
    const auto spare_tag = [&](std::optional<int> of_user) {
      while (used.contains(++next)) {
      }
      of_user_[next] = of_user;
      return next;
    };
    const auto sheet_at = [&](const ShapeFace& face) {
      return shape.sheet_at(corners(mesh, face.vertices));
    };
    surface->wires = shape.wires;
    for (const auto& [tag, sheet] : tag_by_sheets(mesh, sheet_at, spare_tag))
      surface->sheets[tag] = shape.sheets[sheet];
  }

  /// What holds for a tag holds for all its faces.
  void extend(RemeshOptions& options) const {
    const RemeshOptions given = options;
    for (const auto& [face, tag] : of_user_) {
      if (std::ranges::count(given.frozen_surfaces, tag) > 0)
        options.frozen_surfaces.push_back(face);
      for (LocalLimits limits : given.local) {
        if (limits.dimension == 2 && std::exchange(limits.tag, face) == tag)
          options.local.push_back(limits);
      }
    }
  }

  void restore(Mesh& mesh) const {
    std::vector<Index> moved_to(mesh.triangles.size(), kNone);
    Index kept = 0;
    for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
      const auto spare = of_user_.find(mesh.triangle_tags[f]);
      const auto tag = spare == of_user_.end() ? mesh.triangle_tags[f] : spare->second;
      if (!tag) continue;
      mesh.triangles[kept] = mesh.triangles[f];
      mesh.triangle_tags[kept] = *tag;
      moved_to[f] = kept++;
    }
    mesh.triangles.resize(kept);
    mesh.triangle_tags.resize(kept);
    for (Index& f : mesh.required.triangles) f = moved_to[f];
    std::erase(mesh.required.triangles, kNone);
  }

  std::shared_ptr<TrueSurface> surface = std::make_shared<TrueSurface>();

 private:
  std::map<int, std::optional<int>> of_user_;
};

/// Gives it the curved edges of valid elements of order 2. Returns the widest gap that they leave.
double curve_edges(Mesh& mesh, const TrueSurface& surface) {
  mesh.curving = curve_elements(mesh, surface, 2);
  for (std::size_t t = 0; t < own_tets(mesh); ++t) {
    const ElementMap<4> map(mesh, t);
    if (!map.is_curved()) continue;
    for (const auto& [i, j] : kTetEdges) {
      Barycentric midway{};
      midway[i] = midway[j] = 0.5;
      mesh.curved_edges.push_back({0.5 * (map.corners[i] + map.corners[j]), map.place(midway)});
    }
  }
  sort_curved_edges(mesh.curved_edges);
  return std::exchange(mesh.curving, {})->widest_gap;
}

}  // namespace

RemeshResult remesh_on_shape(ShapedFile shaped, RemeshRequest request, RemeshOptions options,
                             int order) {
  if (options.level_set)
    throw InputError("a level set is cut into facets; cut first, and then remesh to order 2");
  Mesh& mesh = shaped.file.mesh;
  Team& team = Team::current();
  std::optional<FaceTags> tags;
  {
    const TeamScope alone(Team::alone());
    ModelShape shape(mesh, shaped.curves);
    if (!shape.is_curved() && options.surfaces == Surfaces::smooth)
      shape = smooth_shape(mesh, options.sharp_angle);
    if (shape.is_curved()) tags.emplace(mesh, shape);
  }
  if (tags) {
    tags->extend(options);
    options.surfaces = Surfaces::facets;
    request.true_surface = tags->surface;
    request.will_be_curved = order > 1;
    if (!options.surface_tolerance)
      request.turn = order > 1 ? tuning::kUsualTurn : tuning::kUsualTurnOfFacets;
  }
  if (!team.is_alone()) {
    Spreading spreading = spread_from_leader(team, std::move(mesh));
    mesh = std::move(spreading.mesh);
    if (request.metric) request.metric = spreading.delivery.at_vertices(*request.metric);
  }

  RemeshResult result = remesh_as_requested(std::move(mesh), std::move(request), options);
  if (!tags) return result;
  if (order > 1) {
    const double gap = curve_edges(result.mesh, *tags->surface);
    if (gap > options.surface_tolerance.value_or(kInfinity)) {
      result.warnings.push_back(fmt::format(
          "the curved elements lie up to {:.2g} from the model, which is beyond the surface "
          "tolerance; ask for smaller or less stretched elements",
          gap));
    }
  }
  tags->restore(result.mesh);
  return result;
}

}  // namespace anisotet
