#include "reservoir/model.hpp"

#include <fmt/core.h>

#include "anisotet/error.hpp"
#include "grids/fill_columns.hpp"
#include "reservoir/contents.hpp"
#include "reservoir/crossings.hpp"
#include "reservoir/fluid/pressure_laws.hpp"
#include "reservoir/fracture_flow.hpp"
#include "reservoir/geometry.hpp"
#include "reservoir/grid_geometry.hpp"
#include "reservoir/group_table.hpp"
#include "reservoir/inactive_rock.hpp"
#include "reservoir/non_darcy.hpp"
#include "reservoir/true_shape.hpp"
#include "reservoir/well_drains.hpp"
#include "space/quadrature.hpp"

namespace anisotet {
namespace {

/// Turns what is where into tags, materials and conditions.
class ModelBuilder {
 public:
  explicit ModelBuilder(const Reservoir& reservoir)
      : reservoir_(reservoir), upright_(in_own_axes(reservoir)) {
    model_.warnings = reservoir.warnings;
    check_geometry(upright_);
    if (reservoir.grid) {
      GridGeometry made = mesh_in_grid(reservoir);
      model_.mesh = std::move(made.mesh);
      resistances_ = std::move(made.resistances);
    } else {
      model_.mesh = mesh_geometry(upright_);
    }
    const FollowedHorizons followed = follow_horizons(upright_, model_.mesh);
    model_.problem.error_of_shape = std::min(followed.misfit.effect, allowed_misfit(reservoir));
    if (followed.misfit.effect > allowed_misfit(reservoir)) {
      model_.follows_horizons = false;
      model_.warnings.push_back(misfit_warning(reservoir, followed.misfit));
    }
    contents_ = find_contents(upright_, model_.mesh, followed.sides);
    model_.mesh.points = reservoir.turn.places(std::move(model_.mesh.points));
    model_.shape = true_shape(reservoir, model_.mesh, contents_, followed);
    barriers_ = find_barriers(reservoir, model_.mesh, contents_);
    model_.completions.units = reservoir.units;
    model_.completions.box = bounding_box(model_.mesh);
    model_.completions.gas = reservoir.fluid.gas;
    model_.problem.variable = variable_of(reservoir);
    model_.problem.copies = reservoir.symmetry;
    for (int side = 0; side < kBoxSides; ++side) surfaces_.add_group(side_name(side));
    for (const Zone& zone : reservoir.zones) regions_.add_group(zone.name);
    for (int k = 0; k < 3 && reservoir.grid; ++k)
      grid_groups_[k] = surfaces_.add_group(std::array{"sealed", "cell faces", "grid barriers"}[k]);
    for (const Well& well : reservoir.wells) {
      well_groups_.push_back(
          {surfaces_.add_group(well.name), surfaces_.add_group(well.name + " casing")});
      model_.completions.wells.push_back(
          {well.name, {}, well.schedule.controls[0].value, well.path, well.schedule});
    }
    for (const Fracture& fracture : reservoir.fractures) {
      fracture_groups_.push_back(
          (fracture.widening ? regions_ : surfaces_).add_group(fracture.name));
      model_.completions.fractures.push_back(
          {.name = fracture.name, .outlet = {}, .outline = fracture.outline.corners()});
    }
  }

  ReservoirModel build() && {
    tag_regions();
    for (const FaceContent& face : contents_.faces) {
      const int tag = !face.fractures.empty()       ? tag_fracture_face(face)
                      : face.of_grid >= kSealedFace ? tag_grid_face(face.of_grid)
                                                    : tag_outer_face(face);
      model_.mesh.triangles.push_back(face.vertices);
      model_.mesh.triangle_tags.push_back(tag);
    }
    tag_mouth_lines();
    connect_wells(reservoir_, contents_, barriers_, skin_tags_, model_);
    add_non_darcy_drops(reservoir_, model_);
    regions_.append_to(model_.mesh);
    surfaces_.append_to(model_.mesh);
    return std::move(model_);
  }

