#pragma once

#include <span>
#include <string>

#include "report/summary.hpp"

namespace anisotet::html {

/// The main figures of several meshes. `table` holds the first columns, headings included.
std::string figures_table(std::vector<std::vector<std::string>> table,
                          std::span<const Figures* const> meshes);

/// Wells and fractures where there are any, the boundaries, and the mass balance.
std::string rate_tables(const Summary& summary);

/// A bar for each phase.
std::string timing_bars(const Summary& summary);

/// Nothing if there is none.
std::string warning_list(const std::vector<std::string>& warnings);

}  // namespace anisotet::html
