#include "mmg_c/handles.hpp"

namespace anisotet::mmg {
namespace {

bool* switch_for(Settings& settings, int parameter) {
  switch (parameter) {
    case MMG3D_IPARAM_angle:
      return &settings.detects_angles;
    case MMG3D_IPARAM_iso:
      return &settings.cuts_volume;
    case MMG3D_IPARAM_isosurf:
      return &settings.cuts_surface;
    case MMG3D_IPARAM_opnbdy:
      return &settings.opnbdy;
    case MMG3D_IPARAM_optim:
      return &settings.optim;
    case MMG3D_IPARAM_noinsert:
      return &settings.noinsert;
    case MMG3D_IPARAM_noswap:
      return &settings.noswap;
    case MMG3D_IPARAM_nomove:
      return &settings.nomove;
    case MMG3D_IPARAM_nosurf:
      return &settings.nosurf;
    case MMG3D_IPARAM_anisosize:
      return &settings.anisotropic;
    case MMG3D_IPARAM_nosizreq:
      return &settings.nosizreq;
    default:
      return nullptr;
  }
}

void set_whole(MeshHandle& own, int parameter, MMG5_int value) {
  Settings& settings = own.settings;
  if (parameter < 0 || parameter > MMG3D_IPARAM_isoref)
    throw InputError("there is no such parameter");
  if (parameter == MMG3D_IPARAM_lag && value >= 0)
    throw InputError("Lagrangian motion is not offered; use Mmg for it");
  if (parameter == MMG3D_IPARAM_xreg && value != 0)
    throw InputError("smoothing of the input's coordinates is not offered; use Mmg for it");
  if (bool* flag = switch_for(settings, parameter)) *flag = value != 0;
  if (parameter == MMG3D_IPARAM_angle) settings.angle = Settings().angle;
  if (parameter == MMG3D_IPARAM_verbose) own.verbosity = value;
  if (parameter == MMG3D_IPARAM_numberOfLocalParam) settings.local.clear();
  if (parameter == MMG3D_IPARAM_numberOfLSBaseReferences) settings.base_references.clear();
  if (parameter == MMG3D_IPARAM_numberOfMat) settings.materials.clear();
  if (parameter == MMG3D_IPARAM_numsubdomain) settings.subdomain = value;
  if (parameter == MMG3D_IPARAM_isoref) settings.level_tag = value;
  own.given_parameters[parameter] = value;
}

MMG5_int get_whole(MeshHandle& own, int parameter) {
  if (const bool* flag = switch_for(own.settings, parameter)) return *flag;
  if (own.given_parameters.contains(parameter)) return own.given_parameters[parameter];
  if (parameter == MMG3D_IPARAM_isoref) return own.settings.level_tag;
  if (parameter == MMG3D_IPARAM_verbose) return 1;
  return parameter == MMG3D_IPARAM_lag || parameter == MMG3D_IPARAM_mem ? -1 : 0;
}

void set_real(Settings& settings, int parameter, double value) {
  switch (parameter) {
    case MMG3D_DPARAM_angleDetection:
      settings.detect_angles_above(value);
      break;
    case MMG3D_DPARAM_hmin:
      settings.hmin = if_positive(value);
      break;
    case MMG3D_DPARAM_hmax:
      settings.hmax = if_positive(value);
      break;
    case MMG3D_DPARAM_hsiz:
      settings.hsiz = if_positive(value);
      break;
    case MMG3D_DPARAM_hausd:
      if (!(value > 0)) throw InputError("hausd must be a length above zero");
      settings.hausd = value;
      break;
    case MMG3D_DPARAM_hgrad:
      settings.hgrad = value;
      break;
    case MMG3D_DPARAM_hgradreq:
      settings.hgradreq = value;
      break;
    case MMG3D_DPARAM_ls:
      settings.level = value;
      break;
    case MMG3D_DPARAM_rmc:
      settings.remove_islands_below(value);
      break;
    case MMG3D_DPARAM_xreg:
      break;  // It only counts with the switch, which is refused.
    default:
      throw InputError("there is no such parameter");
  }
}

}  // namespace
}  // namespace anisotet::mmg

using namespace anisotet::mmg;

void MMG3D_Init_parameters(MMG5_pMesh mesh) {
  on_mesh(__func__, mesh, [](MeshHandle& own) {
    own.settings = {};
    own.verbosity.reset();
    own.given_parameters.clear();
  });
}

int MMG3D_Set_iparameter(MMG5_pMesh mesh, MMG5_pSol /*sol*/, int parameter, MMG5_int value) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) { set_whole(own, parameter, value); });
}

int MMG3D_Get_iparameter(MMG5_pMesh mesh, MMG5_int parameter) {
  int value = 0;
  on_mesh(__func__, mesh, [&](MeshHandle& own) { value = get_whole(own, parameter); });
  return value;
}

int MMG3D_Set_dparameter(MMG5_pMesh mesh, MMG5_pSol /*sol*/, int parameter, double value) {
  return on_mesh(__func__, mesh,
                 [&](MeshHandle& own) { set_real(own.settings, parameter, value); });
}

int MMG3D_Set_localParameter(MMG5_pMesh mesh, MMG5_pSol /*sol*/, int entity, MMG5_int ref,
                             double hmin, double hmax, double hausd) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) {
    if (entity != MMG5_Triangle && entity != MMG5_Tetrahedron)
      throw anisotet::InputError("give MMG5_Triangle or MMG5_Tetrahedron");
    const int dimension = entity == MMG5_Triangle ? 2 : 3;
    std::erase_if(own.settings.local, [&](const anisotet::LocalLimits& local) {
      return local.dimension == dimension && local.tag == ref;
    });
    own.settings.local.push_back(
        {dimension, ref, if_positive(hmin), if_positive(hmax), if_positive(hausd)});
  });
}

int MMG3D_Set_multiMat(MMG5_pMesh mesh, MMG5_pSol /*sol*/, MMG5_int ref, int split, MMG5_int below,
                       MMG5_int above) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) {
    std::erase_if(own.settings.materials,
                  [&](const anisotet::LevelSides& sides) { return sides.region == ref; });
    own.settings.materials.push_back({ref, split ? below : ref, split ? above : ref});
  });
}

int MMG3D_Set_lsBaseReference(MMG5_pMesh mesh, MMG5_pSol /*sol*/, MMG5_int ref) {
  return on_mesh(__func__, mesh,
                 [&](MeshHandle& own) { own.settings.base_references.push_back(ref); });
}
