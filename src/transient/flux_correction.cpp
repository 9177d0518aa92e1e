#include "transient/flux_correction.hpp"

#include "core/parallel.hpp"
#include "space/extremes.hpp"
#include "transient/tuning.hpp"

namespace anisotet {
namespace {

constexpr double kContentRounding = 1e-14;
constexpr int kMostTurns = 8;

/// For one bound. `spare` is how far each volume is inside it.
class SideCorrector {
 public:
  SideCorrector(const System& system, const ControlVolumes& volumes, double bound, double sign,
                bool may_draw, std::vector<double>& u)
      : system_(system),
        volumes_(volumes),
        halo_(volumes.grouping.halo),
        bound_(bound),
        sign_(sign),
        may_draw_(may_draw),
        u_(u),
        spare_(volumes.grouping.count),
        limits_(spare_.size(), -kInfinity),
        seen_in_(spare_.size()) {
    for_each_node([&](std::size_t v, Index i) { spare_[i] = sign * (u[v] - bound); });
    first_ = spare_;
  }

  double run() {
    ValueRange range;
    for (const double spare : spare_) range.note(spare);
    range = merged_on(system_, range);
    if (range.lowest >= 0) return 0;
    const double slight = tuning::kSlightExcess * range.highest;
    for_each_node([&](std::size_t v, Index i) {
      const bool is_on_edge = v >= system_.mesh.points.size() && !system_.is_drain(v);
      if (!is_on_edge || spare_[i] > -slight) limits_[i] = 0;
    });
    meet_limits();
    for (const double share : tuning::kExcessLeft) {
      if (!limit_elements_outside(share)) return drawn_;
      meet_limits();
    }
    std::ranges::fill(limits_, 0);
    meet_limits();
    return drawn_;
  }

 private:
  template <class Visit>
  void for_each_node(const Visit& visit) const {
    for (std::size_t v = 0; v < u_.size(); ++v) {
      if (volumes_.grouping.group[v] != kNone) visit(v, volumes_.grouping.group[v]);
    }
  }

  bool limit_elements_outside(double share) {
    const Mesh& mesh = system_.mesh;
    const MeshFunction function(mesh, system_.space, u_);
    const std::vector<Index> outside = parallel_select(mesh.tets.size(), [&](std::size_t t) {
      const LocalNodes nodes = system_.space.of_tet(mesh, t);
      const auto is_beyond = [&](Index v) { return sign_ * (u_[v] - bound_) < 0; };
      if (std::ranges::none_of(nodes, is_beyond)) return false;
      const Extreme extreme = extreme_of(basis_of(4, function.order()),
                                         function.coefficients(nodes), sign_, {bound_, true});
      return sign_ * (extreme.value - bound_) < 0;
    });
    for (const Index t : outside) {
      for (const Index v : system_.space.of_tet(mesh, t)) {
        const Index i = volumes_.grouping.group[v];
        if (i != kNone) limits_[i] = std::max(limits_[i], share * std::min(spare_[i], 0.0));
      }
    }
    return halo_.team().any(!outside.empty());
  }

  double lack_at(Index i) const { return volumes_.held[i] * std::max(limits_[i] - spare_[i], 0.0); }
  double room_at(Index i) const { return volumes_.held[i] * std::max(spare_[i], 0.0); }

  /// Fills a volume up to its limit, or takes its share of what those around it lack.
  void level_out(Index i, double lack, double room) {
    spare_[i] = spare_[i] > 0 ? (lack < room ? 1 - lack / room : 0) * spare_[i]
                              : std::max(spare_[i], limits_[i]);
  }

  /// Takes the same depth from all that have any to spare. That first removes the ripples ahead of
  /// a front, which no diffusion would ever flatten.
  void skim(std::vector<Index> group, double lack) {
    std::ranges::stable_sort(group, {}, [&](Index i) { return spare_[i]; });
    std::vector<double> held_from(group.size() + 1);
    for (std::size_t k = group.size(); k-- > 0;)
      held_from[k] = held_from[k + 1] + volumes_.held[group[k]];
    for (std::size_t k = 0; k < group.size(); ++k) {
      double& spare = spare_[group[k]];
      const double depth = std::clamp(lack / held_from[k], 0.0, std::max(spare, 0.0));
      lack -= depth * volumes_.held[group[k]];
      spare = std::max(spare - depth, std::min(limits_[group[k]], 0.0));
    }
  }

