#include "io/text.hpp"
#include "mmg/files.hpp"
#include "mmg/parameter_file.hpp"
#include "mmg_c/handles.hpp"

namespace anisotet::mmg {
namespace {

std::string name_or(const char* name, const Path& usual) {
  return name && *name ? name : usual.string();
}

Path input_of(const MeshHandle& own) { return name_or(own.names.input.c_str(), "mesh.mesh"); }

Path usual_output_of(const MeshHandle& own) {
  const Path input = input_of(own), stem = stem_of(input);
  return stem.string() + ".o" + (stem == input ? ".mesh" : input.extension().string());
}

}  // namespace
}  // namespace anisotet::mmg

using namespace anisotet::mmg;

int MMG3D_Set_inputMeshName(MMG5_pMesh mesh, const char* name) {
  return on_mesh(__func__, mesh,
                 [&](MeshHandle& own) { own.names.input = name_or(name, "mesh.mesh"); });
}

int MMG3D_Set_outputMeshName(MMG5_pMesh mesh, const char* name) {
  return on_mesh(__func__, mesh,
                 [&](MeshHandle& own) { own.names.output = name_or(name, usual_output_of(own)); });
}

int MMG3D_Set_inputSolName(MMG5_pMesh mesh, MMG5_pSol sol, const char* name) {
  return on_mesh(__func__, mesh, [&](const MeshHandle& own) {
    handle(sol).names.input = name_or(name, stem_of(input_of(own)) += ".sol");
  });
}

int MMG3D_Set_outputSolName(MMG5_pMesh mesh, MMG5_pSol sol, const char* name) {
  return on_mesh(__func__, mesh, [&](const MeshHandle& own) {
    const Path output = name_or(own.names.output.c_str(), usual_output_of(own));
    handle(sol).names.output = name_or(name, stem_of(output) += ".sol");
  });
}

int MMG3D_Set_inputParamName(MMG5_pMesh mesh, const char* name) {
  return on_mesh(__func__, mesh,
                 [&](MeshHandle& own) { own.names.parameters = name_or(name, {}); });
}

int MMG3D_parsop(MMG5_pMesh mesh, MMG5_pSol /*metric*/) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) {
    const Path file = own.names.parameters.empty() ? parameter_file_beside(input_of(own))
                                                   : parameter_file_named(own.names.parameters);
    if (file.empty()) return;
    Settings settings = own.settings;
    parse_parameters({anisotet::read_text(file), file.string()}, settings);
    own.settings = std::move(settings);
  });
}
