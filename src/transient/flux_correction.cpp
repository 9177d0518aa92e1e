#include "transient/flux_correction.hpp"

#include "core/parallel.hpp"
#include "space/extremes.hpp"

namespace anisotet {
namespace {

/// A quadratic can keep a bound that its coefficients on the edges pass. Where it does not, they
/// keep these shares of their excess in turn. In the last round, no coefficient keeps any.
constexpr std::array kExcessLeft{0.7, 0.4, 0.0, 0.0, 0.0};
/// An excess below this share of the range is not worth such care.
constexpr double kSlightExcess = 1e-4;
/// Once the searches have visited each node this often, one flux serves a whole connected part.
constexpr std::size_t kVisitsPerNode = 8;
constexpr double kContentRounding = 1e-14;
constexpr int kMostTurns = 8;

/// For one bound. `spare` is how far each vessel is inside it.
class SideCorrector {
 public:
  SideCorrector(const System& system, const Vessels& vessels, double bound, double sign,
                bool may_draw, std::vector<double>& u)
      : system_(system),
        vessels_(vessels),
        bound_(bound),
        sign_(sign),
        may_draw_(may_draw),
        u_(u),
        spare_(vessels.grouping.count),
        limits_(spare_.size(), -kInfinity),
        seen_in_(spare_.size()) {
    for_each_node([&](std::size_t v, Index i) { spare_[i] = sign * (u[v] - bound); });
    first_ = spare_;
  }

  double run() {
    if (spare_.empty() || std::ranges::min(spare_) >= 0) return 0;
    const double slight = kSlightExcess * std::ranges::max(spare_);
    for_each_node([&](std::size_t v, Index i) {
      const bool is_on_edge = v >= system_.mesh.points.size() && !system_.is_drain(v);
      if (!is_on_edge || spare_[i] > -slight) limits_[i] = 0;
    });
    meet_limits();
    for (const double share : kExcessLeft) {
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
      if (vessels_.grouping.group[v] != kNone) visit(v, vessels_.grouping.group[v]);
    }
  }

  bool limit_elements_outside(double share) {
    const Mesh& mesh = system_.mesh;
    const MeshFunction function(mesh, system_.space, u_);
    const std::vector<Index> outside = parallel_select(mesh.tets.size(), [&](std::size_t t) {
      const LocalNodes nodes = system_.space.of_tet(mesh, t);
      const auto is_beyond = [&](Index v) { return sign_ * (u_[v] - bound_) < 0; };
      if (std::ranges::none_of(nodes, is_beyond)) return false;
      const auto [least, most] =
          extremes_of(basis_of(4, function.order()), function.coefficients(nodes));
      return sign_ * ((sign_ > 0 ? least : most).value - bound_) < 0;
    });
    for (const Index t : outside) {
      for (const Index v : system_.space.of_tet(mesh, t)) {
        const Index i = vessels_.grouping.group[v];
        if (i != kNone) limits_[i] = std::max(limits_[i], share * std::min(spare_[i], 0.0));
      }
    }
    return !outside.empty();
  }

  void meet_limits() {
    std::size_t visits = 0;
    const std::size_t first_search = searches_ + 1;
    for (Index i = 0; i < std::ssize(spare_); ++i) {
      if (spare_[i] >= limits_[i] || seen_in_[i] >= first_search) continue;
      visits += fill_around(i, visits > kVisitsPerNode * spare_.size());
    }
    for_each_node([&](std::size_t v, Index i) {
      if (spare_[i] != first_[i]) u_[v] = bound_ + sign_ * spare_[i];
    });
  }

  /// Takes in ring after ring of neighbours until they hold what they lack. Returns their number.
  std::size_t fill_around(Index start, bool whole_part) {
    const std::span<const double> held = vessels_.held;
    std::vector<Index> group;
    double lack = 0, room = 0, capacity = 0;
    const auto take_in = [&, search = ++searches_](Index i) {
      if (std::exchange(seen_in_[i], search) == search) return;
      group.push_back(i);
      lack += held[i] * std::max(limits_[i] - spare_[i], 0.0);
      room += held[i] * std::max(spare_[i], 0.0);
      capacity += held[i];
    };
    take_in(start);
    for (std::size_t done = 0; done < group.size() && (whole_part || room < lack);) {
      for (const std::size_t ring_end = group.size(); done < ring_end; ++done) {
        for (const Index j : vessels_.neighbours[group[done]]) take_in(j);
      }
    }
    const double missing = std::max(0.0, lack - room);
    const bool is_rounding = missing <= kContentRounding * (capacity * std::abs(bound_) + lack);
    if (missing > 0 && !is_rounding && !may_draw_) return group.size();
    if (!is_rounding) drawn_ += sign_ * missing;
    const double kept = lack < room ? 1 - lack / room : 0;
    for (const Index i : group)
      spare_[i] = spare_[i] > 0 ? kept * spare_[i] : std::max(spare_[i], limits_[i]);
    return group.size();
  }

  const System& system_;
  const Vessels& vessels_;
  double bound_, sign_;
  bool may_draw_;
  std::vector<double>& u_;
  std::vector<double> spare_, first_, limits_;
  std::vector<std::size_t> seen_in_;
  std::size_t searches_ = 0;
  double drawn_ = 0;
};

}  // namespace

double correct_fluxes(const System& system, const Vessels& vessels, const ValueBounds& bounds,
                      bool may_draw, std::vector<double>& u) {
  double drawn = 0;
  // Filling a node that is under one bound can lift a quadratic over the other.
  for (int turn = 0; turn < kMostTurns; ++turn) {
    const std::vector<double> before = u;
    if (bounds.lower) drawn += SideCorrector(system, vessels, *bounds.lower, 1, may_draw, u).run();
    if (turn > 0 && u == before) break;
    if (bounds.upper) drawn += SideCorrector(system, vessels, *bounds.upper, -1, may_draw, u).run();
    if (!bounds.lower || !bounds.upper || u == before) break;
  }
  return drawn;
}

}  // namespace anisotet
