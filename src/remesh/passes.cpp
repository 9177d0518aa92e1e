#include "remesh/passes.hpp"

#include <mutex>

#include "core/memory.hpp"
#include "core/parallel.hpp"
#include "remesh/count_control.hpp"
#include "remesh/lattice/lattice.hpp"
#include "remesh/operators/collapse.hpp"
#include "remesh/operators/density.hpp"
#include "remesh/operators/move.hpp"
#include "remesh/operators/polish.hpp"
#include "remesh/operators/reconnect.hpp"
#include "remesh/operators/split.hpp"
#include "remesh/parallel/in_parts.hpp"

namespace anisotet::remeshing {
namespace {

enum class Sweep { snap, seed, refine, split, collapse, density, mend, reconnect, move, polish };

/// Passes over the mesh, each with new cuts, that apply the same sweeps to every part.
struct Phase {
  std::vector<Sweep> sweeps;
  int fewest_passes, most_passes;
  double calm;  ///< It ends after a pass that added or removed less than this share of vertices.
  double done;  ///< The share of the whole work that is behind by then.
};

using enum Sweep;
const Phase kCoarsen{{collapse, refine, mend, move}, 1, 40, 0.25, 0.1};
const Phase kSnap{{snap}, 2, 2, 0, 0.1};
const Phase kSeed{{seed}, 2, 8, 1e-4, 0.25};
const Phase kResize{kCoarsen.sweeps, 1, 40, 0.25, 0.5};
const Phase kSettle{{density, collapse, split, reconnect, move, reconnect, move}, 1, 4, 0.06, 0.85};
const Phase kFinish{{reconnect, move, polish, reconnect, move}, 2, 2, 0, 1};

constexpr double kWorkBytesPerElement = 200;
/// Lattices are laid into a mesh with edges twice as long, of which little is then left.
constexpr double kCoarseScale = 0.25;

class Driver {
 public:
  Driver(WorkMesh& mesh, const Geometry& geometry, MetricSource& source, const RemeshGoal& goal,
         RemeshEffort& effort)
      : mesh_(mesh), geometry_(geometry), source_(source), goal_(goal), effort_(effort) {}

  double run(double surplus) {
    expected_ = elements_for_metric_volume(source_.metric_volume());
    if (goal_.elements > 0) rescale(std::pow(goal_.elements / (surplus * expected_), 2.0 / 3));
    if (goal_.acute && goal_.turning) measure(mesh_, aim_ = {Judge::mean});
    if (goal_.acute && !goal_.draft) timed("lattices", [&] { lay_lattices(); });
    timed("resize", [&] { run(kResize); });
    timed("settle", [&] { settle(); });
    if (!goal_.draft) timed("finish", [&] { finish(); });
    return mesh_.element_count() / expected_;
  }

 private:
  void timed(std::string_view phase, const std::function<void()>& work) {
    Stopwatch watch;
    work();
    effort_.charge(phase, watch.lap());
  }

  void lay_lattices() {
    lattices_ = plan_lattices(mesh_, source_);
    if (lattices_.empty()) return;
    rescale(kCoarseScale);
    run(kCoarsen);
    rescale(1 / kCoarseScale);
    run(kSnap);
    run(kSeed);
  }

  void settle() {
    const int most_passes = goal_.draft ? 1 : kSettle.most_passes;
    CountControl count(goal_);
    for (int pass = 1; pass <= CountControl::kMostPasses; ++pass) {
      if (pass == CountControl::kPassesWithLattices + 1) release_lattices();
      growth_ = count.growth(mesh_.element_count(), pass);
      const bool calm = run_pass(kSettle) < kSettle.calm;
      if (!count.is_met(mesh_.element_count())) {
        const auto factor = count.correction(mesh_.element_count(), pass);
        if (!factor) return;
        rescale(*factor);
      } else if (calm || pass >= most_passes) {
        return;
      }
    }
  }

  void finish() {
    if (goal_.acute) {
      aim_.acute = true;
      measure(mesh_, aim_);
      for (Node& node : mesh_.nodes.all) node.pending = kEverything;
    } else if (mark_fragile_elements()) {
      measure(mesh_, aim_ = {Judge::near_finest});
    }
    release_lattices();
    run(kFinish);
  }

