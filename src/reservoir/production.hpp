#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "discrete/solve.hpp"
#include "estimate/goals.hpp"
#include "model/control.hpp"
#include "model/well_path.hpp"
#include "reservoir/fluid/gas.hpp"
#include "reservoir/units.hpp"

namespace anisotet {

using Outlets = std::map<std::string, Outlet>;

/// Where a reservoir's wells take their flow.
struct Completions {
  struct Connection {
    std::string name;
    Outlet outlet;
    std::optional<double> pressure{};  ///< Of a well that has it fixed, as a value of u.
    WellPath path{};
    Schedule schedule{};
    std::vector<Vec3> outline{};  ///< Of a fracture.
  };
  Units units;
  std::vector<Connection> wells;      ///< In the order of Surface::well.
  std::vector<Connection> fractures;  ///< Their mouths, on all wells.
  Bounds3 box{};                      ///< Around its mesh.
  std::optional<Gas> gas{};
  double pore_volume = 0;  ///< Of the rock, as a volume at the surface.
};

/// What enters a well between two distances along it, from the rock and from fractures.
struct InflowInterval {
  double from = 0, to = 0;
  Vec3 middle;
  double rate = 0;
};

/// What a reservoir's wells produce, in its units. Injection is negative.
struct Production {
  struct WellFigures {
    std::string name;
    double rate = 0, pressure = 0;
    /// The rate by the drawdown from `reference_pressure`; nothing if there is no drawdown.
    std::optional<double> productivity_index;
    bool has_fixed_rate = false;
    std::vector<InflowInterval> inflow{};
    double crossflow = 0;  ///< What it takes from one part of the rock and gives to another.
  };
  Units units;
  double average_pressure = 0;  ///< By volume.
  /// The pressure on the outer boundary if that is one constant, and otherwise the average.
  double reference_pressure = 0;
  std::vector<WellFigures> wells;
  std::vector<std::pair<std::string, double>> fracture_rates;  ///< What each gives to the wells.
};

/// By the well's name, the rates of its intervals, where the estimate has found them already.
using KnownInflows = std::map<std::string, std::vector<double>>;

Production measure_production(const Completions& completions, const Mesh& mesh,
                              const Problem& problem, const Solution& solution,
                              const KnownInflows& known = {});

/// Nothing unless a gas has had pressures at which its properties are not known.
std::optional<std::string> gas_range_warning(const Completions& completions,
                                             const ValueRange& pressures);

/// One for each well whose fixed rate needs a pressure below zero, or else one if sinks do.
std::vector<std::string> negative_pressure_warnings(const Production& production,
                                                    const Problem& problem,
                                                    const Solution& solution);

}  // namespace anisotet
