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
#include "remesh/operators/restore_volumes.hpp"
#include "remesh/operators/split.hpp"
#include "remesh/parallel/in_parts.hpp"

namespace anisotet::remeshing {
namespace {

enum class Sweep {
  snap,
  seed,
  refine,
  split,
  shorten,
  collapse,
  density,
  mend,
  reconnect,
  move,
  polish
};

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
const Phase kResize{kCoarsen.sweeps, 1, 200, 0.25, 0.5};
const Phase kSettle{{density, collapse, split, reconnect, move, reconnect, move}, 1, 4, 0.06, 0.85};
const Phase kFinish{{reconnect, move, polish, shorten, reconnect, move}, 2, 2, 0, 1};
/// Only where polishing still betters very poor elements.
const Phase kRescue{{polish, shorten, reconnect, move}, 1, 8, 1e-9, 1};

/// With more elements than this for each face of the surfaces, these do not decide the count.
constexpr std::size_t kElementsOfFace = 20;
/// A phase ends when its operators only undo each other, which shows in a count that stands still.
constexpr int kMostIdlePasses = 4;
constexpr double kIdleChange = 0.01;
/// A mesh on its way to a count may for a while have this many times the elements.
constexpr double kOvershoot = 2.5;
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
    const bool keeps_volumes = goal_.keep_volumes && has_curved_features();
    const RegionVolumes volumes = keeps_volumes ? region_volumes(mesh_) : RegionVolumes();
    // Among many small faces a split can be beyond undoing.
    const bool may_start_again =
        goal_.elements > 0 && goal_.elements < kElementsOfFace * mesh_.triangles.size();
    const WorkMesh start = may_start_again ? mesh_ : WorkMesh();
    const double first_scale = source_.scale();
    if (goal_.acute && !goal_.draft) timed("lattices", [&] { lay_lattices(); });
    timed("resize", [&] { resize(); });
    const ScaleSearch search(goal_, source_.scale(), mesh_.element_count());
    timed("settle", [&] { settle(); });
    if (may_start_again &&
        ScaleSearch::is_called_for(goal_, start.element_count(), mesh_.element_count())) {
      timed("count", [&] { start_again(start, first_scale, search); });
    }
    if (!goal_.draft) timed("finish", [&] { finish(); });
    if (keeps_volumes) timed("volumes", [&] { keep_volumes(volumes); });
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

  /// What a mesh on its way to a count passes through.
  double usual_count() const {
    return goal_.elements > 0 ? double(std::max(goal_.elements, mesh_.element_count())) : kInfinity;
  }

  void resize() {
    const double usual = usual_count();
    const double first_scale = source_.scale();
    while (!run(kResize, kOvershoot * usual))
      rescale(std::pow(usual / mesh_.element_count(), 2.0 / 3));
    // A mesh that turns to new axes also swells for a while, and has then been held back too much.
    if (source_.scale() == first_scale || mesh_.element_count() >= goal_.elements) return;
    const double factor = std::pow(double(goal_.elements) / mesh_.element_count(), 2.0 / 3);
    rescale(std::min(factor, first_scale / source_.scale()));
    run(kResize);
  }