  /// Puts work on the elements that are good only by how a tie falls. False if there is none.
  bool mark_fragile_elements() {
    std::vector<std::vector<Cell<4>>> fragile(block_count(mesh_.tets.size()));
    parallel_blocks(mesh_.tets.size(), [&](std::size_t begin, std::size_t end) {
      std::vector<Cell<4>> judged(mesh_.tets.begin() + begin, mesh_.tets.begin() + end);
      measure(mesh_.nodes, judged, {Judge::near_finest});
      for (std::size_t t = begin; t < end; ++t) {
        if (judged[t - begin].distortion < 1.01 * mesh_.tets[t].distortion) continue;
        fragile[begin / kBlockSize].push_back(mesh_.tets[t]);
      }
    });
    bool any = false;
    for (const auto& block : fragile) {
      for (const Cell<4>& tet : block) {
        for (const Index v : tet.v) mesh_.nodes[v].pending = kEverything;
        any = true;
      }
    }
    return any;
  }

  void release_lattices() {
    for (Node& node : mesh_.nodes.all) node.lattice = false;
  }

  void rescale(double factor) {
    source_.rescale(factor);
    expected_ *= factor * std::sqrt(factor);
    for (SideMetric& side : mesh_.nodes.sides) side = scaled(side, factor);
    for (Node& node : mesh_.nodes.all) {
      node.metric = scaled(node.metric, factor);
      node.pending |= kSplit | kCollapse;
    }
  }

  void run(const Phase& phase) {
    for (int pass = 1; pass <= phase.most_passes; ++pass) {
      const double before = mesh_.element_count();
      if (run_pass(phase) < phase.calm && pass >= phase.fewest_passes) return;
      // A thin plate needs far more elements than the metric's volume lets a caller foresee.
      const double growth = std::clamp(mesh_.element_count() / before, 1.0, 2.0);
      require_memory_for(growth * mesh_.element_count(), kWorkBytesPerElement);
    }
  }

  /// Returns the share of the vertices that it added or removed.
  double run_pass(const Phase& phase) {
    notify(goal_.progress, "remesh", done_);
    done_ += std::max(0.0, phase.done - done_) / 3;
    std::mutex totals;
    std::size_t changes = 0;
    const double growth = std::clamp(expected_ / mesh_.element_count(), 1.0, 6.0);
    work_in_parts(mesh_, passes_++, growth, [&](WorkMesh& piece) {
      Part part(piece, geometry_, source_);
      part.aim = aim_;
      std::size_t own_changes = 0;
      for (const Sweep sweep : phase.sweeps) own_changes += apply(sweep, part);
      part.close(piece);
      const std::lock_guard lock(totals);
      changes += own_changes;
      effort_.counts.add(part.counts);
    });
    return double(changes) / mesh_.nodes.size();
  }

  /// Returns the number of vertices added or removed.
  std::size_t apply(Sweep sweep, Part& part) const {
    switch (sweep) {
      case seed:
        return seed_lattices(part, lattices_);
      case refine:
        return refine_edges(part);
      case split:
        return split_long_edges(part);
      case collapse:
        return collapse_short_edges(part);
      case density:
        return even_out_density(part, growth_);
      case snap:
        snap_to_lattices(part, lattices_);
        break;
      case mend:
        reconnect_elements(part, Effort::quick);
        break;
      case reconnect:
        reconnect_elements(part, Effort::thorough);
        break;
      case move:
        move_vertices(part);
        break;
      case polish:
        polish_worst(part);
        break;
    }
    return 0;
  }

  WorkMesh& mesh_;
  const Geometry& geometry_;
  MetricSource& source_;
  const RemeshGoal& goal_;
  RemeshEffort& effort_;
  Lattices lattices_;
  Aim aim_;
  double expected_ = 0;  ///< The element count that the metric asks for.
  double growth_ = 0, done_ = 0;
  int passes_ = 0;
};

}  // namespace

double run_passes(WorkMesh& mesh, const Geometry& geometry, MetricSource& source,
                  const RemeshGoal& goal, double surplus, RemeshEffort& effort) {
  return Driver(mesh, geometry, source, goal, effort).run(surplus);
}

}  // namespace anisotet::remeshing
