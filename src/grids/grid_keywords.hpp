#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

#include "grids/corner_grid.hpp"

namespace anisotet {

/// A grid as its file gives it, in the file's units and with depths downwards.
struct GridKeywords {
  std::string name;
  CellPlace counts{};
  /// By keyword. Those of the cells are NaN where nothing has set them.
  std::map<std::string, std::vector<double>, std::less<>> arrays;
  std::optional<double> metres, metres_of_map;  ///< In a unit of length.
  bool is_on_map = false;                       ///< MAPAXES has been applied already.
  double pinch = 0;
  std::vector<std::string> warnings;

  CellBox all() const { return {{}, counts}; }
  /// Both return what is wrong, if anything is.
  std::optional<std::string> set_counts(const std::array<double, 3>& given);
  std::optional<std::string> set_unit(std::string_view keyword, std::string_view unit);
};

/// The keywords of the cells' values that become properties of the grid.
inline constexpr auto kCellProperties =
    std::to_array<std::string_view>({"PERMX", "PERMY", "PERMZ", "PORO", "NTG", "MULTX", "MULTY",
                                     "MULTZ", "MULTX-", "MULTY-", "MULTZ-"});

/// Reads a GRDECL file, or the grid of a whole deck. `path` names it, and leads to what it
/// includes.
GridKeywords parse_grdecl(std::string_view text, const std::filesystem::path& path);

/// Add what a binary EGRID file has, and then its INIT file.
void parse_egrid(std::string_view bytes, const std::string& name, GridKeywords& keywords);
void parse_init(std::string_view bytes, const std::string& name, GridKeywords& keywords);

/// `metres` is the unit of length that it is to have, and that a file with none is taken to have.
CornerGrid to_corner_grid(GridKeywords keywords, double metres);

/// Any of those files, by its extension. All of these throw InputError.
CornerGrid read_grid(const std::filesystem::path& path, double metres);

}  // namespace anisotet
