#include "remesh/survey.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "remesh/store/part.hpp"
#include "remesh/tuning.hpp"

namespace anisotet::remeshing {

bool is_near_its_sizes(const WorkMesh& mesh) {
  constexpr std::size_t kSample = 2000;
  constexpr double kShort = 0.6, kLong = 1.6, kFewOff = 0.02;
  std::size_t count = 0, off = 0;
  for (std::size_t t = 0; t < mesh.tets.size(); t += 1 + mesh.element_count() / kSample) {
    const Cell<4>& tet = mesh.tets[t];
    for (const auto& [a, b] : kTetEdges) {
      const double length = edge_length(mesh.nodes, tet.v[a], tet.v[b], tet.label);
      off += length < kShort || length > kLong;
      ++count;
    }
  }
  return double(mesh.team().sum(off)) < kFewOff * double(mesh.team().sum(count));
}

double distortion_of_worst(const WorkMesh& mesh) {
  auto worst =
      parallel_collect<float>(mesh.tets.size(), [&](std::vector<float>& found, std::size_t t) {
        if (mesh.tets[t].distortion > tuning::kFair) found.push_back(mesh.tets[t].distortion);
      });
  const auto keep_worst = [](std::vector<float>& all, const std::vector<float>& more) {
    all.insert(all.end(), more.begin(), more.end());
    if (all.size() <= tuning::kWorstOfMesh) return;
    std::ranges::nth_element(all, all.begin() + tuning::kWorstOfMesh, std::greater());
    all.resize(tuning::kWorstOfMesh + 1);
  };
  keep_worst(worst, {});
  worst = mesh.team().merged(std::move(worst), keep_worst);
  if (worst.size() <= tuning::kWorstOfMesh) return tuning::kFair;
  return std::min<double>(tuning::kPoor, worst[tuning::kWorstOfMesh]);
}

void mark_fragile_vertices(WorkMesh& mesh) {
  const auto fragile = parallel_select(
      mesh.tets.size(), [&](std::size_t t) { return is_fragile(mesh.nodes, mesh.tets[t]); });
  for (const Index t : fragile) {
    for (const Index v : mesh.tets[t].v) {
      mesh.nodes[v].fragile = true;
      mesh.nodes[v].pending |= kEverything;
    }
  }
}

}  // namespace anisotet::remeshing
