#include "remesh/passes.hpp"

#include "core/parallel.hpp"
#include "remesh/count_control.hpp"
#include "remesh/lattice/lattice.hpp"
#include "remesh/parallel/ranks.hpp"
#include "remesh/phases.hpp"
#include "remesh/surface_passes.hpp"
#include "remesh/survey.hpp"
#include "remesh/tuning.hpp"

namespace anisotet::remeshing {
namespace {

using namespace phases;

constexpr Aim kFinalAim{.inner_vertices = true};

/// With more elements than this for each face of the surfaces, these do not decide the count.
constexpr std::size_t kElementsOfFace = 20;
/// A mesh on its way to a count may for a while have this many times the elements.
constexpr double kOvershoot = 2.5;
/// Lattices are laid into a mesh with edges twice as long, of which little is then left.
constexpr double kCoarseScale = 0.25;

class Driver : SurfacePasses {
 public:
  using SurfacePasses::SurfacePasses;

  double run_all(double surplus) {
    expected_ = elements_for_metric_volume(goal_.metric_volume ? *goal_.metric_volume
                                                               : source_.metric_volume());
    if (goal_.elements > 0) rescale(std::pow(goal_.elements / (surplus * expected_), 2.0 / 3));
    if (mesh_.border.planes) timed("deal out", [&] { deal_out(mesh_, source_); });
    if (goal_.only_fits) {
      timed("bend", [&] { on_surfaces(kBend); });
      unfold();
      return surplus;
    }
    if (goal_.acute && goal_.turning) aim_ = {Judge::mean};
    const bool keeps_volumes = goal_.keep_volumes && geometry_.has_curved_features() &&
                               (!geometry_.has_smooth_features() || goal_.centre_on_smooth);
    const RegionVolumes volumes = keeps_volumes ? region_volumes(mesh_) : RegionVolumes();
    // Among many small faces a split can be beyond undoing.
    const bool may_start_again =
        goal_.elements > 0 && goal_.elements < kElementsOfFace * mesh_.triangle_count();
    const WorkMesh start = may_start_again ? mesh_ : WorkMesh();
    const double first_scale = source_.scale();
    if (goal_.acute && !goal_.draft) timed("lattices", [&] { lay_lattices(); });
    if (geometry_.has_smooth_features()) timed("bend", [&] { approach_fit(); });
    const Fitness fitness = survey_fitness(mesh_, kFinalAim);
    if (fitness == Fitness::fit && may_leave_as_it_is()) {
      aim_ = kFinalAim;
      for_each_node([](Node& node) { node.pending = 0; });
      timed("finish", [&] { mend_worst(); });
    } else {
      remake(fitness, start, first_scale);
    }
    if (keeps_volumes) timed("volumes", [&] { keep_volumes(volumes); });
    unfold();
    return mesh_.element_count() / expected_;
  }

 private:
  bool may_leave_as_it_is() const {
    return !goal_.acute && !goal_.draft && CountControl(goal_).is_met(mesh_.element_count()) &&
           !geometry_.has_smooth_features();
  }

  /// `start` is a copy of the mesh, with the first scale, or empty.
  void remake(Fitness fitness, const WorkMesh& start, double first_scale) {
    schedule_ = goal_.acute                              ? &kAcute
                : fitness < Fitness::good || goal_.draft ? &kUsual
                                                         : &kAnnealing;
    if (fitness == Fitness::far) timed("resize", [&] { resize(start); });
    const ScaleSearch search(goal_, source_.scale(), mesh_.element_count());
    timed("settle", [&] {
      settle(start);
      if (!goal_.draft) catch_up(kCatchUp);
    });
    if (start.element_count() > 0 &&
        ScaleSearch::is_called_for(goal_, start.element_count(), mesh_.element_count())) {
      timed("count", [&] { start_again(start, first_scale, search); });
    }
    if (geometry_.has_smooth_features()) timed("bend", [&] { on_surfaces(kBend); });
    if (!goal_.draft) timed("finish", [&] { finish(); });
  }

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
    catch_up(kSnap);
    run(kSeed);
    // The borders of ranks take several passes to get out of every site's way, most of all where
    // three of them meet.
    const auto most_idle = [&] {
      const auto waits = [](const Node& node) { return node.border && (node.pending & kSow); };
      if (mesh_.team().is_alone()) return 1;
      return mesh_.team().any(std::ranges::any_of(mesh_.nodes.all, waits)) ? 12 : 3;
    };
    for (int pass = 0, idle = 0; pass < kSeedAgain.most_passes && idle < most_idle(); ++pass)
      idle = run_pass(kSeedAgain) == 0 ? idle + 1 : 0;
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

  void restart_at(const WorkMesh& start, double first_scale, double scale) {
    take(start, first_scale);
    rescale(scale / first_scale);
  }

