#include "reservoir/fluid/pressure_laws.hpp"

#include <algorithm>
#include <tuple>

namespace anisotet {
namespace {

/// For a steady case that has no initial pressure. Any would do.
constexpr double kUsualReference = 1e7;

bool has_one_initial_pressure(const Reservoir& reservoir) {
  return !reservoir.initial_pressure || reservoir.initial_pressure->is_constant();
}

/// The transform can take in a modulus only if all rock has it.
double common_modulus(const Reservoir& reservoir) {
  const double first = reservoir.zones.front().laws.modulus;
  const auto agrees = [&](const Zone& zone) {
    return zone.laws.modulus == first && !zone.laws.blocks;
  };
  return has_one_initial_pressure(reservoir) && std::ranges::all_of(reservoir.zones, agrees) ? first
                                                                                             : 0;
}

/// u itself, for the laws to be combined from.
Coefficient<double> the_unknown(const PseudoPressure& pressures) {
  return {
      {{},
       [](const Points& points, std::span<double> u) { std::ranges::copy(points.u, u.begin()); }},
      {.in_space = pressures.datum.has_value(), .in_u = true}};
}

Coefficient<double> local_initial_pressure(const Reservoir& reservoir) {
  if (!has_one_initial_pressure(reservoir)) return reservoir.initial_pressure.value_or(0);
  const PseudoPressure& pressures = *reservoir.pressures;
  if (!pressures.datum) return pressures.reference;
  return [own = reservoir.pressures, u = pressures.unknown(*pressures.datum, pressures.reference)](
             const Vec3& p) { return own->at(p.z, u).pressure; };
}

Coefficient<double> mobility_with(const Reservoir& reservoir, double modulus) {
  const PseudoPressure& pressures = *reservoir.pressures;
  if (modulus == pressures.modulus && !(pressures.is_gas && pressures.datum)) return 1;
  const auto factor = [own = reservoir.pressures, modulus](const Vec3& p, double u,
                                                           double initial) {
    const PseudoPressure::State state = own->at(p.z, u);
    return own->mobility(state.pressure) * stress_factor(modulus, state.pressure - initial) *
           state.slope;
  };
  return combined(factor, the_unknown(pressures), local_initial_pressure(reservoir));
}

/// The storage and the content.
std::pair<Coefficient<double>, Coefficient<double>> stored_in(
    const Reservoir& reservoir, const Pores& pores, const std::optional<Sorption>& sorption) {
  const PseudoPressure& pressures = *reservoir.pressures;
  if (!reservoir.is_in_time || !pressures.is_transformed() ||
      (pores.storage.is_zero() && !sorption))
    return {pores.storage, {}};
  const auto make = [&](bool wants_slope) {
    const auto held = [own = reservoir.pressures, sorption, wants_slope,
                       of_gas = pressures.expansion(pressures.reference).slope](
                          const Vec3& place, double u, double volume, double storage,
                          double initial) {
      const auto [p, by_u] = own->at(place.z, u);
      if (!own->is_gas) return storage * (wants_slope ? by_u : p);
      const double of_rock = storage - volume * of_gas, room = volume + of_rock * (p - initial);
      const HermiteCurve::Knot gas = own->expansion(p);
      const auto [most, half_at] = sorption.value_or(Sorption{0, 1});
      const double sum = std::max(p, 0.0) + half_at;
      if (!wants_slope) return room * gas.value + most * p / sum;
      return (room * gas.slope + of_rock * gas.value + most * half_at / (sum * sum)) * by_u;
    };
    return combined(held, the_unknown(pressures), pores.volume, pores.storage,
                    local_initial_pressure(reservoir));
  };
  return {make(true), make(false)};
}

void convert_pressures(const PseudoPressure& pressures, Schedule& schedule) {
  const auto convert = [&](std::optional<double>& value) {
    if (value) value = pressures.unknown(pressures.datum.value_or(0), *value);
  };
  convert(schedule.own_initial);
  for (Control& control : schedule.controls) {
    for (std::optional<double>* value : {&control.value, &control.lowest, &control.highest})
      convert(*value);
  }
}

}  // namespace

void fill_with_fluid(Reservoir& reservoir) {
  Units& units = reservoir.units;
  const Vec3 middle = reservoir.turn.place(reservoir.box.centre());
  const double reference = reservoir.initial_pressure ? (*reservoir.initial_pressure)(middle)
                                                      : kUsualReference / units.pascals;
  reservoir.pressures = std::make_shared<PseudoPressure>(
      reservoir.fluid, units, reference, common_modulus(reservoir), reservoir.datum);
  double to_surface = 1 / reservoir.fluid.volume_factor;
  if (const std::optional<Gas>& gas = reservoir.fluid.gas) {
    reservoir.viscosity =
        gas->viscosity(reference * units.pascals) / si::kCentipoise * units.centipoise;
    to_surface = gas->expansion(reference * units.pascals) * units.cubic_metres /
                 units_for_gas(units).cubic_metres;
    units = units_for_gas(units);
  }
  const double scale = reservoir.volume_scale = reservoir.symmetry * to_surface;
  const double of_gas = reservoir.pressures->expansion(reference).slope;
  const auto fill = [&](Coefficient<double>& pores, Coefficient<double>& storage) {
    if (scale == 1 && of_gas == 0) return;
    pores = times(scale, pores);
    storage = combined(
        [=](const Vec3&, double own, double volume) { return scale * own + of_gas * volume; },
        storage, pores);
  };
  for (Zone& zone : reservoir.zones) {
    fill(zone.pores, zone.storage);
    if (zone.laws.blocks) fill(zone.laws.blocks->pores, zone.laws.blocks->storage);
    if (zone.laws.sorption) zone.laws.sorption->volume *= reservoir.symmetry;
  }
  for (Fracture& fracture : reservoir.fractures) {
    fracture.pores *= scale;
    if (fracture.storage) fracture.storage = scale * *fracture.storage + of_gas * fracture.pores;
  }
  for (Well& well : reservoir.wells) {
    well.storage *= to_surface;
    convert_pressures(*reservoir.pressures, well.schedule);
  }
}

Substitution variable_of(const Reservoir& reservoir) {
  Substitution variable{.name = "pressure", .unit = std::string(reservoir.units.pressure)};
  const std::shared_ptr<const PseudoPressure>& own = reservoir.pressures;
  if (!own->is_transformed() && !own->datum) return variable;
  variable.to_shown = [own](double z, double u) { return own->at(z, u).pressure; };
  variable.to_unknown = [own](double z, double pressure) { return own->unknown(z, pressure); };
  if (own->datum) variable.heights = {reservoir.box.min.z, reservoir.box.max.z};
  variable.datum = own->datum.value_or(0);
  return variable;
}

void add_pressure_laws(const Reservoir& reservoir, const Pores& pores, const RockLaws& rock,
                       Law& law) {
  law.mobility = mobility_with(reservoir, rock.modulus);
  std::tie(law.storage, law.content) =
      stored_in(reservoir, pores, rock.blocks ? std::nullopt : rock.sorption);
  if (!rock.blocks || !reservoir.is_in_time) return;
  const DualPorosity& given = *rock.blocks;
  Blocks& blocks = law.blocks.emplace(Blocks{.are_slabs = given.are_slabs});
  std::tie(blocks.storage, blocks.content) =
      stored_in(reservoir, {given.pores, given.storage}, rock.sorption);
  blocks.exchange =
      combined([usual = reservoir.mobility() * given.permeability * given.shape_factor](
                   const Vec3&, double factor) { return usual * factor; },
               mobility_with(reservoir, 0));
}

Law law_of_wellbore(const Reservoir& reservoir) {
  const double of_gas = reservoir.pressures->expansion(reservoir.pressures->reference).slope;
  Law law;
  std::tie(law.storage, law.content) = stored_in(reservoir, {of_gas > 0 ? 1 / of_gas : 0, 1}, {});
  return law;
}

}  // namespace anisotet
