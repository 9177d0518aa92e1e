#include "grids/grid_keywords.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "anisotet/error.hpp"
#include "core/memory.hpp"
#include "core/vec3.hpp"
#include "grids/deck_words.hpp"
#include "io/input.hpp"
#include "io/scanner.hpp"
#include "io/text.hpp"

namespace anisotet {
namespace {

/// Makes the pillars and corners of a grid that is given by the sizes of its cells.
class BlockCentred {
 public:
  BlockCentred(GridKeywords& keywords, const CornerGrid& grid) : keywords_(keywords), grid_(grid) {}

  void give_corners() {
    const std::vector<double> x = nodes_along(0), y = nodes_along(1);
    std::vector<double>& coord = keywords_.arrays["COORD"];
    for (const double at_y : y) {
      for (const double at_x : x) coord.insert(coord.end(), {at_x, at_y, 0, at_x, at_y, 1});
    }
    const std::vector<double> thickness = of_cells("DZ", 2);
    std::vector<double> tops = keywords_.arrays["TOPS"], bases(grid_.size());
    tops.resize(grid_.size(), std::nan(""));
    const std::size_t layer = grid_.size() / grid_.counts[2];
    for (std::size_t c = 0; c < tops.size(); ++c) {
      if (std::isnan(tops[c])) tops[c] = c < layer ? 0 : bases[c - layer];
      bases[c] = tops[c] + thickness[c];
    }
    std::vector<double>& zcorn = keywords_.arrays["ZCORN"] = std::vector<double>(8 * grid_.size());
    bool has_steps = false;
    for (std::size_t c = 0; c < tops.size(); ++c) {
      for (int corner = 0; corner < 8; ++corner) {
        const std::vector<double>& depths = corner < 4 ? tops : bases;
        const double mean = mean_around(depths, grid_.all()[c], corner);
        zcorn[grid_.height_of(grid_.all()[c], corner)] = mean;
        has_steps |= std::abs(mean - depths[c]) > 1e-3 * thickness[c];
      }
    }
    if (has_steps)
      keywords_.warnings.push_back(keywords_.name +
                                   ": TOPS and DZ put neighbouring cells at different depths, so "
                                   "each corner gets the mean depth of the cells around it");
  }

 private:
  /// From the keyword or its V form. A layer without values has those of the one above.
  std::vector<double> of_cells(const std::string& keyword, int axis) const {
    const auto along = keywords_.arrays.find(keyword + "V");
    std::vector<double> sizes = keywords_.arrays[keyword];
    sizes.resize(grid_.size(), std::nan(""));
    const std::size_t layer = grid_.size() / grid_.counts[2];
    for (std::size_t c = 0; c < sizes.size(); ++c) {
      if (along != keywords_.arrays.end()) sizes[c] = along->second[grid_.all()[c][axis]];
      if (std::isnan(sizes[c]) && c >= layer) sizes[c] = sizes[c - layer];
      if (sizes[c] > 0 || (axis == 2 && sizes[c] == 0)) continue;
      throw InputError(fmt::format(
          "{}: the cell {} has no {} above zero; give COORD and ZCORN, or DX, DY, DZ and TOPS",
          keywords_.name, describe_cell(grid_.all()[c]), keyword));
    }
    return sizes;
  }

  std::vector<double> nodes_along(int axis) const {
    const std::string keyword = axis == 0 ? "DX" : "DY";
    const std::vector<double> sizes = of_cells(keyword, axis);
    std::vector<double> nodes(grid_.counts[axis] + 1);
    for (std::size_t c = 0; c < sizes.size(); ++c) {
      const CellPlace at = grid_.all()[c];
      double& size = nodes[at[axis] + 1];
      if (size == 0) size = sizes[c];
      if (std::abs(sizes[c] - size) <= 1e-6 * size) continue;
      throw InputError(
          fmt::format("{}: {} of the cell {} differs from that of the cells beside it, so they do "
                      "not fit together; give COORD and ZCORN",
                      keywords_.name, keyword, describe_cell(at)));
    }
    std::partial_sum(nodes.begin(), nodes.end(), nodes.begin());
    return nodes;
  }

  double mean_around(const std::vector<double>& depths, const CellPlace& at, int corner) const {
    std::array<double, 4> around{};
    for (int k = 0; k < 4; ++k) {
      const int i = at[0] + (corner & 1) - (k & 1), j = at[1] + (corner >> 1 & 1) - k / 2;
      around[k] = depths[grid_.cell(
          {std::clamp(i, 0, grid_.counts[0] - 1), std::clamp(j, 0, grid_.counts[1] - 1), at[2]})];
    }
    return ((around[0] + around[1]) + (around[2] + around[3])) / 4;
  }

