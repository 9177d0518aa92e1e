#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "anisotet/error.hpp"
#include "formula/formula.hpp"

namespace anisotet {

/// The names that every formula knows: coordinates, numbers, functions and logical words.
const std::vector<std::string_view>& formula_words();

/// A fault in a formula's text. It says the cause and the cure, but not where the text stands.
class SyntaxError : public InputError {
 public:
  using InputError::InputError;
};

/// Gives what any other name stands for, or throws.
using NameLookup = std::function<Formula(const std::string& name)>;

/// Throws SyntaxError.
Formula parse_formula(std::string_view text, const NameLookup& lookup, const Lookups& tables = {});

}  // namespace anisotet
