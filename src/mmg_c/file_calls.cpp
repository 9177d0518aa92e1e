#include "io/input.hpp"
#include "mmg/files.hpp"
#include "mmg/named_fields.hpp"
#include "mmg_c/handles.hpp"

namespace anisotet::mmg {
namespace {

Path path_named(const char* name, const std::string& stored) {
  if (name && *name) return name;
  if (stored.empty()) throw InputError("the file has no name; give one, or set it first");
  return stored;
}

/// `find` gives the file for a name. The result is 1, 0 if there is no file, and else -1.
template <class Handle, class Read>
int load(const char* call, MMG5_pMesh mesh, Handle named, const char* name,
         Path (*find)(const Path&), const Read& read) {
  bool is_there = false;
  const int done = on_mesh(call, mesh, [&](MeshHandle& own) {
    const Path given = path_named(name, handle(named).names.input), path = find(given);
    is_there = exists(path);
    if (!is_there) throw InputError(given.string() + ": there is no such file");
    read(own, path);
  });
  return done ? 1 : is_there ? -1 : 0;
}

/// A caller who gives one handle may mean either solution.
Field only_solution_in(const Mesh& mesh, const Path& path, bool cuts,
                       std::vector<std::string>& warnings) {
  const bool is_gmsh = extension_of(path).starts_with(".msh");
  Field first = (cuts      ? level_set_in
                 : is_gmsh ? any_metric_in
                           : metric_in)(mesh, path.string(), warnings);
  if (!first.values.empty() || !(cuts || has_named_level_set(mesh))) return first;
  return (cuts ? metric_in : level_set_in)(mesh, path.string(), warnings);
}

/// `metric` is that beside a level set.
int load_mesh(const char* call, MMG5_pMesh mesh, MMG5_pSol sol, const char* name,
              MMG5_pSol metric = nullptr) {
  if (metric == sol) metric = nullptr;
  return load(call, mesh, mesh, name, mesh_file_named, [&](MeshHandle& own, const Path& path) {
    Cleaning read;
    MeshFile file = read_mesh_file(path, read);
    read.neighbours = {};
    Field field, sizes;
    if (metric) {
      field = level_set_in(file.mesh, path.string(), file.warnings);
      sizes = metric_in(file.mesh, path.string(), file.warnings);
    } else if (sol) {
      field = only_solution_in(file.mesh, path, own.settings.cuts(), file.warnings);
    }
    const Path beside = sol && is_medit(path) ? solution_file_named(path) : Path();
    if (!beside.empty()) field = read_solution(beside, read);
    own.take(file.mesh);
    own.read = std::move(read);
    if (sol) handle(sol).take(field);
    if (metric) handle(metric).take(sizes);
    own.warn(file.warnings);
  });
}

int save_mesh(const char* call, MMG5_pMesh mesh, MMG5_pSol sol, const char* name,
              const char* usual_ending) {
  return on_mesh(call, mesh, [&](const MeshHandle& own) {
    Path path = path_named(name, own.names.output);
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
  return load(__func__, mesh, sol, name, solution_file_named,
              [&](const MeshHandle& own, const Path& path) {
                handle(sol).take(read_solution(path, own.read));
              });
}

int MMG3D_saveSol(MMG5_pMesh mesh, MMG5_pSol sol, const char* name) {
  return on_mesh(__func__, mesh, [&](const MeshHandle&) {
    const anisotet::Field field = handle(sol).to_field();
    if (field.values.empty()) return;
    anisotet::OutputSet files;
    stage_solution(files, path_named(name, handle(sol).names.output), field);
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

int MMG3D_loadVtkMesh(MMG5_pMesh mesh, MMG5_pSol metric, MMG5_pSol level_set, const char* name) {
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
