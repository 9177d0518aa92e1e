#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>

#include "model/value_range.hpp"

namespace anisotet {

/// Leads from the u that is solved for to what users give and see, where those differ. A reservoir
/// is solved for the pseudo-pressure at its datum, and shows the pressure. By default it is u
/// itself.
struct Substitution {
  /// Of the height z and a value. Each is the inverse of the other, and rises with the value.
  std::function<double(double, double)> to_shown{}, to_unknown{};
  ValueRange heights{0, 0};  ///< Of the domain, if it depends on them.
  double datum = 0;          ///< The height at which the values of wells are shown.
  std::string name = "u", unit{};

  explicit operator bool() const { return bool(to_shown); }
  double shown(double z, double u) const { return to_shown ? to_shown(z, u) : u; }
  double unknown(double z, double value) const { return to_unknown ? to_unknown(z, value) : value; }

  double at_datum(double u) const { return shown(datum, u); }
  bool has_heights() const { return heights.lowest < heights.highest; }

  /// The most that what is shown may be off, for such an error of u.
  double shown_error(double u, double error) const {
    if (!to_shown || !std::isfinite(error)) return error;
    double most = 0;
    for (const double z : {heights.lowest, heights.highest})
      most = std::max({most, shown(z, u) - shown(z, u - error), shown(z, u + error) - shown(z, u)});
    return most;
  }

  /// The least and the most that this u shows as anywhere.
  double least_shown(double u) const { return shown(heights.highest, u); }
  double most_shown(double u) const { return shown(heights.lowest, u); }
};

}  // namespace anisotet
