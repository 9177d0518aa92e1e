#include "reservoir/horizons/height_points.hpp"

#include <fmt/core.h>

#include "discrete/system.hpp"
#include "reservoir/horizons/map_formats.hpp"
#include "reservoir/horizons/plan_search.hpp"
#include "reservoir/tables/numbers.hpp"

namespace anisotet {
namespace {

/// Of either sign, since a change from depths to heights turns the null value too.
bool may_be_null(double value) { return is_usual_null(value) || is_usual_null(-value); }

/// Some programs write zero for no height. That shows where all else is far from zero.
void blank_zeros(std::vector<Vec3>& points) {
  constexpr double kFarFromZero = 100;
  ValueRange range;
  for (const Vec3& p : points) {
    if (p.z != 0 && !std::isnan(p.z)) range.note(p.z);
  }
  const double distance = std::max(range.lowest, -range.highest);
  if (std::isinf(distance) || distance < std::max(kFarFromZero, range.highest - range.lowest))
    return;
  for (Vec3& p : points) p.z = p.z == 0 ? NAN : p.z;
}

/// A horizon may pass through -999.25 too, but then its neighbours are near that.
void blank_nulls(HeightPoints& given) {
  constexpr std::size_t kNeighbours = 8;
  std::vector<Vec3> sure;
  ValueRange all;
  for (const Vec3& p : given.points) {
    if (std::isnan(p.z) || may_be_null(p.z)) continue;
    sure.push_back(p);
    all.note(p.z);
  }
  const auto reaches = [](const ValueRange& range, double z) {
    return std::abs(z - (range.lowest + range.highest) / 2) <= 1.5 * (range.highest - range.lowest);
  };
  std::optional<PlanSearch> search;
  bool has_warned = false;
  for (std::size_t k = 0; k < given.points.size(); ++k) {
    Vec3& p = given.points[k];
    if (!may_be_null(p.z)) continue;
    ValueRange near;
    if (!sure.empty() && reaches(all, p.z)) {
      if (!search) search.emplace(sure);
      for (const auto& [distance, i] : search->nearest(p, kNeighbours)) near.note(sure[i].z);
    }
    if (sure.empty() ? std::abs(p.z) > 1e4 : !reaches(near, p.z)) {
      p.z = NAN;
    } else if (!std::exchange(has_warned, true)) {
      given.source.warn(given.lines[k],
                        fmt::format("{} often stands for no value, but fits the points around it, "
                                    "and is read as it is; write NaN for a gap",
                                    p.z));
    }
  }
}

void require_one_horizon(const Table& table) {
  for (std::size_t column = 0; column < table.headings.size(); ++column) {
    const Heading& heading = table.headings[column];
    if (!heading.has("horizon surface") || role_of(heading) != Role::none) continue;
    for (const TableRow& row : table.rows) {
      if (row.cell(column) == table.rows[0].cell(column)) continue;
      table.fail(row.line, "another horizon begins here; give each a file of its own");
    }
  }
}

/// Returns the factors of its columns.
std::array<double, 3> read_height_table(std::string_view text, const FileMeaning& meaning,
                                        HeightPoints& given) {
  Table& table = given.source = parse_coordinate_table(text, given.source.file);
  const std::optional<PlaceColumns> place = find_place_columns(table, meaning);
  if (!place) {
    table.fail(0,
               "its columns are not known; head them x, y, z, or export a ZMAP+, EarthVision or "
               "Irap classic grid");
  }
  if (!table.interruptions.empty()) {
    table.fail(table.interruptions[0],
               "this is no row; start it with #, or put another horizon in a file of its own");
  }
  require_one_horizon(table);
  const auto [x, y, z] = place->columns;
  for (const TableRow& row : std::exchange(table.rows, {})) {
    given.points.push_back(
        {table.number(row, x), table.number(row, y), table.value(row, z).value_or(NAN)});
    given.lines.push_back(row.line);
  }
  const std::vector<double> factors = length_factors(table, {x, y, z}, meaning.units);
  return {factors[0], factors[1], factors[2] * place->factors[2]};
}

}  // namespace

HeightPoints parse_heights(std::string_view text, std::string_view file,
                           const FileMeaning& meaning) {
  HeightPoints given{{std::string(file)}};
  std::array<double, 3> factors{};
  if (read_map_format(text, given)) {
    std::ranges::copy(length_factors(given.source, {0, 1, 2}, meaning.units), factors.begin());
    factors[2] *= meaning.depths.value_or(false) ? -1 : 1;
  } else {
    factors = read_height_table(text, meaning, given);
  }
  blank_nulls(given);
  blank_zeros(given.points);
  given.are_depths = factors[2] < 0;
  for (std::size_t k = 0; k < given.points.size(); ++k) {
    Vec3& p = given.points[k];
    p = {factors[0] * p.x, factors[1] * p.y, factors[2] * p.z};
    constexpr double kFarthest = 1e15;
    if (std::abs(p.x) < kFarthest && std::abs(p.y) < kFarthest) continue;
    given.source.fail(given.lines[k], "this point has no place; remove it");
  }
  return given;
}

void refuse_gap(const HeightPoints& given, std::size_t line, const Vec3& place) {
  given.source.fail(line, fmt::format("the horizon has no height at x = {:.9g}, y = {:.9g}, which "
                                      "the reservoir needs; fill the gap, or make the box smaller",
                                      place.x, place.y));
}

}  // namespace anisotet
