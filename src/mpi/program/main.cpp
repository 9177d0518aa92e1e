#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>
#include <fmt/format.h>
#include <sys/resource.h>

#include <iostream>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "cli/program.hpp"
#include "mpi/mpi_team.hpp"

#define ANISOTET_HYPRE(function) function
#include "algebra/boomeramg_cycle.hpp"
#include "anisotet/error.hpp"

namespace {

std::unique_ptr<anisotet::BoomerAmg> make_linked_cycle(const anisotet::Laplacian& matrix) {
  return anisotet::make_cycle(matrix, matrix.halo.is_spread() ? MPI_COMM_WORLD : MPI_COMM_SELF);
}

/// What a user needs to size the next job.
std::string usage_text(anisotet::MpiTeam& team) {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  const auto seconds = [](const timeval& time) {
    return double(time.tv_sec) + 1e-6 * double(time.tv_usec);
  };
  const double busy =
      team.max(seconds(usage.ru_utime) + seconds(usage.ru_stime) - team.seconds_waited());
  const double cores = team.min(team.share_of_cores());
  return fmt::format(
      "{} ranks, with {:.3g} cores each; the most that one took is {:.2f} s of work and {:.0f} "
      "MB\n",
      team.size(), cores, busy, 1.024e-3 * double(team.max(usage.ru_maxrss)));
}

/// A library that hypre brings along tells malloc never to give memory back.
void restore_malloc() {
#ifdef __GLIBC__
  mallopt(M_MMAP_MAX, 65536);
  mallopt(M_MMAP_THRESHOLD, 8 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}

int run_on_all_ranks(int count, char** words, int thread_level) {
  anisotet::MpiTeam team(MPI_COMM_WORLD);
  if (!team.leads()) std::cout.setstate(std::ios::failbit);  // The help goes there.
  return anisotet::exit_status(count, words, team.leads(), [&] {
    int status = 0;
    team.run([&] {
      if (thread_level < MPI_THREAD_SERIALIZED)
        throw anisotet::Error("this MPI allows no threads; use one that has MPI_THREAD_SERIALIZED");
      status = anisotet::run_program(count, words,
                                     {team.cores_each(), [&] { return usage_text(team); }});
    });
    return status;
  });
}

}  // namespace

int main(int count, char** words) {
  restore_malloc();
  int level = 0;
  MPI_Init_thread(&count, &words, MPI_THREAD_SERIALIZED, &level);
  HYPRE_Init();
  anisotet::use_linked_hypre(make_linked_cycle);
  const int status = run_on_all_ranks(count, words, level);
  HYPRE_Finalize();
  MPI_Finalize();
  return status;
}
