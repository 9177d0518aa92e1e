#include "remesh/bounds/repair.hpp"

#include <algorithm>
#include <deque>

#include "core/random.hpp"
#include "remesh/bounds/means.hpp"
#include "remesh/operators/collapse.hpp"
#include "remesh/operators/move.hpp"
#include "remesh/operators/split.hpp"
#include "remesh/operators/swap.hpp"

namespace anisotet::remeshing {
namespace {

constexpr int kMostChangesAtOneVertex = 12, kMostVisits = 6;
/// The effort is one trial for each element, and this many more for the sake of small meshes.
constexpr std::size_t kSpareTrials = 20000;
/// Only the last few vertices are stuck for want of luck.
constexpr std::size_t kMostShaken = 200;
constexpr double kLeastGain = 0.02, kSmallRisk = 0.1;
/// A vertex whose distance to the bound changes by this factor puts its neighbours in doubt.
constexpr double kNotableChange = 1.5;

/// A greedy search: each change is tried, and kept if it lowers the risks of the vertices that it
/// touches by more than it costs in quality.
class Repair {
 public:
  Repair(Part& part, std::vector<double> values, const MeanBounds& bounds, RepairEffort effort)
      : part_(part),
        means_(part, bounds, std::move(values)),
        random_(effort.attempt),
        attempt_(effort.attempt),
        shakes_(effort.shakes),
        most_vertices_(effort.most_vertices),
        tolerance_(bounds.tolerance),
        price_(0.05 / (1 + attempt_ * attempt_)),
        limits_{.distortion = 20.0 * (1 + attempt_), .worsening = 2} {}

  std::size_t run() {
    for (Index v = 0; v < part_.nodes.size(); ++v) {
      if (means_.was_violated(v)) enqueue(v);
    }
    if (shakes_ > 0) shake_causes();
    const std::size_t most_trials = part_.tets.end() + kSpareTrials;
    for (; !queue_.empty() && trials_ < most_trials; queue_.pop_front()) {
      heed_stop();
      const Index v = queue_.front();
      queued_[v] = false;
      if (part_.nodes[v].removed) continue;
      refresh(v);
      if (means_.is_critical(v) && visits_[v]++ < kMostVisits) mend(v);
    }
    return changes_;
  }

  std::vector<double> values() const {
    std::vector<double> all(part_.nodes.size());
    for (Index v = 0; v < part_.nodes.size(); ++v)
      all[v] = part_.nodes[v].border ? means_.given(v) : means_.value(v);
    return all;
  }

 private:
  void enqueue(Index v) {
    queued_.resize(std::max<std::size_t>(queued_.size(), part_.nodes.size()));
    visits_.resize(queued_.size());
    if (!queued_[v] && !means_.is_fixed(v)) queue_.push_back(v);
    queued_[v] = true;
  }

  void enqueue_neighbours(Index v) {
    part_.find_neighbours(v, neighbours_);
    for (const Index w : neighbours_) enqueue(w);
  }

  void refresh(Index v) {
    means_.prepare(v);
    const double before = means_.headroom(v);
    means_.settle({&v, 1});
    const auto [low, high] = std::minmax({before, means_.headroom(v)});
    if (high > kNotableChange * low + tolerance_ && visits_[v]++ < kMostVisits)
      enqueue_neighbours(v);
  }

  /// Every change around v stays within two edges of it.
  void settle_surroundings(Index v) {
    around_ = {v};
    part_.seen.clear(part_.nodes.size());
    part_.seen.insert(v);
    for (int ring = 0; ring < 2; ++ring) {
      for (std::size_t i = 0, end = around_.size(); i < end; ++i) {
        for (const Index t : part_.tets.at(around_[i])) {
          for (const Index w : part_.tets[t].v) {
            if (part_.seen.insert(w)) around_.push_back(w);
          }
        }
      }
    }
    for (const Index w : around_) means_.prepare(w);
    means_.settle(around_);
  }

  template <class Change>
  bool attempt(const Change& change) {
    ++trials_;
    part_.begin_trial();
    if (!change()) {
      part_.end_trial(false);
      return false;
    }
    part_.find_touched(touched_);
    double before = 0;
    for (const Index w : touched_) before += means_.risk(w);
    std::erase_if(touched_, [&](Index w) { return part_.nodes[w].removed; });
    const double own_before = means_.risk(patient_);
    double gain = before - means_.settle(touched_);
    // Where the search is stuck, the vertex may pass its risk to neighbours that can better bear
    // it.
    const bool gone = part_.nodes[patient_].removed;
    gain += selfishness_ * (own_before - (gone ? 0 : means_.risk(patient_)));
    const bool keep = forced_ || gain > kLeastGain + price_ * std::max(0.0, part_.trial_cost());
    part_.end_trial(keep);
    if (!keep) {
      means_.unsettle();
      return false;
    }
    ++changes_;
    for (const Index w : touched_) enqueue(w);
    return true;
  }

