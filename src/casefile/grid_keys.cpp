#include "casefile/grid_keys.hpp"

#include <fmt/format.h>

#include <fmt/ranges.h>
#include "casefile/reservoir_keys.hpp"
#include "casefile/rock_law_keys.hpp"
#include "casefile/tensor.hpp"
#include "grids/grid_keywords.hpp"
#include "reservoir/grid_rock.hpp"

namespace anisotet {
namespace {

void refuse_other_shapes(const Entry& table, Reservoir& reservoir) {
  for (const char* key : {"box", "top", "base", "rotation", "mesh_size", "fracture_mesh_size"}) {
    if (table[key])
      table[key].fail("the grid gives the reservoir its shape and its mesh; leave this out");
  }
  for (Well& well : reservoir.wells) {
    if (!well.radius || (well.has_own_model && !well.is_line))
      throw InputError(
          well.origin +
          ": a well in a grid is a line with a radius; give a `radius`, and no other `model`");
    well.is_line = true;
  }
}

}  // namespace

CornerGrid read_case_grid(const Document& document) {
  const Entry& table = document.root["reservoir"];
  return read_grid(table["grid"].file(document.folder), read_units(table).metres);
}

void read_grid_rock(const Document& document, const Scope& scope, Reservoir& reservoir) {
  const Entry& table = document.root["reservoir"];
  refuse_other_shapes(table, reservoir);
  const auto rock =
      std::make_shared<const GridRock>(document.grid ? *document.grid : read_case_grid(document),
                                       reservoir.units.name == "SI" ? si::kMillidarcy : 1);
  const CornerGrid& grid = rock->grid();
  reservoir.grid = rock;
  reservoir.box = bounding_box(rock->mesh());
  std::ranges::copy(grid.warnings, std::back_inserter(reservoir.warnings));
  std::vector<std::string_view> keywords;
  for (const auto& [keyword, values] : grid.properties) keywords.push_back(keyword);
  reservoir.files_read.push_back(
      fmt::format("{} cells, of which {} are active, {}{}{}from {}", fmt::join(grid.counts, " x "),
                  std::ranges::count(grid.is_active, 1), keywords.empty() ? "" : "with ",
                  fmt::join(keywords, " "), keywords.empty() ? "" : ", ", grid.name));

  const auto require = [&](const char* key, const char* keyword,
                           const std::optional<CellPlace>& lacking) {
    if (lacking && !table[key])
      table["grid"].fail(
          fmt::format("it has no {} for the cell {}; add that, or give [reservoir] a {}", keyword,
                      describe_cell(*lacking), key));
    if (!lacking && table[key])
      reservoir.warnings.push_back(
          fmt::format("{}: it is not used, since the grid has {} for every cell",
                      table[key].origin(), keyword));
  };
  require("permeability", "PERMX", rock->cell_without({"PERMX", "PERMY", "PERMZ"}));
  if (reservoir.is_in_time) require("porosity", "PORO", rock->cell_without({"PORO"}));
  Zone zone{"matrix",
            table.origin(),
            {reservoir.box},
            rock->permeability(
                table["permeability"] ? read_tensor(table["permeability"], scope, true) : Sym3{})};
  const Pores pores = read_pores({&table}, reservoir, scope);
  zone.pores = pores.volume;
  zone.storage = pores.storage;
  zone.laws = read_rock_laws(table, table, reservoir, scope);
  reservoir.zones.push_back(std::move(zone));
}

}  // namespace anisotet
