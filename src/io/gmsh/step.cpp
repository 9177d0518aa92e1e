#include "io/gmsh/step.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <sstream>

#include "anisotet/error.hpp"
#include "io/gmsh/step_parts.hpp"
#include "io/input.hpp"
#include "io/output.hpp"

namespace anisotet {
namespace {

/// Of the smaller solid. A larger overlap is taken to be meant, and becomes a region of its own.
constexpr double kSlightOverlap = 0.05;
/// OpenCASCADE finds volumes no more exactly.
constexpr double kVolumeRounding = 1e-7;

/// Lines that list the overlaps of the solids in a file, and take each slight one from the larger.
std::string overlap_script(const std::vector<ModelPart>& solids) {
  std::string script;
  for (const ModelPart& larger : solids) {
    for (const ModelPart& smaller : solids) {
      if (std::pair{smaller.size, larger.number} >= std::pair{larger.size, smaller.number} ||
          !larger.box.meets(smaller.box))
        continue;
      script += fmt::format(R"(both() = BooleanIntersection{{ Volume{{{0}}}; }}{{ Volume{{{1}}}; }};
shared = 0;
For i In {{0:#both() - 1}}
shared += Mass Volume{{both(i)}};
If (both(i) != {0} && both(i) != {1})
Recursive Delete {{ Volume{{both(i)}}; }}
EndIf
EndFor
If (shared > {2})
Printf("{0} {1} %.17g %g", shared, shared < {3}) >> "overlaps.txt";
If (shared < {3})
BooleanDifference{{ Volume{{{0}}}; Delete; }}{{ Volume{{{1}}}; }}
EndIf
EndIf
)",
                            larger.number, smaller.number, kVolumeRounding * smaller.size,
                            kSlightOverlap * smaller.size);
    }
  }
  return script;
}

void warn_of_overlaps(const std::string& listed, std::string_view unit, Draft& draft) {
  std::istringstream in(listed);
  in.imbue(std::locale::classic());
  double volume = 0;
  for (int larger = 0, smaller = 0, is_slight = 0;
       in >> larger >> smaller >> volume >> is_slight;) {
    draft.warnings.push_back(fmt::format(
        "the solids {} and {} overlap by {:.4g} {}³, {}", std::min(larger, smaller),
        std::max(larger, smaller), volume, unit,
        is_slight != 0 ? fmt::format("which is given to solid {}", smaller)
                       : "which is a region of its own; `anisotet check` shows the numbers"));
  }
}

double whole_size(const std::vector<ModelPart>& parts) {
  return std::accumulate(parts.begin(), parts.end(), 0.0,
                         [](double sum, const ModelPart& part) { return sum + part.size; });
}

}  // namespace

Draft mesh_step_file(const std::filesystem::path& path, const ModelMeshing& meshing) {
  const std::string bytes = read_data_file(path);
  const StepUnit unit = step_unit(bytes);
  const TemporaryFolder scratch;
  // Under a name of ours, so that the user's never stands in a script.
  write_file(scratch / "shape.step", bytes);
  const auto mesh_after = [&](const std::string& changes) {
    write_file(scratch / "overlaps.txt", "");
    write_file(scratch / "shape.geo", fmt::format(R"(SetFactory("OpenCASCADE");
Geometry.OCCTargetUnit = "{}";
Merge "shape.step";
{}{}solids() = Volume{{:}};
If (#solids() > 1)
  BooleanFragments{{ Volume{{solids()}}; Delete; }}{{}}
EndIf
{}Mesh.MeshSizeFromCurvature = 20;
Mesh.LcIntegrationPrecision = 1e-5;
)",
                                                  unit.for_gmsh, listing_script("read.txt"),
                                                  changes, listing_script("meshed.txt")));
    return call_gmsh(scratch / "shape.geo", 3, path.string(), scratch, true, meshing);
  };
  const auto listing = [&](const char* name) {
    return std::filesystem::exists(scratch / name) ? read_listing(read_bytes(scratch / name))
                                                   : std::vector<ModelPart>();
  };
  const auto has_overlaps = [&] {
    const std::vector<ModelPart> read = listing("read.txt"), meshed = listing("meshed.txt");
    return !meshed.empty() &&
           (meshed.size() > read.size() || whole_size(meshed) < (1 - 1e-4) * whole_size(read));
  };

  Draft draft;
  try {
    draft = mesh_after("");
  } catch (const InputError&) {
    // The sliver that an overlap leaves may be just what Gmsh has failed on.
    if (!has_overlaps()) throw;
  }
  if (has_overlaps()) {
    draft = mesh_after(overlap_script(listing("read.txt")));
    warn_of_overlaps(read_bytes(scratch / "overlaps.txt"), unit.name, draft);
  }
  if (draft.mesh.tets.empty()) {
    throw InputError(
        fmt::format("{}: it holds no solid, at most open or unsewn surfaces; close them, and "
                    "export the part as a solid",
                    path.string()));
  }
  add_named_groups(step_names(bytes), listing("read.txt"), listing("meshed.txt"), draft);
  // These include the seams of cylinders and spheres, which are no lines of the part.
  draft.mesh.edges = {};
  draft.mesh.edge_tags = {};
  draft.unit = unit.name;
  return draft;
}

}  // namespace anisotet
