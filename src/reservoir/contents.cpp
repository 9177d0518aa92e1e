#include "reservoir/contents.hpp"

#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "core/parallel.hpp"
#include "grids/fill_columns.hpp"
#include "mesh/adjacency.hpp"
#include "mesh/clean.hpp"

namespace anisotet {
namespace {

using Boreholes = std::vector<std::pair<int, Borehole>>;

Boreholes boreholes_of(const Reservoir& reservoir) {
  Boreholes holes;
  for (int w = 0; w < std::ssize(reservoir.wells); ++w) {
    if (reservoir.wells[w].has_hole()) holes.emplace_back(w, reservoir.wells[w].borehole());
  }
  return holes;
}

template <class Solid>
std::vector<int> solids_at(const std::vector<std::pair<int, Solid>>& solids, const Vec3& p,
                           double slack = 0) {
  std::vector<int> numbers;
  for (const auto& [number, solid] : solids) {
    if (solid.contains(p, slack)) numbers.push_back(number);
  }
  return numbers;
}

void drill(const Reservoir& reservoir, const Boreholes& boreholes, Mesh& mesh) {
  Mesh rock;
  rock.points = std::move(mesh.points);
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    const std::vector<int> wells = solids_at(boreholes, centroid(corners(rock, mesh.tets[t])));
    if (wells.empty()) {
      rock.tets.push_back(mesh.tets[t]);
      rock.regions.push_back(mesh.regions[t]);
    }
    if (wells.size() < 2) continue;
    throw InputError(fmt::format("{}: its borehole runs into that of \"{}\"; move them apart",
                                 reservoir.wells[wells[1]].origin, reservoir.wells[wells[0]].name));
  }
  clean_mesh(rock);
  mesh = std::move(rock);
}

int zone_at(const Reservoir& reservoir, const Vec3& p, const HorizonSides& sides, int region) {
  for (int z = static_cast<int>(reservoir.zones.size()) - 1; z >= 0; --z) {
    const Zone& zone = reservoir.zones[z];
    if (zone.where && !zone.where(p)) continue;
    const auto holds = [&](const Bounds3& box) { return box.squared_distance(p) == 0; };
    if (std::ranges::any_of(zone.boxes, holds) && lies_between(zone.base, zone.top, sides, region))
      return z;
  }
  throw InputError(fmt::format(
      "{}: no layer or zone holds {}; add a permeability here, which holds wherever they do not",
      reservoir.origin, describe(p)));
}

std::vector<Filling> find_fillings(const Reservoir& reservoir, const Mesh& mesh,
                                   const HorizonSides& sides) {
  std::vector<std::pair<int, Prism>> volumes;
  for (int f = 0; f < std::ssize(reservoir.fractures); ++f) {
    if (reservoir.fractures[f].widening) volumes.emplace_back(f, reservoir.fractures[f].volume());
  }
  std::vector<Filling> fillings;
  fillings.reserve(mesh.tets.size());
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    const Vec3 centre = centroid(corners(mesh, mesh.tets[t]));
    fillings.push_back(
        {zone_at(reservoir, centre, sides, mesh.regions[t]), solids_at(volumes, centre)});
  }
  return fillings;
}

std::vector<int> surfaces_under(const Reservoir& reservoir, const std::array<Vec3, 3>& p) {
  const double slack = reservoir.slack();
  std::vector<int> fractures;
  for (int f = 0; f < std::ssize(reservoir.fractures); ++f) {
    const Polygon& outline = reservoir.fractures[f].outline;
    const auto in_plane = [&](const Vec3& q) { return std::abs(outline.height(q)) <= slack; };
    if (reservoir.fractures[f].widening || !std::ranges::all_of(p, in_plane)) continue;
    if (outline.contains(centroid(p), slack)) fractures.push_back(f);
  }
  return fractures;
}

void place_outer_face(const Reservoir& reservoir, const Boreholes& boreholes,
                      const std::array<Vec3, 3>& p, FaceContent& face) {
  for (int side = 0; side < kBoxSides; ++side) {
    if (lies_in_side({p.begin(), p.end()}, reservoir.box, side)) face.side = side;
  }
  if (face.side != kNone) return;
  const std::vector<int> wells = solids_at(boreholes, centroid(p), reservoir.slack());
  if (const int horizon = outer_horizon_at(reservoir, p); wells.empty() && horizon != kNone) {
    face.side = kBoxSides - (horizon == reservoir.top ? 1 : 2);
    return;
  }
  if (wells.empty()) {
    throw InputError(fmt::format(
        "{}: Gmsh left a gap in the mesh at {}; move the surfaces there clear of each other, or "
        "let them cross",
        reservoir.origin, describe(centroid(p))));
  }
  face.wall = wells[0];
}

/// For each tetrahedron and each of its faces. Nothing if the mesh lists none.
std::vector<std::array<int, 4>> take_face_tags(const std::vector<Tet>& neighbours, Mesh& mesh) {
  if (mesh.triangles.empty()) return {};
  std::vector<std::array<int, 4>> tags(mesh.tets.size(), {kNone, kNone, kNone, kNone});
  const Rows balls = tets_at_listed(mesh, mesh.triangles);
  parallel_for(mesh.triangles.size(), [&](std::size_t f) {
    const auto [tet, face] = find_face(mesh, balls, mesh.triangles[f]);
    tags[tet][face] = mesh.triangle_tags[f];
    if (const Index other = neighbours[tet][face]; other != kNone)
      tags[other][std::ranges::find(neighbours[other], tet) - neighbours[other].begin()] =
          mesh.triangle_tags[f];
  });
  mesh.triangles = {};
  mesh.triangle_tags = {};
  return tags;
}

}  // namespace

Contents find_contents(const Reservoir& reservoir, Mesh& mesh, const HorizonSides& sides) {
  const Boreholes boreholes = boreholes_of(reservoir);
  if (!reservoir.grid) drill(reservoir, boreholes, mesh);
  Contents contents{find_fillings(reservoir, mesh, sides), {}};
  const std::vector<Tet> neighbours = tet_neighbours(mesh);
  const std::vector<std::array<int, 4>> of_grid = take_face_tags(neighbours, mesh);
  for (Index t = 0; t < std::ssize(mesh.tets); ++t) {
    for (int k = 0; k < 4; ++k) {
      if (neighbours[t][k] > t) continue;
      FaceContent face{face_of(mesh.tets[t], k), t, kNone, kNone, {}};
      const auto p = corners(mesh, face.vertices);
      const bool is_outer = neighbours[t][k] == kNone;
      if (reservoir.grid) {
        face.of_grid = of_grid[t][k];
        if (is_outer && face.of_grid != kSealedFace) face.side = face.of_grid - 1;
      } else if (is_outer) {
        place_outer_face(reservoir, boreholes, p, face);
      }
      if (!is_outer || face.side != kNone) face.fractures = surfaces_under(reservoir, p);
      if (!is_outer && face.fractures.empty() && face.of_grid == kNone) continue;
      contents.faces.push_back(std::move(face));
    }
  }
  return contents;
}

}  // namespace anisotet
