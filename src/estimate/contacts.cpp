#include "estimate/contacts.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/disjoint_sets.hpp"
#include "mesh/adjacency.hpp"
#include "mesh/share.hpp"
#include "model/terms.hpp"

namespace anisotet {
namespace {

/// The usual margins cover lower ones.
constexpr double kLeastContactContrast = 8;

/// How many times better than the best way between them two groups of a vertex's tetrahedra
/// conduct.
double contrast_around(const Mesh& mesh, std::span<const Index> ball,
                       std::vector<double> conductions) {
  const auto [least, most] = std::ranges::minmax(conductions);
  if (most < kLeastContactContrast * least) return 1;
  std::vector<Index> order = first_elements(ball.size());
  std::ranges::stable_sort(order, std::greater(), [&](Index i) { return conductions[i]; });
  DisjointSets groups(ball.size());
  double contrast = 1;
  // From the best down. A group's first member stands for it, and so has its best conduction.
  for (Index k = 0; k < std::ssize(order); ++k) {
    const Tet& own = mesh.tets[ball[order[k]]];
    for (Index j = 0; j < k; ++j) {
      const auto is_shared = [&](Index v) { return std::ranges::count(own, v) > 0; };
      if (std::ranges::count_if(mesh.tets[ball[order[j]]], is_shared) < 3 ||
          groups.find(j) == groups.find(k))
        continue;
      contrast = std::max(contrast, conductions[order[std::max(groups.find(j), groups.find(k))]] /
                                        conductions[order[k]]);
      groups.join(j, k);
    }
  }
  return contrast;
}

}  // namespace

std::vector<double> powers_at_contacts(const Mesh& mesh, const Problem& problem) {
  const auto jumps = [](const auto& entry) {
    const Variation& varies = entry.second.diffusion.varies;
    return varies.may_jump || varies.is_cellwise;
  };
  const bool has_jumps = std::ranges::any_of(problem.materials, jumps);
  if (problem.materials.size() < 2 && !has_jumps) return {};
  const MeanDiffusion mean(mesh, problem);
  const Rows balls = elements_at_vertices(mesh.tets, mesh.points.size());
  std::vector<double> contrasts(mesh.points.size(), 1);
  parallel_for(
      contrasts.size(),
      [&](std::size_t v) {
        const auto is_of_first = [&](Index t) {
          return mesh.regions[t] == mesh.regions[balls[v][0]];
        };
        if (balls[v].empty() || (!has_jumps && std::ranges::all_of(balls[v], is_of_first))) return;
        std::vector<double> conductions(balls[v].size());
        for (const auto axis : {&Sym3::xx, &Sym3::yy, &Sym3::zz}) {
          std::ranges::transform(balls[v], conductions.begin(),
                                 [&](Index t) { return mean(t).*axis; });
          contrasts[v] = std::max(contrasts[v], contrast_around(mesh, balls[v], conductions));
        }
      },
      kCostlyBlockSize);
  vertex_halo(mesh).refresh(contrasts);

  // A contact in one point is no trouble: what it passes falls with the size of the elements.
  std::vector<double> powers(contrasts.size(), 1);
  for (const Tet& tet : mesh.tets) {
    for (const auto [a, b] : kTetEdges) {
      const double contrast = std::min(contrasts[tet[a]], contrasts[tet[b]]);
      if (contrast < kLeastContactContrast) continue;
      for (const Index v : {tet[a], tet[b]})
        powers[v] = std::min(powers[v], 4 / std::numbers::pi * std::atan(1 / std::sqrt(contrast)));
    }
  }
  vertex_halo(mesh).refresh(powers);
  if (!team_of(mesh).any(std::ranges::count(powers, 1) < std::ssize(powers))) return {};
  return powers;
}

}  // namespace anisotet
