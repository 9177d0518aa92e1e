#include "remesh/survey.hpp"

#include <algorithm>

#include "core/cube_root.hpp"
#include "core/parallel.hpp"
#include "remesh/store/part.hpp"
#include "remesh/tuning.hpp"

namespace anisotet::remeshing {
namespace {

constexpr std::size_t kSample = 2000;
/// In a mesh that is near its sizes, no more than this share of the edges lie outside this range.
constexpr double kShort = 0.6, kLong = 1.6, kFewOff = 0.02;
/// In one that is fit, none lie outside this range, and few are not of unit length.
constexpr double kShortIfFit = 0.45, kLongIfFit = 1.85, kFewOffIfFit = 0.005;
/// The mean quality of a sample is within this of the mesh's.
constexpr double kSamplingError = 0.004;

struct Census {
  double elements = 0, quality = 0, off_unit = 0, off_range = 0, far_off = 0;

  void add(const Nodes& nodes, Cell<4> tet) {
    ++elements;
    quality += 1 / cube_root(double(tet.distortion) * tet.distortion);
    for (const auto& [a, b] : kTetEdges) {
      const double length = edge_length(nodes, tet.v[a], tet.v[b], tet.label);
      off_unit += length < kShortest || length > kLongest;
      off_range += length < kShort || length > kLong;
      far_off += length < kShortIfFit || length > kLongIfFit;
    }
  }
  Census& operator+=(const Census& more) {
    return *this = {elements + more.elements, quality + more.quality, off_unit + more.off_unit,
                    off_range + more.off_range, far_off + more.far_off};
  }
  bool is_near() const { return off_range < kFewOff * 6 * elements; }
  bool is_fit(double doubt) const {
    return far_off == 0 && off_unit < (kFewOffIfFit + doubt) * 6 * elements &&
           quality > (tuning::kFitQuality - doubt) * elements;
  }
};

/// Where so many of the worst elements begin, but no less than `least`.
double distortion_of_worst(const WorkMesh& mesh, std::size_t count, double least) {
  auto worst =
      parallel_collect<float>(mesh.tets.size(), [&](std::vector<float>& found, std::size_t t) {
        if (mesh.tets[t].distortion > least) found.push_back(mesh.tets[t].distortion);
      });
  const auto keep_worst = [&](std::vector<float>& all, const std::vector<float>& more) {
    all.insert(all.end(), more.begin(), more.end());
    if (all.size() <= count) return;
    std::ranges::nth_element(all, all.begin() + std::ptrdiff_t(count), std::greater());
    all.resize(count + 1);
  };
  keep_worst(worst, {});
  worst = mesh.team().merged(std::move(worst), keep_worst);
  return worst.size() <= count ? least : worst[count];
}

}  // namespace

Fitness survey_fitness(WorkMesh& mesh, Aim aim) {
  std::vector<Cell<4>> drawn;
  for (std::size_t t = 0; t < mesh.tets.size(); t += 1 + mesh.element_count() / kSample)
    drawn.push_back(mesh.tets[t]);
  measure(mesh.nodes, drawn, aim);
  Census sample;
  for (const Cell<4>& tet : drawn) sample.add(mesh.nodes, tet);
  sample = mesh.team().sum(sample);
  if (!sample.is_near()) return Fitness::far;
  if (sample.quality < tuning::kGoodQuality * sample.elements) return Fitness::near;
  if (!sample.is_fit(kSamplingError)) return Fitness::good;

  parallel_blocks(mesh.tets.size(), [&](std::size_t begin, std::size_t end) {
    measure(mesh.nodes, std::span(mesh.tets).subspan(begin, end - begin), aim);
  });
  const Census all = parallel_reduce(
      mesh.tets.size(), Census{},
      [&](Census& own, std::size_t t) { own.add(mesh.nodes, mesh.tets[t]); },
      [](Census& own, const Census& more) { own += more; });
  return mesh.team().sum(all).is_fit(0) ? Fitness::fit : Fitness::good;
}

double choose_hurdle(const WorkMesh& mesh) {
  const auto start_of_worst = [&](double share, double least) {
    const auto count = std::size_t(share * double(mesh.element_count()));
    return distortion_of_worst(mesh, tuning::kFewestOverHurdle + count, least);
  };
  const double usual = start_of_worst(tuning::kShareOverHurdle, tuning::kLowestHurdle);
  if (usual <= tuning::kHighHurdle) return usual;
  // With that many dire elements, no room can be made for any.
  const double lower = start_of_worst(tuning::kMostOverHurdle, tuning::kHighHurdle);
  return lower < tuning::kDire ? lower : usual;
}

void mark_elements_beyond(WorkMesh& mesh, double distortion) {
  for (const Index t : parallel_select(mesh.tets.size(), [&](std::size_t own) {
         return mesh.tets[own].distortion > distortion;
       })) {
    for (const Index v : mesh.tets[t].v) mesh.nodes[v].pending |= kEverything;
  }
}

void judge_ties(WorkMesh& mesh) {
  parallel_for(mesh.tets.size(), [&](std::size_t t) {
    mesh.tets[t].distortion *= float(worst_tie(mesh.nodes, mesh.tets[t]));
  });
}

}  // namespace anisotet::remeshing