  /// `start` is a copy of the mesh, or empty.
  void resize(const WorkMesh& start) {
    const double usual = usual_count();
    const double first_scale = source_.scale();
    for (int overshoots = 1; !run(kResize, kOvershoot * usual); ++overshoots) {
      rescale(std::pow(usual / mesh_.element_count(), 2.0 / 3));
      if (overshoots == 1 || start.element_count() == 0) continue;
      // It is quicker to begin again than to coarsen what keeps growing.
      restart_at(start, first_scale, source_.scale());
    }
    // A mesh that turns to new axes also swells for a while, and has then been held back too much.
    if (source_.scale() == first_scale || mesh_.element_count() >= goal_.elements) return;
    const double factor = std::pow(double(goal_.elements) / mesh_.element_count(), 2.0 / 3);
    rescale(std::min(factor, first_scale / source_.scale()));
    run(kResize);
  }

  /// `start` is a copy of the mesh, or empty.
  void settle(const WorkMesh& start) {
    if (!goal_.acute) aim_ = kFinalAim;
    const int most_passes = goal_.draft ? 1 : kUsual.settle.most_passes;
    CountControl count(goal_, !lattices_.empty());
    for (int pass = 1; pass <= CountControl::kMostPasses; ++pass) {
      if (pass == CountControl::kPassesWithLattices + 1) release_lattices();
      const std::size_t before = mesh_.element_count();
      growth_ = count.growth(before, pass);
      const bool calm = run_pass(schedule_->settle) < schedule_->settle.calm && far_splits_ == 0;
      // A sample can miss a small place with far smaller sizes.
      if (far_splits_ > 0 && pass == 1) run(kResize, kOvershoot * usual_count());
      if (!count.is_met(mesh_.element_count())) {
        const auto factor = count.correction(mesh_.element_count(), pass);
        if (!factor || (pass > 2 && had_better_start_again(start, before))) return;
        rescale(*factor);
      } else if (calm || pass >= most_passes) {
        return;
      }
    }
  }

  /// Whether far too many elements are left, and the last pass has removed few of those.
  bool had_better_start_again(const WorkMesh& start, std::size_t before) const {
    constexpr double kSlowProgress = 0.2;
    const auto now = double(mesh_.element_count());
    return start.element_count() > 0 && lattices_.empty() &&
           ScaleSearch::is_called_for(goal_, start.element_count(), mesh_.element_count()) &&
           double(before) - now < kSlowProgress * (now - double(goal_.elements));
  }

  /// Looks for the scale at which the starting mesh, which has the first one, grows to the count.
  void start_again(const WorkMesh& start, double first_scale, ScaleSearch search) {
    search.beat(mesh_.element_count());
    WorkMesh best = std::move(mesh_);
    double best_scale = source_.scale();
    growth_ = 0;
    while (const std::optional<double> scale = search.next()) {
      restart_at(start, first_scale, *scale);
      if (run(kResize, kOvershoot * kOvershoot * usual_count())) run_pass(kUsual.settle);
      if (!search.record(mesh_.element_count())) continue;
      best = mesh_;
      best_scale = source_.scale();
    }
    take(std::move(best), best_scale);
    const CountControl count(goal_);
    for (int pass = 1; pass <= kUsual.settle.most_passes && !count.is_met(mesh_.element_count());
         ++pass) {
      growth_ = count.growth(mesh_.element_count(), pass);
      if (growth_ < 0) break;
      run_pass(kUsual.settle);
    }
  }

  void finish() {
    if (goal_.acute) {
      aim_.acute = true;
      for_each_node([](Node& node) { node.pending |= kEverything; });
    } else {
      for_each_node([](Node& node) { node.pending |= node.outer ? kReconnect | kPolish : 0; });
    }
    release_lattices();
    run(schedule_->finish);
    mend_worst();
  }

  void mend_worst() {
    const CountControl count(goal_);
    poor_ = (goal_.acute ? tuning::kAcuteHarshness : 1) * tuning::kDire;
    run(kRescue, count.ceiling());
    for (int pass = 1; pass <= kTrim.most_passes && mesh_.element_count() > count.ceiling();
         ++pass) {
      growth_ = count.growth(mesh_.element_count(), 1);
      if (run_pass(kTrim) < kTrim.calm) break;
    }
    if (!goal_.acute) lift_worst(count.ceiling());
    run(kShortenLast, count.ceiling());
  }

  void lift_worst(double ceiling) {
    aim_.judge = Judge::near_finest;
    judge_ties(mesh_);
    aim_.hurdle = float(choose_hurdle(mesh_));
    poor_ = std::min<double>(aim_.hurdle, tuning::kDire);
    mark_elements_beyond(mesh_, poor_);
    run(kLift, ceiling);
  }

  void unfold() {
    if (goal_.will_be_curved) timed("bend", [&] { on_surfaces(kUnfold); });
  }

  void release_lattices() {
    if (!lattices_.empty()) for_each_node([](Node& node) { node.lattice = false; });
  }

  template <class Change>
  void for_each_node(const Change& change) {
    parallel_for(mesh_.nodes.size(), [&](std::size_t v) { change(mesh_.nodes.all[v]); });
  }

  const Schedule* schedule_ = &kUsual;
};

}  // namespace

double run_passes(WorkMesh& mesh, const Geometry& geometry, MetricSource& source,
                  const RemeshGoal& goal, double surplus, RemeshEffort& effort) {
  return Driver(mesh, geometry, source, goal, effort).run_all(surplus);
}

}  // namespace anisotet::remeshing
