#include "transient/content_correction.hpp"

#include <algorithm>
#include <cmath>

#include "discrete/pointwise/point_equations.hpp"

namespace anisotet {
namespace {

/// What is aimed at and what is enough, as shares of the sum of the sizes of a part's contents.
constexpr double kContentsMatch = 2e-15, kContentsNear = 1e-13;
constexpr int kMostSecants = 30, kMostContentTurns = 20;

/// How far each node can go either way, so that no element leaves the bounds.
std::vector<double> room_at_nodes(const System& system, const ValueRange& limits,
                                  std::span<const double> u) {
  std::vector<double> room(u.size());
  for (std::size_t v = 0; v < u.size(); ++v)
    room[v] = std::max(0.0, std::min(u[v] - limits.lowest, limits.highest - u[v]));
  // A polynomial that keeps the bounds with coefficients beyond them may not bear any change.
  for (std::size_t t = 0; t < system.mesh.tets.size(); ++t) {
    const LocalNodes nodes = system.space.of_tet(system.mesh, t);
    if (std::ranges::all_of(nodes, [&](Index v) { return limits.nearest_to(u[v]) == u[v]; }))
      continue;
    for (const Index v : nodes) room[v] = 0;
  }
  system.halo.refresh(room);
  return room;
}

/// Whether that has been enough.
bool move_contents(const Equations& equations, const ConnectedParts& parts,
                   std::span<const double> wanted, std::span<const double> doubts,
                   const ValueBounds& bounds, std::vector<double>& u) {
  const Halo& halo = equations.system.halo;
  const std::vector<double> contents = equations.pointwise->contents(u);
  const std::vector<double> sizes =
      parts.sums(halo, [&](std::size_t v) { return std::abs(contents[v]); });
  std::vector<double> found = parts.sums(halo, [&](std::size_t v) { return contents[v]; });
  const auto lack_of = [&](std::size_t p) {
    return std::abs(wanted[p] - found[p]) > kContentsMatch * sizes[p] ? wanted[p] - found[p] : 0;
  };

  // The doubts are raised until the change that is needed is a small share of them.
  const std::vector<double> room = room_at_nodes(equations.system, bounds.range(), u), start = u;
  const double widest = largest_size(u, halo.team());
  std::vector<double> way(parts.of.size()), slopes(parts.count);
  for (const double added : {0.0, 1e-6 * widest, widest}) {
    for (std::size_t v = 0; v < way.size(); ++v) {
      if (4 * std::abs(lack_of(parts.of[v])) > slopes[parts.of[v]])
        way[v] = doubts[v] < 0 ? 0 : std::min(doubts[v] + added, room[v]);
    }
    slopes = parts.sums(halo, [&](std::size_t v) { return equations.mass().leak[v] * way[v]; });
  }

  std::vector<double> shares(parts.count), moves(parts.count);
  std::vector<ValueRange> brackets(parts.count, {-1, 1});
  for (int secant = 0; secant < kMostSecants; ++secant) {
    for (std::size_t p = 0; p < parts.count; ++p) {
      ValueRange& open = brackets[p];
      if (lack_of(p) != 0) (lack_of(p) > 0 ? open.lowest : open.highest) = shares[p];
      // A storage that jumps can throw the secant out of the bracket.
      double next = slopes[p] > 0 ? std::clamp(shares[p] + lack_of(p) / slopes[p], -1.0, 1.0) : 0;
      if (open.nearest_to(next) != next) next = (open.lowest + open.highest) / 2;
      moves[p] = next - std::exchange(shares[p], next);
    }
    if (largest_size(moves) == 0) break;
    for (std::size_t v = 0; v < way.size(); ++v) u[v] = start[v] + shares[parts.of[v]] * way[v];
    const std::vector<double> before = std::exchange(found, contents_of_parts(equations, parts, u));
    for (std::size_t p = 0; p < parts.count; ++p) {
      if ((found[p] - before[p]) * moves[p] > 0) slopes[p] = (found[p] - before[p]) / moves[p];
    }
  }
  for (std::size_t p = 0; p < parts.count; ++p) {
    if (std::abs(lack_of(p)) > kContentsNear * sizes[p]) return false;
  }
  return true;
}

}  // namespace

std::vector<double> contents_of_parts(const Equations& equations, const ConnectedParts& parts,
                                      std::span<const double> u) {
  const std::vector<double> contents = equations.pointwise->contents(u);
  return parts.sums(equations.system.halo, [&](std::size_t v) { return contents[v]; });
}

bool correct_contents(const Equations& equations, const ConnectedParts& parts,
                      std::span<const double> wanted, std::span<const double> doubts,
                      const ValueBounds& bounds, std::vector<double>& u) {
  for (int turn = 0; !move_contents(equations, parts, wanted, doubts, bounds, u); ++turn) {
    if (turn == kMostContentTurns) return false;
    // On a mesh that is far too coarse, nearly every element has a coefficient beyond a bound.
    // Those give up their excess, and the next turn places that too.
    for (std::size_t v = 0; v < u.size(); ++v)
      u[v] = doubts[v] < 0 ? u[v] : bounds.range().nearest_to(u[v]);
  }
  return true;
}

}  // namespace anisotet
