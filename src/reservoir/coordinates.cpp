#include "reservoir/coordinates.hpp"

#include <fmt/format.h>

#include "reservoir/tables/numbers.hpp"

namespace anisotet {
namespace {

/// With one of these, a heading is about something else than the place of a station.
constexpr std::string_view kOtherMatters =
    "rate error err uncertainty section sec closure clos dogleg dls severity build turn course "
    "time twt owt toolface correction change diff difference target plan planned thickness index";

Role role_in_plan(const Heading& heading) {
  const bool is_offset = heading.has("offset off delta local disp displacement rel relative");
  const bool is_east = heading.has("east e"), is_north = heading.has("north n");
  if (heading.has("dx ew xoff xoffset deast") || (is_east && heading.has("west w")))
    return Role::east_offset;
  if (heading.has("dy ns yoff yoffset dnorth") || (is_north && heading.has("south s")))
    return Role::north_offset;
  const bool is_alone = heading.words.size() == 1;
  if (heading.has("x easting eastings east xcoord xcoordinate xutm utmx utme xpos") ||
      (is_east && (is_alone || heading.has("utm"))))
    return is_offset ? Role::east_offset : Role::x;
  if (heading.has("y northing northings north ycoord ycoordinate yutm utmy utmn ypos") ||
      (is_north && (is_alone || heading.has("utm"))))
    return is_offset ? Role::north_offset : Role::y;
  return Role::none;
}

/// The lower the better, among columns of one role.
int rank_in_role(const Heading& heading) {
  if (heading.has("grid gn map x y z md")) return 0;
  if (heading.has("magnetic mag")) return 3;
  return heading.has("easting northing measured true tn") ? 1 : 2;
}

bool is_in_plan(Role role) {
  return role == Role::x || role == Role::y || role == Role::east_offset ||
         role == Role::north_offset;
}

/// From a title such as "Units: feet", "Z_units: meters" or "DX DY ARE GIVEN IN ft-UNITS". One that
/// names the direction beats one that names none.
std::optional<double> unit_in_titles(const Table& table, bool in_plan) {
  std::optional<double> general;
  for (const std::string& title : table.titles) {
    const std::vector<std::string> words = words_of(title);
    const bool of_plan = any_among(words, "x y xy dx coordinate coordinates horizontal map"),
               of_depth = any_among(words, "z depth depths md tvd vertical elevation");
    std::vector<double> sizes;
    bool is_about_units = any_among(words, "unit units");
    for (std::size_t k = 0; k < words.size(); ++k) {
      const auto unit = find_unit(words[k]);
      if (!unit || unit->quantity != Quantity::length || words[k] == "f") continue;
      sizes.push_back(unit->size);
      is_about_units |= k > 0 && words[k - 1] == "in";
    }
    if (!is_about_units || sizes.empty() || std::ranges::min(sizes) != std::ranges::max(sizes))
      continue;
    if (in_plan ? of_plan : of_depth) return sizes[0];
    if (!of_plan && !of_depth) general = sizes[0];
  }
  return general;
}

}  // namespace

Role role_of(const Heading& heading) {
  if (heading.has(kOtherMatters)) return Role::none;
  if (heading.has("azi az azim azm azimuth hazi azig bearing direction")) return Role::azimuth;
  if (heading.has("inc incl incli inclin inclination devi dev deviation drift") &&
      !heading.has("x y"))
    return Role::inclination;
  if (heading.has("dip")) return Role::dip;
  if (heading.has("hole") && heading.has("angle")) return Role::inclination;
  if (const Role role = role_in_plan(heading); role != Role::none) return role;
  if (heading.has("delta")) return Role::none;
  if (heading.has("md mdrkb mdkb mdrt mdbrt mdmsl mdepth measured meas measureddepth ahd"))
    return Role::measured_depth;
  if (heading.has("elevation elev altitude height"))
    return heading.has("kb rkb rt df gl ground datum") ? Role::none : Role::z;
  const bool is_vertical =
      heading.has("tvd tvdrkb tvdkb tvdrt tvdbrt verticaldepth trueverticaldepth") ||
      (heading.has("depth") && heading.has("vertical vert"));
  const bool is_depth = heading.has("depth dept depths down");
  if (heading.has("tvdss sstvd tvdmsl subsea tvdsubsea") ||
      ((is_vertical || is_depth) && heading.has("ss msl sea bsl z")))
    return Role::subsea_depth;
  if (is_vertical) return Role::vertical_depth;
  if (is_depth) return Role::depth;
  return heading.has("z zcoord zcoordinate zvalue zpos") ? Role::z : Role::none;
}

Table parse_coordinate_table(std::string_view text, std::string_view file) {
  return parse_table(text, file, [](const Heading& h) { return role_of(h) != Role::none; });
}

std::optional<std::size_t> find_column(const Table& table, Role role) {
  if (table.headings.empty()) {
    const CsvCells& cells = table.rows[0].cells;
    const auto is_number = [](const std::string& cell) { return Readings(cell).is_number(); };
    const std::size_t first = cells.size() > 3 && !is_number(cells[0]) && !says_no_value(cells[0]);
    if (std::ranges::count_if(cells, is_number) > 3) return {};
    if (role == Role::x || role == Role::y) return first + (role == Role::y);
    return role == Role::z ? std::optional(first + 2) : std::nullopt;
  }
  std::vector<std::size_t> found;
  for (std::size_t column = 0; column < table.headings.size(); ++column) {
    if (role_of(table.headings[column]) == role) found.push_back(column);
  }
  if (found.empty()) return {};
  std::ranges::stable_sort(found, {}, [&](auto c) { return rank_in_role(table.headings[c]); });
  if (found.size() == 1) return found[0];
  const Heading &first = table.headings[found[0]], &second = table.headings[found[1]];
  // The same in two units is no doubt.
  if (rank_in_role(first) < rank_in_role(second) ||
      (first.words == second.words && first.unit != second.unit))
    return found[0];
  table.fail(0,
             fmt::format("the columns {} and {}, \"{}\" and \"{}\", seem to hold the same; rename "
                         "the one that is not meant",
                         found[0] + 1, found[1] + 1, first.text, second.text));
}

std::vector<double> length_factors(Table& table, const std::vector<std::size_t>& columns,
                                   const Units& units) {
  std::vector<double> factors;
  std::vector<std::size_t> without_unit;
  for (const std::size_t column : columns) {
    std::optional<double> size = table.unit_of(column, Quantity::length);
    const bool in_plan =
        table.headings.empty() ? factors.size() < 2 : is_in_plan(role_of(table.headings[column]));
    if (!size) size = unit_in_titles(table, in_plan);
    if (!size) without_unit.push_back(column + 1);
    // A case in feet has the feet of its maps.
    const double factor = size.value_or(units.metres) / units.metres;
    factors.push_back(std::abs(factor - 1) < 1e-5 ? 1 : factor);
  }
  if (!without_unit.empty() && std::ranges::count(factors, 1.0) < std::ssize(factors)) {
    table.warn(0,
               fmt::format("some lengths are converted to {0}, but the columns {1} name no unit, "
                           "and are taken to be in {0}; put the unit in each heading",
                           units.length, fmt::join(without_unit, ", ")));
  }
  return factors;
}

std::optional<PlaceColumns> find_place_columns(const Table& table, const FileMeaning& meaning) {
  PlaceColumns place;
  auto x = find_column(table, Role::x), y = find_column(table, Role::y);
  if (!x || !y) {
    x = find_column(table, Role::east_offset);
    y = find_column(table, Role::north_offset);
    place.has_offsets = true;
  }
  if (!x || !y) return {};
  for (const Role role : {Role::z, Role::subsea_depth, Role::vertical_depth, Role::depth}) {
    // Beside angles, a bare depth is the measured one.
    if (role == Role::depth && find_column(table, Role::azimuth)) break;
    const auto z = find_column(table, role);
    if (!z) continue;
    place.columns = {*x, *y, *z};
    place.vertical = role;
    place.factors[2] = meaning.depths.value_or(role != Role::z) ? -1 : 1;
    return place;
  }
  return {};
}

}  // namespace anisotet
