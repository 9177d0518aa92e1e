#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace anisotet {

/// What a STEP file calls one solid. Names that only stand for none are left out or empty.
struct SolidNames {
  std::vector<std::string> names;  ///< Its own, and that of its part.
  std::vector<std::string> faces;  ///< In the order of its shells.
};

/// For each instance of a solid, in the order in which OpenCASCADE reads them.
std::vector<SolidNames> step_names(std::string_view text);

struct StepUnit {
  std::string_view for_gmsh, name;
};
StepUnit step_unit(std::string text);

}  // namespace anisotet
