#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "casefile/entry.hpp"
#include "transient/timeline.hpp"

namespace anisotet {

/// The names that every formula knows: coordinates, numbers, functions and logical words.
const Words& formula_words();

/// Gives the formula that a constant stands for, or fails if there is no such constant.
using ConstantLookup = std::function<std::string(const std::string& name)>;

/// The text of an entry in muparser's syntax, with constants written out.
std::string translate_formula(const Entry& entry, const ConstantLookup& constant);

/// A translated formula as a function of the place, or as a constant if it has no variable.
/// With a clock, t is one.
/// Any number of threads may call it. A value that is not finite is an error about `entry`, unless
/// there is a fallback.
Coefficient<double> compile_formula(const std::string& formula, const Entry& entry,
                                    std::optional<double> fallback = {}, const Clock& clock = {});

/// Whether a translated formula has this variable.
bool mentions(std::string_view formula, std::string_view variable);

}  // namespace anisotet
