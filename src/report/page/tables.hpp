#pragma once

#include <span>
#include <string>

#include "report/page/html.hpp"
#include "report/summary.hpp"

namespace anisotet::html {

/// Adds the main figures of several meshes as columns to a table with a row for each.
void add_figures(std::span<const Figures* const> meshes, Table& rows,
                 const std::optional<Units>& units = {});

/// Wells and fractures where there are any, the boundaries, and the mass balance.
std::string rate_tables(const Summary& summary);

/// A bar for each phase.
/// Nothing without probes, or without an estimate.
std::string probe_table(const Summary& summary);
std::string timing_bars(const Summary& summary);

/// Nothing if there is none.
std::string warning_list(const std::vector<std::string>& warnings);

}  // namespace anisotet::html
