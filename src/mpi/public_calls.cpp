#include "anisotet/mpi.hpp"
#include "core/watch.hpp"
#include "mpi/mpi_team.hpp"
#include "remeshing/remesh_parts.hpp"

namespace anisotet::mpi {

Result remesh(MPI_Comm communicator, Part part, Target target, const RemeshOptions& options) {
  MpiTeam team(communicator);
  RemeshOptions own = options;
  if (own.threads == 0) own.threads = team.cores_each();
  Result found;
  team.run([&] {
    with_threads(own.threads, [&] {
      const Watch watch(own.progress, "remesh");
      auto [numbers, result] =
          remesh_parts(team, {std::move(part.mesh), std::move(part.vertex_numbers)},
                       {std::move(target.metric), target.size, std::move(target.field)}, own);
      found = {{std::move(result.mesh), std::move(numbers)},
               std::move(result.metric),
               result.quality,
               std::move(result.warnings)};
    });
  });
  return found;
}

}  // namespace anisotet::mpi
