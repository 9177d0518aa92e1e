// Each rank makes one cube of a row, and together they remesh the row to a layer along it.

#include <anisotet/error.hpp>
#include <anisotet/mpi.hpp>
#include <cmath>
#include <cstdio>

namespace {

/// Six tetrahedra. Neighbouring ranks give the corners that they share the same numbers.
anisotet::mpi::Part own_cube(int rank) {
  anisotet::mpi::Part part;
  for (int k = 0; k < 8; ++k) {
    const int x = rank + k / 4;
    part.mesh.points.push_back({1.0 * x, 1.0 * (k / 2 % 2 != 0), 1.0 * (k % 2)});
    part.vertex_numbers.push_back(4 * x + k % 4);
  }
  part.mesh.tets = {{0, 3, 1, 7}, {0, 1, 5, 7}, {0, 2, 3, 7},
                    {0, 6, 2, 7}, {0, 5, 4, 7}, {0, 4, 6, 7}};
  return part;
}

int remesh_row(int rank) try {
  anisotet::mpi::Result result{own_cube(rank), {}, {}, {}};
  // The metric is only seen at the vertices, so a layer takes a few rounds to appear.
  for (int round = 0; round < 4; ++round) {
    std::vector<anisotet::Sym3> metric;
    for (const anisotet::Vec3& p : result.part.mesh.points) {
      const double across = 0.004 + 0.2 * std::abs(p.z - 0.5);
      metric.push_back({100, 0, 0, 100, 0, 1 / (across * across)});
    }
    result = anisotet::mpi::remesh(MPI_COMM_WORLD, std::move(result.part),
                                   {.metric = std::move(metric)});
  }
  std::printf("rank %d has %zu elements; the mean quality of all is %.3f\n", rank,
              result.part.mesh.tets.size(), result.quality.quality_mean);
  return 0;
} catch (const anisotet::Error& error) {
  if (rank == 0) std::fprintf(stderr, "%s\n", error.what());
  return 1;
}

}  // namespace

int main(int count, char** words) {
  int level = 0, rank = 0;
  MPI_Init_thread(&count, &words, MPI_THREAD_SERIALIZED, &level);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  const int status = remesh_row(rank);
  MPI_Finalize();
  return status;
}
