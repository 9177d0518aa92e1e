#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "casefile/document.hpp"

/// The constants of a case that are varied.
namespace anisotet {

/// Throws InputError unless the case has this constant, and it is one number.
double value_of_constant(const Document& document, const std::string& name);
void set_constant(const std::string& name, double value, Document& document);

/// One of [fit].
struct Parameter {
  std::string name;
  double lowest, highest, start;
};

/// None if there is no [fit] table. Throws InputError.
std::vector<Parameter> read_parameters(const Document& document);

/// The case as a file in another folder. Of one with what no file can hold, only the constants.
std::string to_toml(const Document& document, const std::filesystem::path& folder);

}  // namespace anisotet
