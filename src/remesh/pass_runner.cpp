#include "remesh/pass_runner.hpp"

#include <mutex>

#include "core/memory.hpp"
#include "core/parallel.hpp"
#include "remesh/count_control.hpp"
#include "remesh/operators/bend.hpp"
#include "remesh/operators/collapse.hpp"
#include "remesh/operators/density.hpp"
#include "remesh/operators/move.hpp"
#include "remesh/operators/polish.hpp"
#include "remesh/operators/reconnect.hpp"
#include "remesh/operators/split.hpp"
#include "remesh/operators/unfold.hpp"
#include "remesh/parallel/in_parts.hpp"
#include "remesh/parallel/ranks.hpp"
#include "remesh/tuning.hpp"

namespace anisotet::remeshing {
namespace {

/// A phase ends when its operators only undo each other, which shows in a count that stands still.
constexpr int kMostIdlePasses = 4;
constexpr double kIdleChange = 0.01, kIdleShareOfDescent = 0.1;
/// Where only this share of the vertices is still far from its sizes, the rest is left alone.
constexpr double kFewFarSplits = 0.004;
const Phase kDescend{{Sweep::shorten, Sweep::mend}, 1, 1, 0, 0, kShorten};
constexpr int kLongWait = 2, kMostCatchUps = 3;
constexpr double kWorkBytesPerElement = 200, kUsualSurplus = 1.15;

bool asks_for_sites(Sweep sweep) { return sweep == Sweep::snap || sweep == Sweep::seed; }

}  // namespace

void PassRunner::rescale(double factor) {
  source_.rescale(factor);
  expected_ *= factor * std::sqrt(factor);
  for (SideMetric& side : mesh_.nodes.sides) side = scaled(side, factor);
  parallel_for(mesh_.nodes.size(), [&](std::size_t v) {
    Node& node = mesh_.nodes.all[v];
    node.metric = scaled(node.metric, factor);
    node.pending |= kSplit | kCollapse | kShorten;
  });
}

void PassRunner::set_least_size(double size) {
  source_.set_least_size(size);
  parallel_for(mesh_.nodes.size(), [&](std::size_t v) {
    Node& node = mesh_.nodes.all[v];
    node.pending |= kEverything | kShorten;
    for (SideMetric* side = &node.metric; !node.removed; side = &mesh_.nodes.sides[side->next]) {
      const SideMetric found = source_.at(node.point, side->region, node.hint);
      side->tensor = found.tensor;
      side->density = found.density;
      if (side->next == kNone) break;
    }
  });
  for (Cell<4>& tet : mesh_.tets) tet.refused_at = 0;
}

bool PassRunner::run(const Phase& phase, double ceiling) {
  bool is_calm = false;
  double most = 0, fewest = kInfinity;
  double idle = 0;
  for (int pass = 1; pass <= phase.most_passes && idle < kMostIdlePasses; ++pass) {
    const double before = mesh_.element_count();
    const bool only_descends =
        is_calm && far_splits_ < kFewFarSplits * mesh_.vertices_off_borders();
    is_calm =
        run_pass(only_descends ? kDescend : phase) < phase.calm && pass >= phase.fewest_passes;
    if (is_calm && far_splits_ == 0) return true;
    // A vertex that cuts keep out of the growth would be left with edges many times too long.
    if (far_splits_ > 0 && phase.focus == 0) catch_up(only_descends ? kDescend : phase);
    most = std::max(most, before);
    fewest = std::min(fewest, before);
    const double now = mesh_.element_count();
    const bool has_moved = now > (1 + kIdleChange) * most || now < (1 - kIdleChange) * fewest;
    idle = has_moved ? 0 : idle + (only_descends ? kIdleShareOfDescent : 1);
    if (now > before && now > ceiling) return false;
    // A thin plate needs far more elements than the metric's volume lets a caller foresee.
    const double next = std::clamp(now / before, 1.0, 2.0) * now;
    require_memory_for(
        now < kUsualSurplus * expected_ ? std::min(next, kUsualSurplus * expected_) : next,
        kWorkBytesPerElement);
  }
  return true;
}

std::vector<Index> PassRunner::vertices_in_focus(unsigned work) const {
  std::vector<std::uint8_t> is_at_poor(mesh_.nodes.size());
  parallel_for(work & kPolish ? mesh_.tets.size() : 0, [&](std::size_t t) {
    if (mesh_.tets[t].distortion < poor_) return;
    for (const Index v : mesh_.tets[t].v) raise_flag(is_at_poor[v]);
  });
  const std::vector<Index> due = parallel_select(is_at_poor.size(), [&](std::size_t v) {
    const Node& node = mesh_.nodes.all[v];
    return !node.inert && (node.pending & work & ~(is_at_poor[v] ? 0 : kPolish)) != 0;
  });
  std::vector<Index> all;
  std::ranges::set_union(with_surroundings(mesh_, due), late_vertices(), std::back_inserter(all));
  return all;
}

std::vector<Index> PassRunner::late_vertices() const {
  return parallel_select(mesh_.nodes.size(),
                         [&](std::size_t v) { return mesh_.nodes.all[v].waited >= kLongWait; });
}

void PassRunner::catch_up(const Phase& phase) {
  const std::size_t far_splits = far_splits_;
  for (int pass = 0; pass < kMostCatchUps; ++pass) {
    const auto is_late = [](const Node& node) { return node.waited >= kLongWait; };
    if (!mesh_.team().any(std::ranges::any_of(mesh_.nodes.all, is_late))) break;
    run_pass(phase, [&] { return late_vertices(); });
  }
  far_splits_ = far_splits;
}

double PassRunner::run_pass(const Phase& phase) {
  return run_pass(phase, [&] {
    return phase.focus != 0 ? vertices_in_focus(phase.focus) : all_vertices(mesh_);
  });
}

double PassRunner::run_pass(const Phase& phase, const std::function<std::vector<Index>()>& choose) {
  notify(goal_.progress, "remesh", done_);
  done_ += std::max(0.0, phase.done - done_) / 3;
  std::mutex totals;
  last_changes_ = far_splits_ = 0;
  move_borders(mesh_, source_, phase.sweeps.front() == Sweep::seed ? Swing::wide : Swing::narrow);
  const std::vector<Index> vertices = choose();
  if (!mesh_.team().any(!vertices.empty())) return 0;
  if (std::ranges::any_of(phase.sweeps, asks_for_sites)) Lattice::find_obstacles(lattices_, mesh_);
  room_ = CountControl(goal_).room(mesh_.element_count());
  const double growth = std::clamp(expected_ / mesh_.element_count(), 1.0, 6.0);
  work_in_parts(mesh_, vertices, passes_++, growth, [&](WorkMesh& piece) {
    Part part(piece, geometry_, source_, aim_);
    std::size_t own_changes = 0;
    for (const Sweep sweep : phase.sweeps) own_changes += apply(sweep, part);
    part.close(piece);
    const std::lock_guard lock(totals);
    last_changes_ += own_changes;
    far_splits_ += part.far_splits;
    effort_.counts.add(part.counts);
  });
  count_other_ranks(mesh_);
  last_changes_ = mesh_.team().sum(last_changes_);
  far_splits_ = mesh_.team().sum(far_splits_);
  return double(last_changes_) / mesh_.vertices_off_borders();
}

std::size_t PassRunner::apply(Sweep sweep, Part& part) const {
  using enum Sweep;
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
    case trim:
      return scale_density(part, growth_);
    case snap:
      snap_to_lattices(part, lattices_);
      break;
    case mend:
      reconnect_elements(part, Effort::quick);
      break;
    case reconnect:
      reconnect_elements(part, Effort::thorough);
      break;
    case loosen:
      reconnect_elements(part, Effort::bold);
      break;
    case shake:
      reconnect_elements(part, Effort::rash);
      break;
    case move:
      move_vertices(part, usual_stride(part));
      break;
    case stir:
      move_vertices(part, tuning::kStirringStride);
      break;
    case bend:
      return bend_to_surfaces(part);
    case unfold:
      return unfold_elements(part);
    case polish:
      return polish_worst(part, poor_, room_);
  }
  return 0;
}

}  // namespace anisotet::remeshing
