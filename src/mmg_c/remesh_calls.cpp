#include "mmg/job.hpp"
#include "mmg_c/handles.hpp"

namespace anisotet::mmg {
namespace {

int remesh_handles(const char* call, MMG5_pMesh mesh, MMG5_pSol level_set, MMG5_pSol metric,
                   bool cuts) {
  const int done = on_mesh(call, mesh, [&](MeshHandle& own) {
    Settings settings = own.settings;
    if (!cuts && settings.cuts()) throw InputError("a level set is asked for; call MMG3D_mmg3dls");
    if (cuts && !settings.cuts()) settings.cuts_volume = true;
    Job job{own.to_mesh()};
    if (metric) job.metric = handle(metric).to_field();
    if (metric && metric->np == 0 && metric->size == 6) settings.anisotropic = true;
    if (cuts) job.level_set = handle(level_set).to_field();
    run(job, settings);
    own.take(job.mesh);
    if (metric) handle(metric).take(job.metric);
    if (cuts) handle(level_set).take(job.level_set);
    own.warn(job.warnings);
  });
  return done ? MMG5_SUCCESS : MMG5_STRONGFAILURE;
}

}  // namespace
}  // namespace anisotet::mmg

using namespace anisotet::mmg;

int MMG3D_mmg3dlib(MMG5_pMesh mesh, MMG5_pSol metric) {
  return remesh_handles(__func__, mesh, nullptr, metric, false);
}

int MMG3D_mmg3dls(MMG5_pMesh mesh, MMG5_pSol level_set, MMG5_pSol metric) {
  return remesh_handles(__func__, mesh, level_set, metric, true);
}

int MMG3D_mmg3dmov(MMG5_pMesh /*mesh*/, MMG5_pSol /*metric*/, MMG5_pSol /*displacement*/) {
  succeeds(__func__,
           [] { throw anisotet::InputError("Lagrangian motion is not offered; use Mmg for it"); });
  return MMG5_STRONGFAILURE;
}
