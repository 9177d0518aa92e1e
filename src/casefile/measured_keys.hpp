#pragma once

#include <string_view>
#include <vector>

#include "casefile/case.hpp"
#include "casefile/document.hpp"
#include "casefile/scope.hpp"

namespace anisotet {

/// All results of a case that can be measured or differentiated.
std::vector<ResultName> results_of(const Case& input);

/// The one that a path such as "wells.W.pressure" means. Throws InputError.
ResultName find_result(const std::vector<ResultName>& results, std::string_view path);

/// Gives a case whose outlets and probes are known its [[measured]], unless the document has them.
void read_measured(const Document& document, const Scope& scope, Case& made);

/// Makes a timeline accurate, and its rows dense, where there are measurements.
void attend_to_measured(const std::vector<Measured>& measured, bool has_own_earliest,
                        Timeline& timeline);

}  // namespace anisotet
