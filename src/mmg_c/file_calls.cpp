#include "io/input.hpp"
#include "io/read.hpp"
#include "mmg/files.hpp"
#include "mmg_c/handles.hpp"

namespace anisotet::mmg {
namespace {

Path path_named(const char* name) {
  if (!name) throw InputError("the file's name is NULL");
  return name;
}

/// `find` gives the file for a name. The result is 1, 0 if there is no file, and else -1.
template <class Read>
int load(const char* call, MMG5_pMesh mesh, const char* name, Path (*find)(const Path&),
         const Read& read) {
  bool is_there = false;
  const int done = on_mesh(call, mesh, [&](MeshHandle& own) {
    const Path path = find(path_named(name));
    is_there = exists(path);
    if (!is_there) throw InputError(std::string(name) + ": there is no such file");
    read(own, path);
  });
  return done ? 1 : is_there ? -1 : 0;
}

/// `metric` is that beside a level set.
int load_mesh(const char* call, MMG5_pMesh mesh, MMG5_pSol sol, const char* name,
              MMG5_pSol metric = nullptr) {
  return load(call, mesh, name, mesh_file_named, [&](MeshHandle& own, const Path& path) {
    Cleaning read;
    const Mesh found = read_mesh_alone(path, read).mesh;
    read.neighbours = {};
    const bool is_level_set = metric || own.settings.cuts();
    Field field = field_in(found, !is_level_set);
    if (field.values.empty() && !metric) field = field_in(found, is_level_set);
    const Path beside = sol && is_medit(path) ? solution_file_named(path) : Path();
    if (!beside.empty()) field = read_solution(beside, read);
    own.take(found);
    own.read = std::move(read);
    if (sol) handle(sol).take(field);
    if (metric) handle(metric).take(field_in(found, true));
  });
}

int save_mesh(const char* call, MMG5_pMesh mesh, MMG5_pSol sol, const char* name,
              const char* usual_ending) {
  return on_mesh(call, mesh, [&](const MeshHandle& own) {
    Path path = path_named(name);
    if (stem_of(path) == path) path += usual_ending;
    const Field metric = sol ? handle(sol).to_field() : Field{};
    OutputSet files;
    if (is_medit(path) && !metric.values.empty()) stage_solution(files, path, metric);
    stage_mesh_file(files, path, own.to_mesh(), metric);
    files.commit();
  });
}

}  // namespace
}  // namespace anisotet::mmg

using namespace anisotet::mmg;

int MMG3D_loadMesh(MMG5_pMesh mesh, const char* name) {
  return load_mesh(__func__, mesh, nullptr, name);
}

int MMG3D_saveMesh(MMG5_pMesh mesh, const char* name) {
  return save_mesh(__func__, mesh, nullptr, name, ".mesh");
}

int MMG3D_loadSol(MMG5_pMesh mesh, MMG5_pSol sol, const char* name) {
  return load(__func__, mesh, name, solution_file_named,
              [&](const MeshHandle& own, const Path& path) {
                handle(sol).take(read_solution(path, own.read));
              });
}

int MMG3D_saveSol(MMG5_pMesh mesh, MMG5_pSol sol, const char* name) {
  return on_mesh(__func__, mesh, [&](const MeshHandle&) {
    const anisotet::Field field = handle(sol).to_field();
    if (field.values.empty()) return;
    anisotet::OutputSet files;
    stage_solution(files, path_named(name), field);
    files.commit();
  });
}

int MMG3D_loadMshMesh(MMG5_pMesh mesh, MMG5_pSol sol, const char* name) {
  return load_mesh(__func__, mesh, sol, name);
}

int MMG3D_saveMshMesh(MMG5_pMesh mesh, MMG5_pSol sol, const char* name) {
  return save_mesh(__func__, mesh, sol, name, ".msh");
}

int MMG3D_loadVtuMesh(MMG5_pMesh mesh, MMG5_pSol metric, MMG5_pSol level_set, const char* name) {
  return load_mesh(__func__, mesh, level_set ? level_set : metric, name,
                   level_set ? metric : nullptr);
}

int MMG3D_saveVtuMesh(MMG5_pMesh mesh, MMG5_pSol sol, const char* name) {
  return save_mesh(__func__, mesh, sol, name, ".vtu");
}

int MMG3D_loadGenericMesh(MMG5_pMesh mesh, MMG5_pSol metric, MMG5_pSol level_set,
                          const char* name) {
  return load_mesh(__func__, mesh, level_set ? level_set : metric, name,
                   level_set ? metric : nullptr);
}

int MMG3D_saveGenericMesh(MMG5_pMesh mesh, MMG5_pSol sol, const char* name) {
  return save_mesh(__func__, mesh, sol, name, ".mesh");
}
