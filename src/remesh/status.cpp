#include "remesh/status.hpp"

#include "core/parallel.hpp"
#include "mesh/adjacency.hpp"
#include "remesh/part.hpp"

namespace anisotet::remeshing {
namespace {

double share_of_unit_edges(const Nodes& nodes, const Mesh& mesh) {
  const Rows balls = elements_at_vertices(mesh.tets, mesh.points.size());
  std::vector<std::array<double, 2>> counts(block_count(mesh.points.size()));
  parallel_blocks(mesh.points.size(), [&](std::size_t begin, std::size_t end) {
    auto& [all, unit] = counts[begin / kBlockSize];
    std::vector<Index> done;
    for (auto v = Index(begin); v < Index(end); ++v) {
      done.clear();
      for (const Index t : balls[v]) {
        for (const Index w : mesh.tets[t]) {
          if (w <= v || std::ranges::find(done, w) != done.end()) continue;
          done.push_back(w);
          const double length = edge_length(nodes, v, w, mesh.regions[t]);
          all += 1;
          unit += length >= kShortest && length <= kLongest;
        }
      }
    }
  });
  double all = 0, unit = 0;
  for (const auto& block : counts) {
    all += block[0];
    unit += block[1];
  }
  return unit / all;
}

}  // namespace

RemeshStatus conformity(const WorkMesh& work, const Mesh& mesh) {
  RemeshStatus status;
  float worst = 0;
  for (const auto* tets : {&work.tets, &work.frozen.tets}) {
    for (const Cell<4>& tet : *tets) worst = std::max(worst, tet.distortion);
    status.quality_mean += parallel_sum(tets->size(), [&](std::size_t t) {
      return mean_ratio((*tets)[t].distortion) / work.element_count();
    });
  }
  status.quality_min = mean_ratio(worst);
  status.unit_edges = share_of_unit_edges(work.nodes, mesh);
  return status;
}

}  // namespace anisotet::remeshing
