#pragma once

#include "mmg/settings.hpp"

namespace anisotet::mmg {

/// A mesh with what Mmg calls its solutions. A field without values is none.
struct Job {
  Mesh mesh;
  Field metric{};  ///< Sizes or tensors.
  Field level_set{};
  std::vector<std::string> warnings{};
  Quality quality{};
  /// The tet_neighbours() of a mesh that has been cleaned already.
  std::vector<Tet> neighbours{};
};

/// Remeshes as Mmg's settings ask. The job then has the new mesh, and the metric on it.
void run(Job& job, const Settings& settings,
         const decltype(RemeshOptions::progress)& progress = {});

}  // namespace anisotet::mmg
