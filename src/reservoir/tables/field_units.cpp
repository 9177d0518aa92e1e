#include "reservoir/tables/field_units.hpp"

#include <algorithm>

#include "io/text.hpp"
#include "reservoir/tables/words.hpp"
#include "reservoir/units.hpp"

namespace anisotet {
namespace {

using UnitKind = FieldUnit::Kind;
constexpr auto kOfLiquid = FieldUnit::Phase::liquid, kOfGas = FieldUnit::Phase::gas;
constexpr double kAtmosphere = 101325;

constexpr auto kFieldUnits = std::to_array<std::pair<std::string_view, FieldUnit>>({
    {"s sec secs second seconds", {UnitKind::time, 1}},
    {"min mins minute minutes", {UnitKind::time, 60}},
    {"h hr hrs hour hours", {UnitKind::time, 3600}},
    {"d day days", {UnitKind::time, si::kDay}},
    {"mo month months", {UnitKind::time, 365.25 / 12 * si::kDay}},
    {"y yr yrs year years", {UnitKind::time, 365.25 * si::kDay}},
    {"m3 sm3 scm rm3", {UnitKind::volume, 1}},
    {"ksm3 km3 kscm e3m3 103m3 1000m3 1000sm3", {UnitKind::volume, 1e3}},
    {"l litre litres liter liters", {UnitKind::volume, 1e-3}},
    {"gal", {UnitKind::volume, si::kBarrel / 42, 0, kOfLiquid}},
    {"b bbl bbls stb rb", {UnitKind::volume, si::kBarrel, 0, kOfLiquid}},
    {"mbbl mstb", {UnitKind::volume, 1e3 * si::kBarrel, 0, kOfLiquid}},
    {"ft3 cf rcf", {UnitKind::volume, si::kMscf / 1e3}},
    {"scf", {UnitKind::volume, si::kMscf / 1e3, 0, kOfGas}},
    {"mscf mcf", {UnitKind::volume, si::kMscf, 0, kOfGas}},
    {"mmscf mmcf", {UnitKind::volume, 1e3 * si::kMscf, 0, kOfGas}},
    {"bpd bopd bwpd blpd stbd", {UnitKind::rate, si::kBarrel / si::kDay, 0, kOfLiquid}},
    {"gpm", {UnitKind::rate, si::kBarrel / 42 / 60, 0, kOfLiquid}},
    {"mscfd mcfd mcfpd", {UnitKind::rate, si::kMscf / si::kDay, 0, kOfGas}},
    {"mmscfd mmcfd", {UnitKind::rate, 1e3 * si::kMscf / si::kDay, 0, kOfGas}},
    {"pa", {UnitKind::pressure, 1}},
    {"kpa kpaa", {UnitKind::pressure, 1e3}},
    {"kpag", {UnitKind::pressure, 1e3, kAtmosphere}},
    {"mpa", {UnitKind::pressure, 1e6}},
    {"bar bars bara barsa", {UnitKind::pressure, si::kBar}},
    {"barg", {UnitKind::pressure, si::kBar, kAtmosphere}},
    {"atm", {UnitKind::pressure, kAtmosphere}},
    {"psi psia", {UnitKind::pressure, si::kPsi}},
    {"psig", {UnitKind::pressure, si::kPsi, kAtmosphere}},
    {"cp mpas", {UnitKind::viscosity, si::kCentipoise}},
    {"pas", {UnitKind::viscosity, 1}},
});

}  // namespace

std::optional<FieldUnit> find_field_unit(std::string_view name) {
  std::string plain = lower_case(name);
  for (const auto& [from, to] :
       {std::pair<std::string_view, std::string_view>{"³", "3"}, {" per ", "/"}, {"·", ""}}) {
    for (std::size_t at = plain.find(from); at != plain.npos; at = plain.find(from))
      plain.replace(at, from.size(), to);
  }
  std::erase_if(plain,
                [](char c) { return std::string_view(" ^.*").find(c) != std::string_view::npos; });
  if (const std::size_t slash = plain.find('/'); slash != plain.npos) {
    const auto above = find_field_unit(plain.substr(0, slash)),
               below = find_field_unit(plain.substr(slash + 1));
    if (!above || !below || above->kind != UnitKind::volume) return {};
    if (below->kind == UnitKind::volume)
      return FieldUnit{UnitKind::volume_factor, above->size / below->size};
    if (below->kind != UnitKind::time) return {};
    return FieldUnit{UnitKind::rate, above->size / below->size, 0, above->phase};
  }
  for (const auto& [names, unit] : kFieldUnits) {
    if (is_word_of(plain, names)) return unit;
  }
  return {};
}

FieldHeading::FieldHeading(std::string_view given)
    : text(stripped(given, " \t#%")), name(lower_case(text)) {
  if (const std::size_t open = text.find_last_of("(["); open != text.npos) {
    unit_text = stripped(std::string_view(text).substr(open), "()[] -");
    name.resize(open);
  } else {
    // The longest end that is a unit. A single letter after a blank is more often part of a name.
    for (std::size_t at = name.find_first_of(" _,"); at != name.npos;
         at = name.find_first_of(" _,", at + 1)) {
      std::string end = name.substr(at + 1);
      std::ranges::replace(end, '_', '/');
      if (!find_field_unit(end) || (name[at] == ' ' && is_word_of(end, "b l y"))) continue;
      unit_text = end;
      name.resize(at);
    }
  }
  name = stripped(name, " ,_");
  unit = find_field_unit(unit_text.empty() && name.size() > 2 ? name : unit_text);
}

bool FieldHeading::has(std::string_view words) const { return any_among(words_of(name), words); }

}  // namespace anisotet