  /// The direction for `mover`, of unit length in its metric, that most lowers the net pull at v.
  Vec3 descent(Index v, Index mover) {
    Node& node = part_.nodes[mover];
    const Freedom freedom = freedom_of(part_, mover, support_of(part_, mover));
    const Vec3 home = node.point;
    const double pull = means_.net_pull(v);
    Vec3 step;
    for (const Vec3& axis : orthonormal(freedom, node.metric.tensor)) {
      if (axis == Vec3{}) continue;
      node.point = home + 1e-3 * axis;
      step += (pull - means_.net_pull(v)) * axis;
    }
    node.point = home;
    const double length = std::sqrt(quadratic(node.metric.tensor, step));
    return length > 0 ? step / length : step;
  }

  bool try_moves(Index v, Index mover, std::initializer_list<double> distances) {
    if (part_.nodes[mover].kind == Kind::corner || !part_.is_open(mover)) return false;
    const Vec3 direction = descent(v, mover);
    return direction != Vec3{} && std::ranges::any_of(distances, [&](double distance) {
             return attempt(
                 [&] { return shift_vertex(part_, mover, distance * direction, limits_); });
           });
  }

  bool try_split(Index a, Index b) {
    return part_.nodes.size() < most_vertices_ && attempt([&] {
             const Index middle = split_edge(part_, a, b, limits_);
             if (middle == kNone) return false;
             means_.inherit(middle, a, b);
             move_vertex(part_, middle, tuning::kAcuteStride);
             return true;
           });
  }

  bool try_swap(Index a, Index b) {
    return part_.is_open(a) &&
           attempt([&] { return swap_edge(part_, a, b, cost(limits_.distortion), kInfinity); });
  }

  /// From the gentlest change to the roughest, all aimed at the edge to the culprit.
  bool improve(Index v) {
    const Index culprit = means_.culprit(v);
    if (culprit == kNone) return false;
    std::vector<Index> movers{v, culprit};
    part_.find_neighbours(v, neighbours_);
    const std::vector<Index> ball = neighbours_;
    for (const Index w : ball) {
      if (w != culprit && part_.tets.find(v, culprit, w) != kNone) movers.push_back(w);
    }
    const double jitter = 0.7 + 0.6 * random_.uniform();
    const auto any_mover = [&](const auto& action) { return std::ranges::any_of(movers, action); };
    if (try_swap(v, culprit)) return true;
    if (any_mover([&](Index w) { return try_moves(v, w, {0.2 * jitter, 0.07 * jitter}); }))
      return true;
    if (try_split(v, culprit)) return true;
    if (any_mover([&](Index w) {
          return w != v && w != culprit && (try_swap(v, w) || try_swap(culprit, w));
        }))
      return true;
    return std::ranges::any_of(ball, [&](Index w) {
      return attempt([&] { return collapse_onto(part_, v, w, limits_); });
    });
  }

  /// Random changes around a vertex, so that the search does not end where it did before.
  void shake(Index v) {
    patient_ = v;
    forced_ = true;
    for (int done = 0, tries = 0; done < shakes_ && tries < 8 * shakes_; ++tries) {
      if (part_.nodes[v].removed) break;
      settle_surroundings(v);
      part_.find_neighbours(v, neighbours_);
      const Index w = neighbours_[std::size_t(random_.uniform() * double(neighbours_.size()))];
      const double choice = random_.uniform();
      if (choice < 0.4) {
        done += int{try_split(v, w)};
      } else if (choice < 0.6) {
        done += int{try_swap(v, w)};
      } else if (choice < 0.8) {
        done += int{attempt([&] { return collapse_onto(part_, w, v, limits_); })};
      } else {
        done += int{attempt([&] { return collapse_onto(part_, v, w, limits_); })};
      }
    }
    forced_ = false;
  }

  /// Most vertices that are out of bounds only follow their neighbours.
  void shake_causes() {
    std::vector<Index> causes;
    for (const Index v : queue_) {
      means_.prepare(v);
      means_.settle({&v, 1});
      if (means_.is_critical(v)) causes.push_back(v);
    }
    if (causes.size() > kMostShaken) return;
    for (const Index v : causes) shake(v);
  }

  void mend(Index v) {
    patient_ = v;
    selfishness_ = 0.5 * (attempt_ * attempt_ + visits_[v] - 1);
    settle_surroundings(v);
    for (int change = 0; change < kMostChangesAtOneVertex; ++change) {
      if (part_.nodes[v].removed || means_.risk(v) < kSmallRisk || !improve(v)) return;
      if (part_.trial_changed_topology() && !part_.nodes[v].removed) settle_surroundings(v);
    }
  }

  Part& part_;
  Means means_;
  Random random_;
  int attempt_, shakes_;
  double most_vertices_;
  bool forced_ = false;  ///< Keep any change that can be made.
  double tolerance_;
  double price_;  ///< Of one unit of cost, in risk.
  Limits limits_;
  Index patient_ = kNone;  ///< The vertex being mended.
  double selfishness_ = 0;
  std::deque<Index> queue_;
  std::vector<bool> queued_;
  std::vector<int> visits_;
  std::vector<Index> neighbours_, around_, touched_;
  std::size_t trials_ = 0, changes_ = 0;
};

}  // namespace

std::size_t repair_means(Part& part, std::vector<double>& values, const MeanBounds& bounds,
                         RepairEffort effort) {
  Repair repair(part, std::move(values), bounds, effort);
  const std::size_t changes = repair.run();
  values = repair.values();
  return changes;
}

}  // namespace anisotet::remeshing
