#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "casefile/entry.hpp"
#include "formula/lookup.hpp"

namespace anisotet {

/// Those of a [tables] table, which may be missing. It adds what it has read of each file.
Lookups read_tables(const Entry& tables, const std::filesystem::path& folder,
                    std::vector<std::string>& files_read, std::vector<std::string>& warnings);

}  // namespace anisotet
