#include "casefile/fluid_keys.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/text.hpp"
#include "reservoir/fluid/gas_table.hpp"

namespace anisotet {
namespace {

/// A table of the volume factor needs no temperature, except to check its unit.
constexpr double kUsualTemperature = 350;

double read_kelvin(const Entry& entry, const Scope& scope, const Units& units) {
  const double given = scope.number(entry);
  const double kelvin = units.name == "field"    ? (given + 459.67) * si::kRankine
                        : units.name == "metric" ? given + 273.15
                                                 : given;
  if (kelvin <= 0)
    entry.fail(
        "that is below absolute zero; give it in °F, °C or K, as the units are field, metric or "
        "SI");
  return kelvin;
}

Gas read_gas(const Document& document, const Scope& scope, Reservoir& reservoir) {
  const Entry &fluid = document.root["fluid"], &file = fluid["table"],
              &rock = document.root["reservoir"];
  for (const Entry* entry : {&fluid["volume_factor"], &fluid["density"], &rock["viscosity"]}) {
    if (*entry) entry->fail("a gas has this from its correlations or its table; leave it out");
  }
  Gas gas{1, kUsualTemperature};
  const bool has_weight = rock["gravity"] && rock["gravity"].boolean();
  if (!file || has_weight || fluid["specific_gravity"])
    gas.specific_gravity = scope.positive(fluid.require("specific_gravity", "0.65"));
  std::optional<Table> table;
  if (file) {
    const std::filesystem::path path = file.file(document.folder);
    table = parse_table(read_text(path), path.string(),
                        [](const Heading& heading) { return !heading.words.empty(); });
  }
  const auto has_z = [](const Heading& own) { return own.has("z zfactor deviation"); };
  if (!table || table->headings.empty() || std::ranges::any_of(table->headings, has_z) ||
      fluid["temperature"])
    gas.temperature = read_kelvin(fluid.require("temperature", "180"), scope, reservoir.units);
  if (table) {
    for (const std::size_t line : table->interruptions)
      table->warn(line, "this line is no row of the table, and is left out");
    gas.table = gas_table_of(*table, reservoir.units, gas.temperature);
    reservoir.files_read.push_back(
        fmt::format("{} rows of the gas's properties from {}", table->rows.size(), table->file));
    std::ranges::move(table->warnings, std::back_inserter(reservoir.warnings));
  } else if (gas.specific_gravity > 3 || gas.reduced_temperature() < 1.02) {
    fluid.fail(
        "at this temperature and gravity the correlations have no gas; give the temperature in °F, "
        "°C or K, as the units are field, metric or SI, or give a `table`");
  }
  for (const std::string& warning : gas.warnings())
    reservoir.warnings.push_back(fluid.origin() + ": " + warning);
  return gas;
}

}  // namespace

void read_fluid(const Document& document, const Scope& scope, Reservoir& reservoir) {
  const Entry& fluid = document.root["fluid"];
  fluid.allow({"kind", "specific_gravity", "temperature", "table", "volume_factor", "density"});
  if (fluid["kind"] && fluid["kind"].choice({"liquid", "gas"}, "kind of fluid") == 1) {
    reservoir.fluid.gas = read_gas(document, scope, reservoir);
    return;
  }
  for (const char* key : {"specific_gravity", "temperature", "table"}) {
    if (fluid[key]) fluid[key].fail("only a gas takes this; add kind = \"gas\", or leave it out");
  }
  reservoir.fluid.volume_factor = scope.positive_if_given(fluid["volume_factor"]).value_or(1);
  reservoir.fluid.density =
      scope.positive_if_given(fluid["density"]).value_or(0) *
      (reservoir.units.name == "field" ? si::kPound / std::pow(si::kFoot, 3) : 1);
}

void read_gravity(const Entry& root, const Scope& scope, Reservoir& reservoir) {
  const Entry &gravity = root["reservoir"]["gravity"], &datum = root["reservoir"]["datum"];
  if (!gravity || !gravity.boolean()) return;
  if (!reservoir.fluid.gas && reservoir.fluid.density == 0)
    gravity.fail(
        "a liquid's weight needs its density; add a [fluid] table with a density, in lb/ft3 or "
        "kg/m3");
  const Entry& top = root["reservoir"]["box"]["max"];
  reservoir.datum = datum ? scope.number(datum) : top ? scope.point(top).z : reservoir.box.max.z;
  const double gap =
      std::max(*reservoir.datum - reservoir.box.max.z, reservoir.box.min.z - *reservoir.datum);
  if (datum && gap > reservoir.box.size().z && -*reservoir.datum >= reservoir.box.min.z &&
      -*reservoir.datum <= reservoir.box.max.z)
    reservoir.warnings.push_back(
        datum.origin() +
        ": it is far from the box, and would be in it with the other sign; z is upwards");
}

}  // namespace anisotet
