#pragma once

#include "report/summary.hpp"

namespace anisotet {

/// What `check` says of the body: its size, its parts, its regions and its tags.
std::string survey_text(const CheckSummary& summary);

}  // namespace anisotet