  void settle() {
    if (!goal_.acute) measure(mesh_, aim_ = {.inner_vertices = true});
    const int most_passes = goal_.draft ? 1 : kSettle.most_passes;
    CountControl count(goal_, !lattices_.empty());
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

  /// Looks for the scale at which the starting mesh, which has the first one, grows to the count.
  void start_again(const WorkMesh& start, double first_scale, ScaleSearch search) {
    search.beat(mesh_.element_count());
    const auto take = [&](WorkMesh mesh, double scale) {
      rescale(scale / source_.scale());
      mesh_ = std::move(mesh);
    };
    WorkMesh best = std::move(mesh_);
    double best_scale = source_.scale();
    growth_ = 0;
    while (const std::optional<double> scale = search.next()) {
      take(start, first_scale);
      measure(mesh_, aim_);
      rescale(*scale / first_scale);
      if (run(kResize, kOvershoot * kOvershoot * usual_count())) run_pass(kSettle);
      if (!search.record(mesh_.element_count())) continue;
      best = mesh_;
      best_scale = source_.scale();
    }
    take(std::move(best), best_scale);
    const CountControl count(goal_);
    for (int pass = 1; pass <= kSettle.most_passes && !count.is_met(mesh_.element_count());
         ++pass) {
      growth_ = count.growth(mesh_.element_count(), pass);
      if (growth_ < 0) break;
      run_pass(kSettle);
    }
  }

  void finish() {
    if (goal_.acute) {
      aim_.acute = true;
      measure(mesh_, aim_);
      for (Node& node : mesh_.nodes.all) node.pending = kEverything;
    } else {
      measure(mesh_, aim_ = {.judge = mark_fragile_elements() ? Judge::near_finest : Judge::finest,
                             .inner_vertices = true});
      for (Node& node : mesh_.nodes.all) node.pending |= node.outer ? kReconnect | kPolish : 0;
    }
    release_lattices();
    run(kFinish);
    if (last_changes_ > 0) run(kRescue, CountControl(goal_).ceiling());
  }

  bool has_curved_features() const {
    return !std::ranges::all_of(geometry_.patches, &Feature::flat) ||
           !std::ranges::all_of(geometry_.curves, &Feature::flat);
  }

  void keep_volumes(const RegionVolumes& volumes) {
    work_on_whole(mesh_, [&](WorkMesh& whole) {
      Part part(whole, geometry_, source_);
      part.aim = aim_;
      restore_volumes(part, volumes);
      part.close(whole);
    });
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

  /// Gives up, and returns false, if the count grows beyond the ceiling.
  bool run(const Phase& phase, double ceiling = kInfinity) {
    double most = 0, fewest = kInfinity;
    for (int pass = 1, idle = 0; pass <= phase.most_passes && idle < kMostIdlePasses; ++pass) {
      const double before = mesh_.element_count();
      if (run_pass(phase) < phase.calm && pass >= phase.fewest_passes && overlong_splits_ == 0)
        return true;
      most = std::max(most, before);
      fewest = std::min(fewest, before);
      const double now = mesh_.element_count();
      idle = now > (1 + kIdleChange) * most || now < (1 - kIdleChange) * fewest ? 0 : idle + 1;
      if (now > before && now > ceiling) return false;
      // A thin plate needs far more elements than the metric's volume lets a caller foresee.
      const double growth = std::clamp(mesh_.element_count() / before, 1.0, 2.0);
      require_memory_for(growth * mesh_.element_count(), kWorkBytesPerElement);
    }
    return true;
  }

  /// Returns the share of the vertices that it added or removed.
  double run_pass(const Phase& phase) {
    notify(goal_.progress, "remesh", done_);
    done_ += std::max(0.0, phase.done - done_) / 3;
    std::mutex totals;
    last_changes_ = overlong_splits_ = 0;
    room_ = CountControl(goal_).room(mesh_.element_count());
    const double growth = std::clamp(expected_ / mesh_.element_count(), 1.0, 6.0);
    work_in_parts(mesh_, passes_++, growth, [&](WorkMesh& piece) {
      Part part(piece, geometry_, source_);
      part.aim = aim_;
      std::size_t own_changes = 0;
      for (const Sweep sweep : phase.sweeps) own_changes += apply(sweep, part);
      part.close(piece);
      const std::lock_guard lock(totals);
      last_changes_ += own_changes;
      overlong_splits_ += part.overlong_splits;
      effort_.counts.add(part.counts);
    });
    return double(last_changes_) / mesh_.nodes.size();
  }

  /// Returns the number of vertices added or removed, or of very poor elements bettered.
  std::size_t apply(Sweep sweep, Part& part) const {
    switch (sweep) {
      case seed:
        return seed_lattices(part, lattices_);
      case refine:
        return refine_edges(part);
      case split:
        return split_long_edges(part);
      case shorten:
        return split_overlong_edges(part);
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
        return polish_worst(part, room_);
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
  double growth_ = 0, room_ = 0, done_ = 0;
  int passes_ = 0;
  std::size_t last_changes_ = 0, overlong_splits_ = 0;  ///< Of the last pass.
};

}  // namespace

double run_passes(WorkMesh& mesh, const Geometry& geometry, MetricSource& source,
                  const RemeshGoal& goal, double surplus, RemeshEffort& effort) {
  return Driver(mesh, geometry, source, goal, effort).run(surplus);
}

}  // namespace anisotet::remeshing
