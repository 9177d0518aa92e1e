#include "reservoir/fluid/gas_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "reservoir/schedule_file.hpp"

namespace anisotet {
namespace {

/// Any gas has a Z in this range at most pressures. It is narrower than the ratio of any two of the
/// usual units of a volume factor.
constexpr ValueRange kUsualZ{0.45, 2.4};

struct GasColumns {
  std::size_t pressure = 0, z = 1, viscosity = 2;
  bool has_volume_factor = false;
};

GasColumns gas_columns(const Table& table, const std::vector<FieldHeading>& headings) {
  if (table.headings.empty()) return {};
  const auto find = [&](std::string_view words, const char* what) {
    const auto matches = [&](const FieldHeading& own) {
      return own.has(words) && !own.has("pseudo m reduced");
    };
    const auto count = std::ranges::count_if(headings, matches);
    if (count != 1)
      table.fail(
          0, fmt::format(
                 "it has {} columns of {}; give one each headed pressure, z or Bg, and viscosity",
                 count, what));
    return std::size_t(std::ranges::find_if(headings, matches) - headings.begin());
  };
  const bool has_z = std::ranges::any_of(
      headings, [](const FieldHeading& own) { return own.has("z zfactor deviation"); });
  return {find("pressure p press", "the pressure"),
          find(has_z ? "z zfactor deviation" : "bg b fvf volume", "Z or the volume factor"),
          find("viscosity visc mu mug ug", "the viscosity"), !has_z};
}

}  // namespace

Gas::Table gas_table_of(const Table& table, const Units& units, double temperature) {
  std::vector<FieldHeading> headings(3, FieldHeading(""));
  for (std::size_t c = 0; c < table.headings.size(); ++c)
    headings.insert(headings.begin() + std::ptrdiff_t(c), FieldHeading(table.headings[c].text));
  const GasColumns columns = gas_columns(table, headings);
  const auto [factor, offset] =
      conversion_of(table, headings[columns.pressure], FieldUnit::Kind::pressure, units, true);
  const auto size_of = [&](const FieldHeading& own, FieldUnit::Kind kind, double usual) {
    if (!own.unit_text.empty() && !own.is(kind))
      table.fail(
          0,
          fmt::format("the column \"{}\" is in \"{}\", which cannot be converted; mend the heading",
                      own.text, own.unit_text));
    return own.unit ? own.unit->size : usual;
  };
  const double of_viscosity = size_of(headings[columns.viscosity], FieldUnit::Kind::viscosity,
                                      si::kCentipoise / units.centipoise);
  const double of_volume = !columns.has_volume_factor
                               ? 1
                               : size_of(headings[columns.z], FieldUnit::Kind::volume_factor,
                                         units.cubic_metres / units_for_gas(units).cubic_metres);

  std::vector<std::array<double, 2>> z, viscosity;
  for (const TableRow& row : table.rows) {
    const double p = (factor * table.number(row, columns.pressure) + offset) * units.pascals;
    const double to_z = columns.has_volume_factor ? of_volume * p / si::kStandardPressure *
                                                        si::kStandardTemperature / temperature
                                                  : 1;
    z.push_back({p, to_z * table.number(row, columns.z)});
    viscosity.push_back({p, of_viscosity * table.number(row, columns.viscosity)});
    if (p < 0 || z.back()[1] <= 0 || viscosity.back()[1] <= 0)
      table.fail(row.line, "a value is not above zero; mend the row");
  }
  std::ranges::sort(z);
  std::ranges::sort(viscosity);
  if (z.size() < 2 ||
      std::ranges::adjacent_find(z, {}, [](const auto& own) { return own[0]; }) != z.end())
    table.fail(0, "it needs two or more rows, each with a pressure of its own");
  if (const double middle = z[z.size() / 2][1]; kUsualZ.nearest_to(middle) != middle)
    table.fail(0, fmt::format("it gives a Z of {:.3g}, which no gas has; head the column z or Bg, "
                              "with its unit, as in \"Bg (rcf/scf)\"",
                              middle));
  return {HermiteCurve::through(z), HermiteCurve::through(viscosity), table.file};
}

}  // namespace anisotet