 private:
  std::vector<int> groups_of(std::vector<int> fractures) const {
    for (int& f : fractures) f = fracture_groups_[f];
    return fractures;
  }

  void tag_regions() {
    std::map<Filling, int> tags;
    std::map<int, Coefficient<double>> pores;
    std::set<int> zones;
    for (std::size_t t = 0; t < contents_.fillings.size(); ++t) {
      const Filling& filling = contents_.fillings[t];
      const auto [place, is_new] = tags.try_emplace(filling);
      if (is_new) {
        const bool rock = filling.fractures.empty();
        place->second =
            regions_.add_tag(rock ? std::vector{filling.zone + 1} : groups_of(filling.fractures));
        model_.problem.materials[place->second] = filling_law(reservoir_, filling, barriers_);
        pores[place->second] = filling_pores(reservoir_, filling);
        if (rock && reservoir_.zones[filling.zone].is_inactive)
          model_.problem.inactive_regions.insert(place->second);
        zones.insert(filling.zone);
      }
      model_.mesh.regions[t] = place->second;
    }
    model_.completions.pore_volume = parallel_sum(model_.mesh.tets.size(), [&](std::size_t t) {
      const Coefficient<double>& own = pores.at(model_.mesh.regions[t]);
      const auto p = corners(model_.mesh, model_.mesh.tets[t]);
      double mean = 0;
      for (const auto& point : rule_of_degree<4>(own.is_constant_in_elements() ? 1 : 3))
        mean += point.weight * own(point.place(p));
      return mean * volume(p);
    });
    for (int z = 0; z < std::ssize(reservoir_.zones); ++z) {
      const Zone& zone = reservoir_.zones[z];
      if (zones.contains(z) || zone.origin == reservoir_.origin || zone.where) continue;
      model_.warnings.push_back(zone.origin + " is outside the box, or covered by later zones");
    }
  }

  /// The well into which a fracture opens at an outer face.
  int well_at_mouth(int f, const FaceContent& face) const {
    if (barriers_[f]) return kNone;
    if (face.wall != kNone) return face.wall;
    const Polygon& outline = upright_.fractures[f].outline;
    if (std::abs(component(outline.normal(), face.side / 2)) > 1 - 1e-9) return kNone;
    for (int w = 0; w < std::ssize(reservoir_.wells); ++w) {
      const std::vector<Vec3>& path = upright_.wells[w].path.points();
      if (upright_.wells[w].radius || !lies_in_side(path, upright_.box, face.side)) continue;
      for (std::size_t k = 1; k < path.size(); ++k) {
        if (outline.meets(path[k - 1], path[k], upright_.slack())) return w;
      }
    }
    return kNone;
  }

  int tag_outer_face(const FaceContent& face) {
    int well = kNone, fracture = kNone;
    for (const int f : contents_.fillings[face.tet].fractures) {
      if (well == kNone && (well = well_at_mouth(f, face)) != kNone) fracture = f;
    }
    if (face.wall != kNone && reservoir_.wells[face.wall].open_hole) well = face.wall;
    const int group = well != kNone        ? well_groups_[well].open
                      : face.wall != kNone ? well_groups_[face.wall].cased
                                           : face.side + 1;
    const bool has_skin = well != kNone && fracture == kNone && reservoir_.wells[well].skin > 0;
    const auto [place, is_new] =
        outer_tags_.try_emplace({group, fracture, has_skin ? model_.mesh.regions[face.tet] : 0});
    if (!is_new) return place->second;
    const int tag = place->second = surfaces_.add_tag({group});
    if (face.wall != kNone) model_.problem.surfaces[tag] = {};
    if (well == kNone) return tag;
    if (has_skin) {
      skin_tags_[well].insert(tag);
      return tag;
    }
    model_.problem.surfaces[tag] = well_condition(reservoir_, well, fracture != kNone);
    model_.completions.wells[well].outlet.surfaces.insert(tag);
    if (fracture != kNone) model_.completions.fractures[fracture].outlet.surfaces.insert(tag);
    return tag;
  }

