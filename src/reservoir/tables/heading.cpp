#include "reservoir/tables/heading.hpp"

#include <array>
#include <numbers>

#include "io/text.hpp"
#include "reservoir/units.hpp"

namespace anisotet {
namespace {

struct UnitNames {
  std::string_view names;
  TableUnit unit;
};

constexpr std::array<UnitNames, 11> kTableUnits{{
    {"m meter meters metre metres mtr", {Quantity::length, 1}},
    {"ft f feet foot", {Quantity::length, si::kFoot}},
    {"usft ftus", {Quantity::length, 1200.0 / 3937}},
    {"yd yds yard yards", {Quantity::length, 3 * si::kFoot}},
    {"km", {Quantity::length, 1e3}},
    {"cm", {Quantity::length, 1e-2}},
    {"mm", {Quantity::length, 1e-3}},
    {"deg degs dega degree degrees", {Quantity::angle, 1}},
    {"rad radian radians", {Quantity::angle, 180 / std::numbers::pi}},
    {"gon gons grads", {Quantity::angle, 0.9}},
    {"ms msec", {Quantity::time, 1e-3}},
}};

/// They say what is measured, or from where. They may stand in brackets, or be joined to a unit.
constexpr std::string_view kQualifiers =
    "md tvd tvdss tvdmsl depth elevation x y z inc incl azi azim kb rkb rt brt df gl msl amsl asl "
    "bsl ss subsea sub sea level below above from grid true tn gn magnetic utm local map east "
    "north up down positive negative in of us survey unknown";

void add_word(const std::string& word, bool in_brackets, Heading& heading) {
  if (find_unit(word) && (in_brackets || !heading.words.empty())) {
    heading.unit = word;
    return;
  }
  for (std::size_t at = 1; at < word.size() && !is_word_of(word, kQualifiers); ++at) {
    std::string name = word.substr(0, at), unit = word.substr(at);
    if (is_word_of(name, "m ft")) std::swap(name, unit);
    if (!is_word_of(unit, "m ft usft deg rad") || !is_word_of(name, kQualifiers)) continue;
    heading.words.push_back(name);
    heading.unit = unit;
    return;
  }
  if (!in_brackets || is_word_of(word, kQualifiers)) {
    heading.words.push_back(word);
  } else if (heading.unit.empty()) {
    heading.unit = word;
  }
}

}  // namespace

std::optional<TableUnit> find_unit(std::string_view name) {
  for (const auto& [names, unit] : kTableUnits) {
    if (is_word_of(name, names)) return unit;
  }
  return {};
}

Heading::Heading(std::string_view given) : text(stripped(given, " \t#%")) {
  bool in_brackets = false;
  for (const std::string_view part : split_at(given, "()[]")) {
    if (in_brackets && part.find('/') != part.npos && !any_among(words_of(part), "n e")) {
      unit = lower_case(stripped(part));
    } else if (in_brackets && stripped(part) == "'") {
      unit = "ft";
    } else {
      for (const std::string& word : words_of(part)) add_word(word, in_brackets, *this);
    }
    in_brackets = !in_brackets;
  }
  if (is_word_of(unit, "ft feet foot") && has("us")) unit = "usft";
}

}  // namespace anisotet
