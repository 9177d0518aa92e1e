#include "grids/grdecl_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

namespace anisotet {

std::string grdecl_array(std::string_view keyword, std::span<const double> values) {
  // Simulators read no further than this column.
  constexpr std::size_t kLongestLine = 100;
  std::string text = fmt::format("{}\n", keyword);
  std::size_t line = text.size();
  for (const double value : values) {
    text += std::isnan(value) ? " 1*" : fmt::format(" {:.12g}", value + 0.0);
    if (text.size() - line > kLongestLine) line = (text += '\n').size();
  }
  return text + " /\n\n";
}

std::string grdecl_text(const CornerGrid& grid, std::string_view unit) {
  std::vector<double> coord, zcorn;
  for (const auto& [top, base] : grid.pillars)
    coord.insert(coord.end(), {top.x, top.y, -top.z, base.x, base.y, -base.z});
  zcorn.reserve(grid.heights.size());
  for (const double height : grid.heights) zcorn.push_back(-height);
  std::string text =
      fmt::format("SPECGRID\n {} 1 F /\n\nGRIDUNIT\n {} /\n\n", fmt::join(grid.counts, " "), unit) +
      grdecl_array("COORD", coord) + grdecl_array("ZCORN", zcorn) +
      grdecl_array("ACTNUM", std::vector<double>(grid.is_active.begin(), grid.is_active.end()));
  for (const auto& [keyword, values] : grid.properties) text += grdecl_array(keyword, values);
  return text;
}

}  // namespace anisotet