  GridKeywords& keywords_;
  const CornerGrid& grid_;
};

/// MAPAXES has a point on the grid's y axis, its origin, and a point on its x axis.
void put_on_map(const std::vector<double>& axes, double scale, CornerGrid& grid) {
  const Vec3 origin{axes[2], axes[3], 0}, x = Vec3{axes[4], axes[5], 0} - origin,
                                          y = Vec3{axes[0], axes[1], 0} - origin;
  if (!(norm(cross(x, y)) > 0)) {
    grid.warnings.push_back(grid.name + ": MAPAXES gives no two directions, and is left out");
    return;
  }
  for (auto& pillar : grid.pillars) {
    for (Vec3& p : pillar)
      p = scale * origin + p.x * normalized(x) + p.y * normalized(y) + Vec3{0, 0, p.z};
  }
}

void require_sound_values(const CornerGrid& grid) {
  for (const auto& [keyword, values] : grid.properties) {
    for (std::size_t c = 0; c < values.size(); ++c) {
      if (!grid.is_active[c] ||
          !(values[c] < 0 || std::isinf(values[c]) || (keyword == "PORO" && values[c] > 1)))
        continue;
      throw InputError(
          fmt::format("{}: {} is {:g} in the cell {}; give {}, or make the cell inactive",
                      grid.name, keyword, values[c], describe_cell(grid.all()[c]),
                      keyword == "PORO" ? "a share from 0 to 1" : "zero or more"));
    }
  }
}

}  // namespace

std::optional<std::string> GridKeywords::set_counts(const std::array<double, 3>& given) {
  constexpr double kMostCells = 2.5e8, kBytesPerCell = 200;
  const auto is_count = [](double own) { return own >= 1 && own == std::floor(own); };
  const double cells = given[0] * given[1] * given[2];
  if (!std::ranges::all_of(given, is_count) || cells > kMostCells ||
      cells > most_that_fit(kBytesPerCell))
    return fmt::format(
        "{:g} x {:g} x {:g} cells are not a grid that fits the memory; mend the counts", given[0],
        given[1], given[2]);
  const CellPlace wanted{int(given[0]), int(given[1]), int(given[2])};
  if (counts[0] > 0 && counts != wanted)
    return "it differs from the size that was given before; keep one of the two";
  counts = wanted;
  return {};
}

std::optional<std::string> GridKeywords::set_unit(std::string_view keyword, std::string_view unit) {
  const std::string word = upper_case(unit);
  std::optional<double>& own = keyword == "MAPUNITS" ? metres_of_map : metres;
  if (word.starts_with("MET") || word == "M") {
    own = 1;
  } else if (word == "FEET" || word == "FIELD" || word == "FT") {
    own = 0.3048;
  } else if (word == "CM" || word == "LAB") {
    own = 0.01;
  } else if (!word.empty()) {
    return fmt::format("the unit \"{}\" is not known; give METRES, FEET or CM", excerpt(unit));
  }
  return {};
}

CornerGrid to_corner_grid(GridKeywords keywords, double metres) {
  auto& arrays = keywords.arrays;
  CornerGrid grid;
  grid.name = keywords.name;
  grid.counts = keywords.counts;
  if (grid.size() == 0)
    throw InputError(grid.name +
                     ": it has no SPECGRID or DIMENS; give a file with the grid's geometry");
  if (arrays.contains("COORD") != arrays.contains("ZCORN"))
    throw InputError(grid.name + ": it has only one of COORD and ZCORN; give both");
  if (!arrays.contains("COORD")) BlockCentred(keywords, grid).give_corners();
  grid.warnings = std::move(keywords.warnings);

  const double scale = keywords.metres.value_or(metres) / metres;
  const std::vector<double>& coord = arrays["COORD"];
  grid.heights = std::move(arrays["ZCORN"]);
  const auto is_sound = [](double own) { return std::abs(own) < 1e30; };
  if (!std::ranges::all_of(coord, is_sound) || !std::ranges::all_of(grid.heights, is_sound))
    throw InputError(grid.name + ": COORD or ZCORN lacks a value; give all of them");
  for (double& height : grid.heights) height *= -scale;
  for (std::size_t n = 0; n < coord.size(); n += 6) {
    grid.pillars.push_back({scale * Vec3{coord[n], coord[n + 1], -coord[n + 2]},
                            scale * Vec3{coord[n + 3], coord[n + 4], -coord[n + 5]}});
  }
  if (arrays.contains("MAPAXES") && !keywords.is_on_map)
    put_on_map(arrays["MAPAXES"], keywords.metres_of_map.value_or(scale * metres) / metres, grid);
  grid.pinch = scale * keywords.pinch;

  std::vector<double>& actnum = arrays["ACTNUM"];
  actnum.resize(grid.size(), 1);
  for (const double flag : actnum) grid.is_active.push_back(flag != 0 ? 1 : 0);
  for (const std::string_view keyword : kCellProperties) {
    if (const auto found = arrays.find(keyword); found != arrays.end())
      grid.properties.insert(arrays.extract(found));
  }
  require_sound_values(grid);
  return grid;
}

CornerGrid read_grid(const std::filesystem::path& path, double metres) {
  if (extension_of(path) != ".egrid")
    return to_corner_grid(parse_grdecl(read_text(path), path), metres);
  GridKeywords keywords;
  keywords.name = path.string();
  parse_egrid(read_bytes(path), keywords.name, keywords);
  if (const std::filesystem::path init = file_beside(path, ".init"); !init.empty())
    parse_init(read_bytes(init), init.string(), keywords);
  return to_corner_grid(std::move(keywords), metres);
}

}  // namespace anisotet
