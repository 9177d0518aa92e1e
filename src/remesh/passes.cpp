#include "remesh/passes.hpp"

#include "core/parallel.hpp"
#include "remesh/count_control.hpp"
#include "remesh/lattice/lattice.hpp"
#include "remesh/operators/restore_volumes.hpp"
#include "remesh/parallel/in_parts.hpp"
#include "remesh/pass_runner.hpp"

namespace anisotet::remeshing {
namespace {

using enum Sweep;
const Phase kCoarsen{{collapse, refine, mend, move}, 1, 40, 0.25, 0.1};
const Phase kSnap{{snap}, 2, 2, 0, 0.1};
const Phase kSeed{{seed}, 2, 8, 1e-4, 0.25};
const Phase kResize{kCoarsen.sweeps, 1, 200, 0.25, 0.5};
const Phase kSettle{{density, collapse, split, reconnect, move, reconnect, move}, 1, 4, 0.12, 0.85};
const Phase kFinish{{reconnect, move, polish, shorten, reconnect, move}, 2, 2, 0, 1};
/// Only where polishing still betters very poor elements.
const Phase kRescue{{polish, shorten, reconnect, move}, 1, 8, 1e-9, 1};
/// Takes back elsewhere the vertices that rescuing has added beyond a count.
const Phase kTrim{{trim, reconnect, move}, 1, 3, 0.002, 1};

/// With more elements than this for each face of the surfaces, these do not decide the count.
constexpr std::size_t kElementsOfFace = 20;
/// A mesh on its way to a count may for a while have this many times the elements.
constexpr double kOvershoot = 2.5;
/// Lattices are laid into a mesh with edges twice as long, of which little is then left.
constexpr double kCoarseScale = 0.25;

class Driver : PassRunner {
 public:
  using PassRunner::PassRunner;

  double run_all(double surplus) {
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
    timed("resize", [&] { resize(start); });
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

  /// Puts another mesh in the place of this one. Its metric has the given scale.
  void take(WorkMesh mesh, double scale) {
    rescale(scale / source_.scale());
    mesh_ = std::move(mesh);
  }

  /// `start` is a copy of the mesh, or empty.
  void resize(const WorkMesh& start) {
    const double usual = usual_count();
    const double first_scale = source_.scale();
    for (int overshoots = 1; !run(kResize, kOvershoot * usual); ++overshoots) {
      // The count of a plate one element thick follows its area, not its volume.
      const bool is_plate = 3 * mesh_.triangles.size() > mesh_.element_count();
      rescale(std::pow(usual / mesh_.element_count(), is_plate ? 1 : 2.0 / 3));
      if (overshoots == 1 || start.tets.empty()) continue;
      // It is quicker to begin again than to coarsen what keeps growing.
      const double scale = source_.scale();
      take(start, first_scale);
      measure(mesh_, aim_);
      rescale(scale / first_scale);
    }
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
    const CountControl count(goal_);
    if (last_changes_ > 0) run(kRescue, count.ceiling());
    for (int pass = 1; pass <= kTrim.most_passes && mesh_.element_count() > count.ceiling();
         ++pass) {
      growth_ = count.growth(mesh_.element_count(), 1);
      if (run_pass(kTrim) < kTrim.calm) break;
    }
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
};

}  // namespace

double run_passes(WorkMesh& mesh, const Geometry& geometry, MetricSource& source,
                  const RemeshGoal& goal, double surplus, RemeshEffort& effort) {
  return Driver(mesh, geometry, source, goal, effort).run_all(surplus);
}

}  // namespace anisotet::remeshing
