#pragma once

#include "remesh/operators/restore_volumes.hpp"
#include "remesh/pass_runner.hpp"

namespace anisotet::remeshing {

/// The passes that only concern curved surfaces.
class SurfacePasses : public PassRunner {
 public:
  using PassRunner::PassRunner;

 protected:
  /// A thin layer that is built on a chord can no longer be bent. So the mesh comes close to the
  /// fit with thicker elements first.
  void approach_fit();

  /// Runs a phase around the curved surfaces.
  void on_surfaces(const Phase& phase);

  /// Gives the regions these volumes back, as far as the tolerances allow.
  void keep_volumes(RegionVolumes lacking);

 private:
  void on_curved_vertices(const std::function<void(Part&)>& change);
};

}  // namespace anisotet::remeshing
