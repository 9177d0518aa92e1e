#include "casefile/rock_law_keys.hpp"

#include <fmt/format.h>

#include <cmath>
#include "reservoir/grid_rock.hpp"

namespace anisotet {
namespace {

bool is_turned_off(const Entry& entry) {
  return !entry || (entry.is(Entry::Kind::boolean) && !entry.boolean());
}

Sorption read_sorption(const Entry& table, const Reservoir& reservoir, const Scope& scope) {
  table.allow({"volume", "pressure", "rock_density"});
  if (!reservoir.fluid.gas)
    table.fail("only a gas is adsorbed; add [fluid] with kind = \"gas\", or leave this out");
  const Entry& density = table.require("rock_density", "2.58");
  if (scope.positive(density) > 30)
    density.fail("no rock is so dense; give it in g/cm3, such as 2.58");
  const double volume = scope.number(table.require("volume", "96"));
  if (volume < 0) table["volume"].fail_expecting("zero or more");
  // Short tons in a cubic foot, and thousands of the standard cubic feet in each.
  const double in_field_units = 1000 * std::pow(si::kFoot, 3) / (2000 * si::kPound) / 1000;
  return {volume * scope.positive(density) * (reservoir.units.name == "field" ? in_field_units : 1),
          scope.positive(table.require("pressure", "650"))};
}

DualPorosity read_blocks(const Entry& table, const Entry& rock, const Entry& defaults,
                         const Reservoir& reservoir, const Scope& scope) {
  table.allow({"porosity", "compressibility", "permeability", "shape_factor", "spacing"});
  table.require("porosity", "0.15");
  const Pores pores = read_pores({&table, &rock, &defaults}, reservoir, scope);
  if (table["shape_factor"] && table["spacing"] &&
      table["shape_factor"].overridden == table["spacing"].overridden)
    table["spacing"].fail("this stands in place of `shape_factor`; keep only one of the two");
  const Entry& shape = table.one_of({"shape_factor", "spacing"});
  if (!shape)
    table.fail(
        "the blocks have no size; add a shape_factor, or the spacing of the natural fractures");
  const bool are_slabs = shape.name == "spacing";
  const double size = scope.positive(shape);
  return {pores.volume, pores.storage, scope.positive(table.require("permeability", "1e-3")),
          are_slabs ? 4 / (size * size) : size, are_slabs};
}

}  // namespace

Pores read_pores(const std::vector<const Entry*>& tables, const Reservoir& reservoir,
                 const Scope& scope) {
  const auto read = [&](const char* key, const char* example, double most,
                        bool is_needed) -> Coefficient<double> {
    const auto giver =
        std::ranges::find_if(tables, [&](const Entry* table) { return bool((*table)[key]); });
    if (giver == tables.end() && !(is_needed && scope.time_use())) return {};
    const Entry& entry = (giver == tables.end() ? tables.back() : *giver)->require(key, example);
    const auto checked = [most, origin = entry.origin()](const Vec3&, double value) {
      if (value <= most) return value;
      throw InputError(
          fmt::format("{}: it is {}; give a share from 0 to 1, not a percentage", origin, value));
    };
    return combined(checked, scope.of_equation().non_negative(entry));
  };
  // A zone in a grid has the grid's pores, unless it gives its own.
  const bool has_own = tables.size() > 1 && (*tables[0])["porosity"];
  const bool is_of_grid = reservoir.grid && !has_own;
  const auto given = read("porosity", "0.2", 1, !is_of_grid);
  const auto volume =
      times(reservoir.units.cube, is_of_grid ? reservoir.grid->porosity(given) : given);
  return {volume, combined([](const Vec3&, double own, double each) { return own * each; }, volume,
                           read("compressibility", "1e-4", kInfinity, !reservoir.fluid.gas))};
}

double read_modulus(const Entry& table, const Reservoir& reservoir, const Scope& scope) {
  const Entry& given = table["permeability_modulus"];
  const double modulus = given ? scope.number(given) : 0;
  if (modulus < 0) given.fail_expecting("zero or more: the permeability falls with the pressure");
  if (modulus > 0 && !reservoir.initial_pressure)
    given.fail(
        "the permeability is that at the initial pressure; give an initial_pressure in "
        "[reservoir]");
  return modulus;
}

RockLaws read_rock_laws(const Entry& rock, const Entry& defaults, const Reservoir& reservoir,
                        const Scope& scope) {
  const auto giver = [&](const char* key) -> const Entry& { return rock[key] ? rock : defaults; };
  RockLaws laws{read_modulus(giver("permeability_modulus"), reservoir, scope)};
  if (const Entry& given = giver("langmuir")["langmuir"]; !is_turned_off(given))
    laws.sorption = read_sorption(given, reservoir, scope);
  if (const Entry& given = giver("dual_porosity")["dual_porosity"]; !is_turned_off(given))
    laws.blocks = read_blocks(given, rock, defaults, reservoir, scope);
  return laws;
}

}  // namespace anisotet
