#pragma once

#include "report/history.hpp"

/// A run in time as text for a terminal. Each ends its last line.
namespace anisotet {

/// For the last output time so far.
std::string moment_line(const History& history, bool is_first_line);
std::string history_text(const History& history);

}  // namespace anisotet
