#include "io/gmsh/model.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "io/gmsh/script.hpp"
#include "io/gmsh/step.hpp"
#include "io/input.hpp"
#include "io/text.hpp"
#include "mesh/near_contacts.hpp"

namespace anisotet {
namespace {

/// Each has half the sizes of the one before.
constexpr int kMostMeshingTries = 4;
constexpr std::size_t kMostContactWarnings = 5;

bool blames_facets(const InputError& error, const std::filesystem::path& path) {
  std::string text = error.what();
  if (text.starts_with(path.string())) text.erase(0, path.string().size());
  return std::ranges::any_of(
      std::array{"plc error", "facets intersect", "overlapping facets", "invalid boundary mesh",
                 "no elements in volume", "unable to recover", "could not recover"},
      [plain = lower_case(text)](const char* words) { return plain.find(words) != plain.npos; });
}

void warn_of_near_contacts(const std::filesystem::path& path, ShapedFile& shaped) {
  std::vector<NearContact> contacts = near_contacts(shaped.file.mesh);
  contacts.resize(std::min(contacts.size(), kMostContactWarnings));
  for (const auto& [regions, gap, area, place] : contacts) {
    shaped.file.warnings.push_back(fmt::format(
        "{0}: the solids {1} and {2} nearly touch, but lie {3:.2g} {4} apart over {5:.3g} {4}² "
        "near {6}, so nothing flows between them there; if it should, close the gap in the model",
        path.string(), regions[0], regions[1], gap, shaped.unit, area, describe(place)));
  }
}

ShapedFile mesh_once(const std::filesystem::path& path, const ModelMeshing& meshing) {
  const bool is_script = extension_of(path) == ".geo";
  Draft draft = is_script ? mesh_geo_file(path, meshing) : mesh_step_file(path, meshing);
  ShapedFile shaped{{}, std::move(draft.curves), std::move(draft.unit)};
  sort_edges_on_curves(shaped.curves);
  shaped.file = finish_draft(std::move(draft), path.string());
  if (!is_script) warn_of_near_contacts(path, shaped);
  return shaped;
}

}  // namespace

bool is_model(const std::filesystem::path& path) {
  const std::string extension = extension_of(path);
  return extension == ".geo" || extension == ".step" || extension == ".stp";
}

ShapedFile mesh_model(const std::filesystem::path& path, ModelMeshing meshing) {
  // Finer facets would only take longer to fail where a script's solids really cross.
  const int tries = extension_of(path) == ".geo" ? kMostMeshingTries - 1 : kMostMeshingTries;
  for (int attempt = 1;; ++attempt, meshing.size_factor /= 2) {
    try {
      return mesh_once(path, meshing);
    } catch (const InputError& error) {
      if (attempt == tries || !blames_facets(error, path)) throw;
    }
  }
}

}  // namespace anisotet