  int tag_grid_face(int of_grid) {
    const auto [place, is_new] = grid_tags_.try_emplace(of_grid);
    if (!is_new) return place->second;
    const int tag = place->second =
        surfaces_.add_tag({grid_groups_[std::min(of_grid - kSealedFace, 2)]});
    // With a law of its own, a sealed face is left out of "all".
    Surface& surface = model_.problem.surfaces[tag];
    if (of_grid <= kFaceOfCells) return tag;
    add_pressure_laws(reservoir_, {0, 0}, {reservoir_.zones[0].laws.modulus}, surface.law);
    surface.transmissibility = reservoir_.mobility() / resistances_[of_grid - kFaceOfCells - 1];
    return tag;
  }

  int tag_fracture_face(const FaceContent& face) {
    const bool in_barrier = std::ranges::any_of(contents_.fillings[face.tet].fractures,
                                                [&](int f) { return barriers_[f]; });
    const auto [place, is_new] = inner_tags_.try_emplace({face.fractures, in_barrier, face.side});
    if (!is_new) return place->second;
    std::vector<int> groups = groups_of(face.fractures);
    if (face.side != kNone) groups.push_back(face.side + 1);
    const int tag = place->second = surfaces_.add_tag(groups);
    Surface& surface = model_.problem.surfaces[tag];
    surface = fracture_surface(reservoir_, face.fractures, barriers_, face.side != kNone);
    if (in_barrier) surface.conductance = 0;
    return tag;
  }

  /// The mouth of a fracture that is a surface is a line: the edges it shares with outer faces.
  void tag_mouth_lines() {
    std::map<Edge, int> fracture_at;
    for (const bool outer : {false, true}) {
      for (const FaceContent& face : contents_.faces) {
        if (face.fractures.empty() != outer || (outer && face.of_grid >= kSealedFace)) continue;
        for (int k = 0; k < 3; ++k) {
          const auto [low, high] = std::minmax(face.vertices[k], face.vertices[(k + 1) % 3]);
          if (!outer) fracture_at.try_emplace({low, high}, face.fractures[0]);
          const auto found = fracture_at.find({low, high});
          if (!outer || found == fracture_at.end()) continue;
          const int well = well_at_mouth(found->second, face);
          if (well == kNone) continue;
          add_mouth_edge(reservoir_, found->first, well, found->second, model_);
          fracture_at.erase(found);
        }
      }
    }
  }

  struct WellGroups {
    int open, cased;
  };

  const Reservoir& reservoir_;
  Reservoir upright_;  ///< In its own axes.
  ReservoirModel model_;
  Contents contents_;
  std::vector<bool> barriers_;
  GroupTable regions_{3}, surfaces_{2};
  std::vector<WellGroups> well_groups_;
  std::vector<int> fracture_groups_;
  std::array<int, 3> grid_groups_{};
  std::vector<double> resistances_;
  std::map<int, int> grid_tags_;
  std::map<int, std::set<int>> skin_tags_;  ///< By well.
  /// By group, the fracture of a mouth, and the region behind a skin.
  std::map<std::array<int, 3>, int> outer_tags_;
  std::map<std::tuple<std::vector<int>, bool, int>, int> inner_tags_;
};

}  // namespace

ReservoirModel build_model(Reservoir reservoir) {
  if (!reservoir.pressures) fill_with_fluid(reservoir);
  std::ranges::move(check_paths(in_own_axes(reservoir)), std::back_inserter(reservoir.warnings));
  drill_through_last_fractures(reservoir);
  deactivate_tight_rock(reservoir);
  return ModelBuilder(reservoir).build();
}

}  // namespace anisotet
