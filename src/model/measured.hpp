#pragma once

#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "model/goal.hpp"

namespace anisotet {

/// The parts of a well's results.
inline constexpr const char *kRatePart = "rate", *kPressurePart = "pressure",
                            *kCumulativePart = "cumulative";

/// A result, by its keys in the summary.
struct ResultName {
  std::string group, name;
  std::string part{};  ///< Only a well has one.

  std::string path() const { return group + "." + name + (part.empty() ? "" : "." + part); }
  bool is_value_of_u() const { return group == kProbeGroup || part == kPressurePart; }
  bool operator==(const ResultName&) const = default;
  bool operator<(const ResultName& other) const {
    return std::tie(group, name, part) < std::tie(other.group, other.name, other.part);
  }
};

/// Measurements of one result.
struct Measured {
  ResultName result;
  std::string origin;  ///< What a message about it begins with.
  /// Ascending. A steady case has none, and one value for each point of the result.
  std::vector<double> times{};
  std::vector<double> values{};
  std::optional<double> noise{};  ///< The standard deviation, if it is known.
  bool is_noise_relative = false;
  std::string note{};  ///< What its file has given.
  std::vector<std::string> warnings{};
};

}  // namespace anisotet
