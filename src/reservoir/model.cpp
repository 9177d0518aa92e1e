#include "reservoir/model.hpp"

#include <fmt/core.h>

#include "anisotet/error.hpp"
#include "reservoir/contents.hpp"
#include "reservoir/fracture_flow.hpp"
#include "reservoir/geometry.hpp"

namespace anisotet {
namespace {

/// Above that of any [[boundary]]. Mouths rank higher still, so that their rates are their own.
constexpr int kWellPriority = 1 << 24;

/// Numbers the named parts of one dimension, and the tags that make them up. The first tag of a
/// part has the part's number.
class GroupTable {
 public:
  explicit GroupTable(int dimension) : dimension_(dimension) {}

  int add_group(const std::string& name) {
    groups_.push_back({dimension_, ++last_, name, {}});
    return last_;
  }

  /// A new tag, once all groups are added.
  int add_tag(const std::vector<int>& group_numbers) {
    const bool own = group_numbers.size() == 1 && groups_[group_numbers[0] - 1].tags.empty();
    const int tag = own ? group_numbers[0] : ++last_;
    for (const int number : group_numbers) groups_[number - 1].tags.push_back(tag);
    return tag;
  }

  void append_to(Mesh& mesh) const {
    for (const Group& group : groups_) {
      if (!group.tags.empty()) mesh.groups.push_back(group);
    }
  }

 private:
  int dimension_, last_ = 0;
  std::vector<Group> groups_;
};

/// Turns what is where into tags, materials and conditions.
class ModelBuilder {
 public:
  explicit ModelBuilder(const Reservoir& reservoir) : reservoir_(reservoir) {
    model_.mesh = mesh_geometry(reservoir);
    contents_ = find_contents(reservoir, model_.mesh);
    barriers_ = find_barriers(reservoir, model_.mesh, contents_);
    model_.warnings = reservoir.warnings;
    model_.completions.units = reservoir.units;
    for (int side = 0; side < kBoxSides; ++side) surfaces_.add_group(side_name(side));
    for (const Zone& zone : reservoir.zones) regions_.add_group(zone.name);
    for (const Well& well : reservoir.wells) {
      well_groups_.push_back(
          {surfaces_.add_group(well.name), surfaces_.add_group(well.name + " casing")});
      model_.completions.wells.push_back({well.name, {}, well.pressure});
    }
    for (const Fracture& fracture : reservoir.fractures) {
      fracture_groups_.push_back(
          (fracture.widening ? regions_ : surfaces_).add_group(fracture.name));
      model_.completions.fractures.push_back({fracture.name, {}});
    }
  }

  ReservoirModel build() && {
    tag_regions();
    for (const FaceContent& face : contents_.faces) {
      const int tag = face.fractures.empty() ? tag_outer_face(face) : tag_fracture_face(face);
      model_.mesh.triangles.push_back(face.vertices);
      model_.mesh.triangle_tags.push_back(tag);
    }
    tag_mouth_lines();
    regions_.append_to(model_.mesh);
    surfaces_.append_to(model_.mesh);
    require_connected_wells();
    return std::move(model_);
  }

 private:
  std::vector<int> groups_of(std::vector<int> fractures) const {
    for (int& f : fractures) f = fracture_groups_[f];
    return fractures;
  }

  void tag_regions() {
    std::map<Filling, int> tags;
    std::set<int> zones;
    for (std::size_t t = 0; t < contents_.fillings.size(); ++t) {
      const Filling& filling = contents_.fillings[t];
      const auto [place, is_new] = tags.try_emplace(filling);
      if (is_new) {
        const bool rock = filling.fractures.empty();
        place->second =
            regions_.add_tag(rock ? std::vector{filling.zone + 1} : groups_of(filling.fractures));
        model_.problem.materials[place->second] = {
            filling_diffusion(reservoir_, filling, barriers_)};
        zones.insert(filling.zone);
      }
      model_.mesh.regions[t] = place->second;
    }
    for (int z = 0; z < std::ssize(reservoir_.zones); ++z) {
      const Zone& zone = reservoir_.zones[z];
      if (zones.contains(z) || zone.origin == reservoir_.origin) continue;
      model_.warnings.push_back(zone.origin + " is outside the box, or covered by later zones");
    }
  }

  /// The well into which a fracture opens at an outer face.
  int well_at_mouth(int f, const FaceContent& face) const {
    if (barriers_[f]) return kNone;
    if (face.wall != kNone) return face.wall;
    const Polygon& outline = reservoir_.fractures[f].outline;
    if (std::abs(component(outline.normal(), face.side / 2)) > 1 - 1e-9) return kNone;
    for (int w = 0; w < std::ssize(reservoir_.wells); ++w) {
      const Well& well = reservoir_.wells[w];
      if (well.radius || !lies_in_side({well.from, well.to}, reservoir_.box, face.side)) continue;
      if (outline.meets(well.from, well.to, reservoir_.slack())) return w;
    }
    return kNone;
  }

