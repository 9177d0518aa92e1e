#include "remesh/schedule.hpp"

#include <atomic>
#include <cstdio>
#include <string>

#include "core/parallel.hpp"
#include "remesh/in_parts.hpp"
#include "remesh/lattice.hpp"
#include "remesh/operators.hpp"

namespace anisotet::remeshing {
namespace {
std::string env(const char* n, const char* d) { return std::getenv(n) ? std::getenv(n) : d; }
}  // namespace
void run_schedule(WorkMesh& mesh, const Geometry& geometry, MetricSource& source,
                  const RemeshGoal& goal) {
  int pass = 0;
  Aim aim = Aim::regular;
  Lattices lattices;
  const double expected = elements_for_metric_volume(source.metric_volume());
  const auto run = [&](const std::string& steps) {
    std::array<std::atomic<std::size_t>, 128> counts{};
    Stopwatch watch;
    work_in_parts(mesh, pass++, std::clamp(expected / mesh.element_count(), 1.0, 6.0),
                  [&](WorkMesh& piece) {
                    Part part(piece, geometry, source);
                    part.aim = aim;
                    for (char c : steps) {
                      counts[c] += c == 's'   ? split_long_edges(part)
                                   : c == 'c' ? collapse_short_edges(part)
                                   : c == 'r' ? reconnect(part)
                                   : c == 'm' ? move_vertices(part)
                                   : c == 'n' ? snap_to_lattices(part, lattices)
                                   : c == 'l' ? seed_lattices(part, lattices)
                                   : c == 'b' ? balance_density(part)
                                              : polish(part);
                    }
                    part.close(piece);
                  });
    if (TUNE(TRACE, 0)) {
      double q = 0, w = 0;
      int shared = 0;
      for (auto& t : mesh.tets)
        q += mean_ratio(t.distortion), w = std::max<double>(w, t.distortion);
      for (auto& n : mesh.nodes.all) shared += n.shared;
      printf(
          "%2d %-10s n=%zu v=%d sh=%d q=%.4f min=%.3f s=%zu c=%zu b=%zu r=%zu m=%zu p=%zu t=%.3f\n",
          pass, steps.c_str(), mesh.tets.size(), mesh.nodes.size(), shared, q / mesh.tets.size(),
          mean_ratio(w), counts['s'].load(), counts['c'].load(), counts['b'].load(),
          counts['r'].load(), counts['m'].load(), counts['p'].load() + counts['l'].load(),
          watch.lap());
    }
    return double(counts['s'] + counts['c'] + counts['b'] + counts['l']) / mesh.nodes.size();
  };
  const auto rescale = [&](double factor) {
    source.rescale(factor);
    for (Node& n : mesh.nodes.all) n.metric = scaled(n.metric, factor), n.pending = kEverything;
    for (auto& s : mesh.nodes.sides) s = scaled(s, factor);
  };
  const auto steer = [&] {
    if (goal.elements == 0) return;
    const double ratio = double(goal.elements) / mesh.element_count();
    if (std::abs(ratio - 1) < 0.015) return;
    rescale(std::pow(std::clamp(ratio, 0.5, 2.0), 2.0 / 3));
  };
  if (goal.acute && !(lattices = plan_lattices(mesh, source)).empty()) {
    rescale(1 / TUNE(COARSE, 4));
    for (int i = 0; i < 30; ++i)
      if (run(env("S1", "csrm")) < 0.3) break;
    rescale(TUNE(COARSE, 4));
    for (int i = 0; i < 3; ++i) run("n");
    for (int i = 0; i < 8; ++i)
      if (run("l") == 0) break;
  }
  for (int i = 0; i < 30; ++i)
    if (run(env("S1", "csrm")) < TUNE(STOP1, 0.1)) break;
  for (int i = 0;
       i < TUNE(N2, 3) || (goal.elements && i < 12 &&
                           std::abs(double(goal.elements) / mesh.element_count() - 1) > 0.02);
       ++i) {
    if (i) steer();
    run(env("S2", "brmrmcsrm"));
  }
  if (goal.acute) {
    measure(mesh, aim = Aim::acute);
    for (Node& n : mesh.nodes.all) n.lattice = false, n.pending = kEverything;
    for (int i = 0; i < TUNE(N4, 4); ++i) run(env("S4", "rmrmp"));
    measure(mesh, Aim::regular);
  } else
    for (int i = 0; i < TUNE(N3, 3); ++i) run(env("S3", "rmrmp"));
}

}  // namespace anisotet::remeshing
