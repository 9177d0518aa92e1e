#include "metric/sided_mesh.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "core/sym3.hpp"
#include "mesh/elements.hpp"

namespace anisotet {
namespace {

void keep_finer(Sym3& kept, const Sym3& other) {
  if (determinant(other) > determinant(kept)) kept = other;
}

}  // namespace

SidedMesh::SidedMesh(const Mesh& whole, const std::vector<int>& parting_tags, bool part_regions)
    : whole_(whole), cut_(cut_mesh(whole, parting_tags, part_regions).value_or(CutMesh{})) {}

std::vector<Edge> SidedMesh::twins() const {
  std::vector<Edge> pairs;
  const auto first_copy = static_cast<Index>(whole_.points.size());
  for (Index copy = first_copy; copy < std::ssize(cut_.original); ++copy) {
    pairs.push_back({copy, cut_.original[copy]});
    pairs.push_back({cut_.original[copy], copy});
    for (Index other = copy - 1; other >= first_copy && cut_.original[other] == cut_.original[copy];
         --other) {
      pairs.push_back({copy, other});
      pairs.push_back({other, copy});
    }
  }
  std::ranges::sort(pairs);
  return pairs;
}

std::vector<double> SidedMesh::values(const std::vector<Tet>& tets,
                                      std::span<const double> u) const {
  std::vector<double> sided(mesh().points.size());
  const std::vector<Tet>& own = mesh().tets;
  for (std::size_t t = 0; t < tets.size(); ++t) {
    for (int k = 0; k < 4; ++k) sided[own[t][k]] = u[tets[t][k]];
  }
  return sided;
}

std::vector<int> SidedMesh::vertex_regions() const {
  std::vector<int> regions(cut_.mesh.points.size());
  for (std::size_t t = 0; t < cut_.mesh.tets.size(); ++t) {
    for (const Index v : cut_.mesh.tets[t]) regions[v] = cut_.mesh.regions[t];
  }
  return regions;
}

std::vector<Sym3> SidedMesh::unpack(MetricField metric) const {
  if (cut_.original.empty()) return std::move(metric.at_vertex);
  const std::vector<int> regions = vertex_regions();
  std::vector<Sym3> tensors(cut_.original.size());
  parallel_for(tensors.size(),
               [&](std::size_t v) { tensors[v] = metric.at(cut_.original[v], regions[v]); });
  return tensors;
}

MetricField SidedMesh::pack(std::vector<Sym3> tensors) const {
  const std::vector<int> regions = vertex_regions();
  std::vector<MetricField::Side> sides;
  for (std::size_t copy = whole_.points.size(); copy < cut_.original.size(); ++copy) {
    const Index v = cut_.original[copy];
    if (regions[copy] == regions[v]) {
      keep_finer(tensors[v], tensors[copy]);
    } else {
      sides.push_back({v, regions[copy], tensors[copy]});
    }
  }
  const auto key = [](const MetricField::Side& side) {
    return std::pair{side.vertex, side.region};
  };
  std::ranges::stable_sort(sides, {}, key);

  tensors.resize(whole_.points.size());
  MetricField metric{std::move(tensors), {}};
  for (const MetricField::Side& side : sides) {
    if (!metric.sides.empty() && key(metric.sides.back()) == key(side)) {
      keep_finer(metric.sides.back().tensor, side.tensor);
    } else {
      metric.sides.push_back(side);
    }
  }
  return metric;
}

std::vector<double> vertex_volumes(const Mesh& mesh) {
  std::vector<double> volumes(mesh.points.size());
  for (const Tet& tet : mesh.tets) {
    const double share = volume(corners(mesh, tet)) / 4;
    for (const Index v : tet) volumes[v] += share;
  }
  vertex_halo(mesh).refresh(volumes);
  return volumes;
}

std::vector<Sym3> mean_logarithms(const Mesh& mesh, const ElementTensor& tensor) {
  // A batch at a time: the logarithms on threads, their sums in a fixed order.
  constexpr std::size_t kBatch = 16 * kBlockSize;
  std::vector<Sym3> means(mesh.points.size()), shares(std::min(kBatch, mesh.tets.size()));
  for (std::size_t first = 0; first < mesh.tets.size(); first += kBatch) {
    const std::size_t count = std::min(kBatch, mesh.tets.size() - first);
    parallel_for(count, [&](std::size_t i) {
      const auto t = static_cast<Index>(first + i);
      shares[i] = volume(corners(mesh, mesh.tets[t])) / 4 * tensor_log(tensor(t));
    });
    for (std::size_t i = 0; i < count; ++i) {
      for (const Index v : mesh.tets[first + i]) means[v] += shares[i];
    }
  }
  const std::vector<double> volumes = vertex_volumes(mesh);
  for (std::size_t v = 0; v < means.size(); ++v) {
    if (volumes[v] > 0) means[v] = (1 / volumes[v]) * means[v];
  }
  vertex_halo(mesh).refresh(means);
  return means;
}

std::vector<Sym3> finest_sides(MetricField metric) {
  for (const MetricField::Side& side : metric.sides) {
    keep_finer(metric.at_vertex[side.vertex], side.tensor);
  }
  return std::move(metric.at_vertex);
}

}  // namespace anisotet