  Surface well_condition(int w, bool at_mouth) const {
    const Well& well = reservoir_.wells[w];
    Surface surface;
    surface.kind = well.pressure ? Surface::Kind::value : Surface::Kind::total_rate;
    surface.value = {well.pressure.value_or(well.rate)};
    surface.well = w;
    surface.priority = kWellPriority + (at_mouth ? 1 : 0);
    return surface;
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
    const auto [place, is_new] = outer_tags_.try_emplace({group, fracture});
    if (!is_new) return place->second;
    const int tag = place->second = surfaces_.add_tag({group});
    if (face.wall != kNone) model_.problem.surfaces[tag] = {};
    if (well == kNone) return tag;
    model_.problem.surfaces[tag] = well_condition(well, fracture != kNone);
    model_.completions.wells[well].outlet.surfaces.insert(tag);
    if (fracture != kNone) model_.completions.fractures[fracture].outlet.surfaces.insert(tag);
    return tag;
  }

  int tag_fracture_face(const FaceContent& face) {
    const bool in_barrier = std::ranges::any_of(contents_.fillings[face.tet].fractures,
                                                [&](int f) { return barriers_[f]; });
    const auto [place, is_new] = inner_tags_.try_emplace({face.fractures, in_barrier});
    if (!is_new) return place->second;
    const int tag = place->second = surfaces_.add_tag(groups_of(face.fractures));
    Surface& surface = model_.problem.surfaces[tag];
    surface = fracture_surface(reservoir_, face.fractures, barriers_);
    if (in_barrier) surface.conductance = 0;
    return tag;
  }

  /// The mouth of a fracture that is a surface is a line: the edges it shares with outer faces.
  void tag_mouth_lines() {
    std::map<Edge, int> fracture_at;
    for (const bool outer : {false, true}) {
      for (const FaceContent& face : contents_.faces) {
        if (face.fractures.empty() != outer) continue;
        for (int k = 0; k < 3; ++k) {
          const auto [low, high] = std::minmax(face.vertices[k], face.vertices[(k + 1) % 3]);
          if (!outer) fracture_at.try_emplace({low, high}, face.fractures[0]);
          const auto found = fracture_at.find({low, high});
          if (!outer || found == fracture_at.end()) continue;
          const int well = well_at_mouth(found->second, face);
          if (well == kNone) continue;
          add_mouth_edge(found->first, well, found->second);
          fracture_at.erase(found);
        }
      }
    }
  }

  void add_mouth_edge(const Edge& edge, int well, int fracture) {
    const int tag = 1 + well * static_cast<int>(reservoir_.fractures.size()) + fracture;
    model_.mesh.edges.push_back(edge);
    model_.mesh.edge_tags.push_back(tag);
    model_.problem.lines[tag] = well_condition(well, true);
    model_.completions.wells[well].outlet.lines.insert(tag);
    model_.completions.fractures[fracture].outlet.lines.insert(tag);
  }

  void require_connected_wells() const {
    for (std::size_t w = 0; w < reservoir_.wells.size(); ++w) {
      const Outlet& outlet = model_.completions.wells[w].outlet;
      if (!outlet.surfaces.empty() || !outlet.lines.empty()) continue;
      const Well& well = reservoir_.wells[w];
      throw InputError(fmt::format(
          "{}: nothing can flow into it: {}", well.origin,
          well.radius ? "it is cased and crosses no fracture; give completion = \"open\""
                      : "without a radius it must lie in a side of the box, and cross fractures of "
                        "its own there; give it a radius to make it a borehole"));
    }
  }

  struct WellGroups {
    int open, cased;
  };

  const Reservoir& reservoir_;
  ReservoirModel model_;
  Contents contents_;
  std::vector<bool> barriers_;
  GroupTable regions_{3}, surfaces_{2};
  std::vector<WellGroups> well_groups_;
  std::vector<int> fracture_groups_;
  std::map<std::pair<int, int>, int> outer_tags_;  ///< By group, and the fracture of a mouth.
  std::map<std::pair<std::vector<int>, bool>, int> inner_tags_;
};

}  // namespace

ReservoirModel build_model(Reservoir reservoir) {
  drill_through_last_fractures(reservoir);
  check_geometry(reservoir);
  return ModelBuilder(reservoir).build();
}

}  // namespace anisotet
