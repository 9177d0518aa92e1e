#include "casefile/reservoir_keys.hpp"

#include <set>

#include "anisotet/error.hpp"
#include "casefile/fracture_keys.hpp"
#include "casefile/tensor.hpp"
#include "core/format.hpp"
#include "core/memory.hpp"

namespace anisotet {
namespace {

Units read_units(const Entry& table) {
  Words names;
  for (const Units& units : kUnitSystems) names.push_back(units.name);
  return kUnitSystems[table.require("units", "\"field\"").choice(names, "system of units")];
}

Well read_well(const Entry& entry, std::size_t position, const Scope& scope) {
  entry.allow({"name", "from", "to", "pressure", "rate", "radius", "completion"});
  Well well;
  well.name = name_or_number(entry, "well", position);
  well.origin = fmt::format("{} (\"{}\")", entry.origin(), well.name);
  well.from = scope.point(entry.require("from", "[800, 0, 150]"));
  well.to = scope.point(entry.require("to", "[2200, 0, 150]"));
  if (well.from == well.to) entry["to"].fail("the well has no length; move one of its ends");
  well.radius = scope.positive_if_given(entry["radius"]);
  if (const Entry& completion = entry["completion"]) {
    entry.require("radius", "0.3");
    well.open_hole = completion.choice({"open", "cased"}, "completion") == 0;
  }
  const Entry& control = entry.one_of({"pressure", "rate"});
  if (!control) entry.fail("nothing drives it; add a pressure or a rate");
  if (control.name == "rate") {
    well.rate = scope.number(control);
  } else {
    well.pressure = scope.number(control);
  }
  return well;
}

Zone read_rock(const Entry& entry, std::string name, std::vector<Bounds3> boxes,
               const Scope& scope) {
  const Entry& permeability = entry.require("permeability", "[100, 100, 10]");
  if (permeability["field"])
    permeability.fail("a described reservoir has no fields; use a formula");
  return {std::move(name), entry.origin(), std::move(boxes), read_tensor(permeability, scope)};
}

Bounds3 layer_box(const Entry& layer, Bounds3 box, const Scope& scope) {
  const Entry& z = layer.require("z", "[0, 10]");
  if (!z.is(Entry::Kind::list) || z.children.size() != 2) z.fail_expecting("its base and its top");
  const double first = scope.number(z.children[0]), second = scope.number(z.children[1]);
  if (first == second) z.fail("the layer has no thickness; give two different levels");
  box.min.z = std::min(first, second);
  box.max.z = std::max(first, second);
  return box;
}

Bounds3 corner_box(const Entry& entry, const Scope& scope) {
  entry.allow({"min", "max"});
  return scope.box(entry);
}

std::vector<Zone> read_zones(const Entry& root, const Bounds3& box, const Scope& scope) {
  std::vector<Zone> zones;
  if (root["reservoir"]["permeability"] || !(root["layer"] || root["zone"])) {
    zones.push_back(read_rock(root["reservoir"], "matrix", {box}, scope));
  }
  std::size_t position = 0;
  for (const Entry* layer : root["layer"].items()) {
    layer->allow({"name", "z", "permeability"});
    zones.push_back(read_rock(*layer, name_or_number(*layer, "layer", position++),
                              {layer_box(*layer, box, scope)}, scope));
  }
  position = 0;
  for (const Entry* zone : root["zone"].items()) {
    zone->allow({"name", "box", "permeability"});
    std::vector<Bounds3> boxes;
    for (const Entry* part : zone->require("box", "{ min = [0, 0, 0], max = [1, 1, 1] }").items()) {
      boxes.push_back(corner_box(*part, scope));
    }
    zones.push_back(read_rock(*zone, name_or_number(*zone, "zone", position++), boxes, scope));
  }
  return zones;
}

void require_distinct_names(const Reservoir& reservoir) {
  std::set<std::string> names{"all", "xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};
  const auto claim = [&](const auto& parts) {
    for (const auto& part : parts) {
      if (names.insert(part.name).second) continue;
      throw InputError(
          fmt::format("{}: the name \"{}\" is taken; give another", part.origin, part.name));
    }
  };
  claim(reservoir.zones);
  claim(reservoir.wells);
  claim(reservoir.fractures);
}

/// Gmsh makes about five elements in a cube of the size asked for, and needs 1 kB for each.
void require_meshable(const Entry& table, const Reservoir& reservoir) {
  const auto require = [&](const char* key, double cubes) {
    table[key].blame([&] { require_memory_for(5 * cubes, 1000); });
  };
  const Vec3 extent = reservoir.box.size();
  if (const auto size = reservoir.mesh_size) {
    require("mesh_size", extent.x * extent.y * extent.z / std::pow(*size, 3));
  }
  if (const auto size = reservoir.fracture_mesh_size) {
    double area = 0;
    for (const Fracture& fracture : reservoir.fractures) {
      area += norm(outline_area(clip_outline(fracture.outline.corners(), reservoir.box)));
    }
    require("fracture_mesh_size", 4 * area / std::pow(*size, 2));
  }
}

}  // namespace

Reservoir read_reservoir(const Document& document, const Scope& scope) {
  const Entry &root = document.root, &table = root["reservoir"];
  if (root["mesh"]) root["mesh"].fail("a [reservoir] makes its own mesh; keep only one of the two");
  table.allow({"units", "viscosity", "box", "permeability", "mesh_size", "fracture_mesh_size"});
  Reservoir reservoir;
  reservoir.origin = table.origin();
  reservoir.units = read_units(table);
  reservoir.viscosity =
      scope.positive_if_given(table["viscosity"]).value_or(reservoir.units.centipoise);
  reservoir.mesh_size = scope.positive_if_given(table["mesh_size"]);
  reservoir.fracture_mesh_size = scope.positive_if_given(table["fracture_mesh_size"]);
  for (const Entry* well : root["well"].items()) {
    reservoir.wells.push_back(read_well(*well, reservoir.wells.size(), scope));
  }
  const auto box_in_file = read_fractures(document, scope, reservoir);
  reservoir.box =
      box_in_file && !table["box"]
          ? *box_in_file
          : corner_box(table.require("box", "{ min = [0, 0, 0], max = [3000, 500, 300] }"), scope);
  reservoir.zones = read_zones(root, reservoir.box, scope);
  require_distinct_names(reservoir);
  require_meshable(table, reservoir);
  return reservoir;
}

}  // namespace anisotet
