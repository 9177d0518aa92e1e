#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace anisotet {

/// The unit of a column of production data, of a gauge or of a fluid's properties.
struct FieldUnit {
  enum class Kind { time, volume, rate, pressure, viscosity, volume_factor };
  enum class Phase { any, liquid, gas };

  Kind kind;
  double size;        ///< In SI units.
  double offset = 0;  ///< Of a gauge pressure.
  Phase phase = Phase::any;
};

std::optional<FieldUnit> find_field_unit(std::string_view name);

/// A heading such as "Oil rate (m3/d)" or "BHP_psia", taken apart.
struct FieldHeading {
  explicit FieldHeading(std::string_view given);

  std::string text, name;  ///< The second is without the unit, and in small letters.
  std::string unit_text;   ///< Whatever stands in brackets counts as one.
  std::optional<FieldUnit> unit;

  bool has(std::string_view words) const;
  bool is(FieldUnit::Kind kind) const { return unit && unit->kind == kind; }
};

}  // namespace anisotet
