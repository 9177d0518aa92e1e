#pragma once

#include <optional>
#include <string>
#include <vector>

namespace anisotet {

/// The words after `anisotet mmg3d`, or after the name of a link that is called as Mmg is.
std::optional<std::vector<std::string>> words_for_mmg(int count, const char* const* words);

/// Returns the exit status. Throws where Mmg would end with its strong failure.
int run_mmg_command(const std::vector<std::string>& words);

inline constexpr int kMmgStrongFailure = 2;

}  // namespace anisotet
