#pragma once

#include <string_view>
#include <vector>

#include "adapt/options.hpp"

namespace anisotet {

/// The words of the case file and the command line.
const std::vector<std::string_view>& metric_words();
const std::vector<std::string_view>& bounds_words();
std::string_view word_for(MetricKind metric);
std::string_view word_for(BoundsMode mode);

}  // namespace anisotet
