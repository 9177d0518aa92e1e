#pragma once

#include <string>
#include <vector>

#include "core/vec3.hpp"
#include "io/draft.hpp"
#include "io/gmsh/step_names.hpp"

namespace anisotet {

/// A solid or a face of a model in Gmsh.
struct ModelPart {
  int number = 0;
  double size = 0;  ///< Its volume or area.
  Vec3 centre;
  Bounds3 box;
  std::vector<ModelPart> faces{};  ///< Ascending.
};

/// Lines of a script that list the present solids in a file beside it.
std::string listing_script(std::string_view file);
std::vector<ModelPart> read_listing(const std::string& text);

/// Makes groups of the names. Joining the solids has renumbered and divided some faces, so they are
/// found again by their sizes and places. Names that cannot be placed get a warning.
void add_named_groups(const std::vector<SolidNames>& names, const std::vector<ModelPart>& as_read,
                      const std::vector<ModelPart>& as_meshed, Draft& draft);

}  // namespace anisotet
