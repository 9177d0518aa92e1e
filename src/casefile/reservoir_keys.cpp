#include "casefile/reservoir_keys.hpp"

#include <set>

#include "anisotet/error.hpp"
#include "casefile/fluid_keys.hpp"
#include "casefile/fracture_keys.hpp"
#include "casefile/grid_keys.hpp"
#include "casefile/rock_keys.hpp"
#include "casefile/settings.hpp"
#include "casefile/time_keys.hpp"
#include "casefile/well_keys.hpp"
#include "core/format.hpp"
#include "core/memory.hpp"

namespace anisotet {
namespace {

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

Units read_units(const Entry& table) {
  Words names;
  for (const Units& units : kUnitSystems) names.push_back(units.name);
  return kUnitSystems[table.require("units", "\"field\"").choice(names, "system of units")];
}

Reservoir read_reservoir(const Document& document, const Scope& scope) {
  const Entry &root = document.root, &table = root["reservoir"];
  if (root["mesh"]) root["mesh"].fail("a [reservoir] makes its own mesh; keep only one of the two");
  table.allow({"units", "viscosity", "box", "permeability", "mesh_size", "fracture_mesh_size",
               "rotation", "top", "base", "porosity", "compressibility", "initial_pressure",
               "gravity", "datum", "symmetry", "permeability_modulus", "langmuir", "dual_porosity",
               "grid"});
  Reservoir reservoir;
  reservoir.origin = table.origin();
  reservoir.units = read_units(table);
  reservoir.viscosity =
      scope.positive_if_given(table["viscosity"]).value_or(reservoir.units.centipoise);
  reservoir.tolerance = read_adapt(root, scope).tolerance.value_or(reservoir.tolerance);
  reservoir.mesh_size = scope.positive_if_given(table["mesh_size"]);
  reservoir.fracture_mesh_size = scope.positive_if_given(table["fracture_mesh_size"]);
  reservoir.is_in_time = scope.time_use() != nullptr;
  reservoir.symmetry = scope.positive_if_given(table["symmetry"]).value_or(1);
  if (reservoir.symmetry < 1)
    table["symmetry"].fail(
        "give the number of parts like this one in the whole, such as 4 for a quarter");
  read_fluid(document, scope, reservoir);
  if (const Entry& initial = table["initial_pressure"]) {
    reservoir.initial_pressure = scope.of_comparison().coefficient(initial);
    reservoir.initial_pressure->set_time(0);
  }
  read_wells(document, scope, reservoir);
  const auto box_in_file = read_fractures(document, scope, reservoir);
  if (table["grid"]) {
    read_grid_rock(document, scope, reservoir);
  } else {
    reservoir.box =
        box_in_file && !table["box"]
            ? *box_in_file
            : corner_box(table.require("box", "{ min = [0, 0, 0], max = [3000, 500, 300] }"),
                         scope);
  }
  const double degrees = table["rotation"] ? scope.number(table["rotation"]) : 0;
  reservoir.turn = {reservoir.box.min, sine_of_degrees(degrees + 90), sine_of_degrees(degrees)};
  read_rocks(document, scope, reservoir);
  read_gravity(root, scope, reservoir);
  if (reservoir.fluid.gas && reservoir.initial_pressure &&
      !((*reservoir.initial_pressure)(reservoir.turn.place(reservoir.box.centre())) > 0))
    table["initial_pressure"].fail("a gas takes absolute pressures; give one above zero");
  require_distinct_names(reservoir);
  if (reservoir.grid && !reservoir.horizons.empty())
    table["grid"].fail(
        "a layer in a grid must be level, and no permeability may jump to zero; mark such cells in "
        "the grid itself");
  require_meshable(table, in_own_axes(reservoir));
  return reservoir;
}

}  // namespace anisotet