  void meet_limits() {
    const std::size_t first_search = searches_ + 1;
    std::size_t visits = 0;
    bool is_lacking = false;
    for (Index i = 0; i < std::ssize(spare_); ++i) {
      if (spare_[i] >= limits_[i] || !halo_.owns(i)) continue;
      if (seen_in_[i] < first_search && visits <= tuning::kVisitsPerNode * spare_.size())
        visits += fill_around(i);
      is_lacking |= spare_[i] < limits_[i];
    }
    if (halo_.team().any(is_lacking)) fill_from_whole_parts();
    halo_.refresh(spare_);
    for_each_node([&](std::size_t v, Index i) {
      if (spare_[i] != first_[i]) u_[v] = bound_ + sign_ * spare_[i];
    });
  }

  /// Takes in ring after ring of this rank's own neighbours, until they hold what they lack. If
  /// they never do, it changes nothing. Returns their number.
  std::size_t fill_around(Index start) {
    std::vector<Index> group;
    double lack = 0, room = 0;
    const auto take_in = [&, search = ++searches_](Index i) {
      if (!halo_.owns(i) || std::exchange(seen_in_[i], search) == search) return;
      group.push_back(i);
      lack += lack_at(i);
      room += room_at(i);
    };
    take_in(start);
    for (std::size_t done = 0; done < group.size() && room < lack;) {
      for (const std::size_t ring_end = group.size(); done < ring_end; ++done)
        std::ranges::for_each(volumes_.neighbours[group[done]], take_in);
    }
    if (room < lack) return group.size();
    if (system_.problem.has_front) {
      skim(group, lack);
    } else {
      for (const Index i : group) level_out(i, lack, room);
    }
    return group.size();
  }

  void fill_from_whole_parts() {
    const ConnectedParts& parts = volumes_.parts;
    const std::vector<double> lacks = parts.sums(halo_, [&](Index i) { return lack_at(i); });
    const std::vector<double> rooms = parts.sums(halo_, [&](Index i) { return room_at(i); });
    const std::vector<double> capacities =
        parts.sums(halo_, [&](Index i) { return volumes_.held[i]; });
    std::vector<bool> is_left(parts.count);
    for (std::size_t p = 0; p < parts.count; ++p) {
      const double missing = lacks[p] - rooms[p];
      if (missing <= kContentRounding * (capacities[p] * std::abs(bound_) + lacks[p])) continue;
      is_left[p] = !may_draw_;
      if (may_draw_) drawn_ += sign_ * missing;
    }
    for (Index i = 0; i < std::ssize(spare_); ++i) {
      const Index p = parts.of[i];
      if (!is_left[p] && (lacks[p] > 0 || spare_[i] < 0)) level_out(i, lacks[p], rooms[p]);
    }
  }

  const System& system_;
  const ControlVolumes& volumes_;
  const Halo& halo_;
  double bound_, sign_;
  bool may_draw_;
  std::vector<double>& u_;
  std::vector<double> spare_, first_, limits_;
  std::vector<std::size_t> seen_in_;
  std::size_t searches_ = 0;
  double drawn_ = 0;
};

}  // namespace

double correct_fluxes(const System& system, const ControlVolumes& volumes,
                      const ValueBounds& bounds, bool may_draw, std::vector<double>& u) {
  double drawn = 0;
  // Filling a node that is under one bound can lift a polynomial over the other.
  for (int turn = 0; turn < kMostTurns; ++turn) {
    const auto is_unchanged = [&, before = u] { return !system.halo.team().any(u != before); };
    if (bounds.lower) drawn += SideCorrector(system, volumes, *bounds.lower, 1, may_draw, u).run();
    if (turn > 0 && is_unchanged()) break;
    if (bounds.upper) drawn += SideCorrector(system, volumes, *bounds.upper, -1, may_draw, u).run();
    if (!bounds.lower || !bounds.upper || is_unchanged()) break;
  }
  return drawn;
}

}  // namespace anisotet
