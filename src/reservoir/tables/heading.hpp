#pragma once

#include <optional>

#include "reservoir/tables/words.hpp"

namespace anisotet {

enum class Quantity { length, angle, time };

struct TableUnit {
  Quantity quantity;
  double size;  ///< In metres, degrees or seconds.
};

/// `name` is in small letters.
std::optional<TableUnit> find_unit(std::string_view name);

/// The heading of a column, such as "Depth MD (ft)", "TVD_mSS" or "Inc [°]".
struct Heading {
  explicit Heading(std::string_view given = {});

  std::string text;
  std::vector<std::string> words;  ///< In small letters, without the unit.
  /// In small letters. Whatever stands in brackets and is not known as anything else counts as one.
  std::string unit;

  bool has(std::string_view list) const { return any_among(words, list); }
};

}  // namespace anisotet
