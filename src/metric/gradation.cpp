#include "metric/gradation.hpp"

#include <algorithm>

#include "core/cube_root.hpp"
#include "core/parallel.hpp"
#include "metric/tensors.hpp"

namespace anisotet {
namespace {

/// A tensor may fall short by this factor, half a percent in size, or the sweeps would not end.
constexpr double kGradationSlack = 1.01;

void refine_to(Sym3& tensor, const Sym3& demand, bool keep_shape) {
  if (keep_shape) {
    const double shortfall = determinant(demand) / determinant(tensor);
    if (shortfall > kGradationSlack * kGradationSlack * kGradationSlack) {
      tensor = cube_root(shortfall) * tensor;
    }
  } else if (!is_positive_definite(kGradationSlack * tensor - demand)) {
    tensor = intersection(tensor, demand);
  }
}

}  // namespace

Gradation::Gradation(const SidedMesh& sides, double ratio, bool keep_shape)
    : mesh_(sides.mesh()),
      neighbours_(vertex_neighbours(mesh_, elements_at_vertices(mesh_.tets, mesh_.points.size()))),
      twins_(sides.twins()),
      ratio_(ratio),
      keep_shape_(keep_shape) {}

std::span<const Edge> Gradation::twins_of(Index v) const {
  const auto first = std::ranges::lower_bound(twins_, Edge{v, 0});
  return {first, std::lower_bound(first, twins_.end(), Edge{v + 1, 0})};
}

Sym3 Gradation::graded(Index v, std::span<const Sym3> metric,
                       const std::vector<bool>& changed) const {
  const double rate = std::log(ratio_);
  Sym3 tensor = metric[v];
  const auto follow = [&](Index other, double growth) {
    refine_to(tensor, (1 / (growth * growth)) * metric[other], keep_shape_);
  };
  for (const Index other : neighbours_[v]) {
    if (!changed[other]) continue;
    const Vec3 edge = mesh_.points[v] - mesh_.points[other];
    follow(other, 1 + rate * std::sqrt(quadratic(metric[other], edge)));
  }
  for (const Edge& pair : twins_of(v)) follow(pair[1], ratio_);
  return tensor;
}

void Gradation::apply(std::vector<Sym3>& metric) const {
  const Halo& halo = vertex_halo(mesh_);
  std::vector<Index> active =
      parallel_select(metric.size(), [&](std::size_t v) { return halo.owns(v); });
  std::vector<bool> changed(metric.size(), true), listed(metric.size());
  std::vector<Sym3> updates;
  while (halo.team().any(!active.empty())) {
    // Each sweep reads only the one before, so the order of the threads does not matter.
    updates.resize(active.size());
    parallel_for(
        active.size(), [&](std::size_t i) { updates[i] = graded(active[i], metric, changed); },
        kCostlyBlockSize);

    changed.assign(metric.size(), false);
    listed.assign(metric.size(), false);
    std::vector<Index> next;
    const auto list = [&](Index v) {
      if (!listed[v] && halo.owns(v)) next.push_back(v);
      listed[v] = true;
    };
    const auto note_change = [&](Index v) {
      changed[v] = true;
      for (const Index other : neighbours_[v]) list(other);
      for (const Edge& pair : twins_of(v)) list(pair[1]);
    };
    for (std::size_t i = 0; i < active.size(); ++i) {
      const Index v = active[i];
      // A real refinement raises the determinant, which rules out endless rounding changes.
      if (!(determinant(updates[i]) > 1.001 * determinant(metric[v]))) continue;
      metric[v] = updates[i];
      note_change(v);
    }
    for (const Index v : halo.refresh_and_compare(metric)) note_change(v);
    active = std::move(next);
  }
}

}  // namespace anisotet
