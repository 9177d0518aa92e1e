#include "model/terms.hpp"

namespace anisotet {
namespace {

constexpr std::size_t kMeanPoints = 4;

/// The rule of degree 2.
std::array<Vec3, kMeanPoints> places_for_mean(std::array<Vec3, 4> p) {
  const Vec3 centre = centroid(p);
  for (Vec3& corner : p) corner = centre + 1 / std::sqrt(5.0) * (corner - centre);
  return p;
}

Sym3 mean_of_samples(const Sym3* samples) {
  return 0.25 * (samples[0] + samples[1] + samples[2] + samples[3]);
}

}  // namespace

Sym3 mean_diffusion(const Law& law, const std::array<Vec3, 4>& p) {
  if (law.diffusion.is_constant()) return law.diffusion.constant;
  if (law.diffusion.is_constant_in_elements()) return law.diffusion(centroid(p));
  return mean_of_samples(law.diffusion.at_all(places_for_mean(p)).data());
}

MeanDiffusion::MeanDiffusion(const Mesh& mesh, const Problem& problem)
    : mesh_(mesh), problem_(problem) {
  const Traits traits = problem.traits_of_regions();
  if (traits.is_constant_by_region) return;
  means_.resize(mesh.tets.size());
  const auto average = [&](Batch tets) {
    if (traits.is_constant_in_cells) {
      std::ranges::copy(sample_term(mesh, problem, &Law::diffusion, tets, conical_rule<4>(1)),
                        &means_[tets[0]]);
      return;
    }
    const auto tensor_of = [&](std::size_t i) -> auto& {
      return law_of<4>(mesh, problem, tets[i]).diffusion;
    };
    const std::vector<Sym3> samples = sample_items<Sym3>(
        tets.size(), kMeanPoints, tensor_of, [&](std::size_t i, const auto& put) {
          std::ranges::for_each(places_for_mean(corners(mesh, mesh.tets[tets[i]])), put);
        });
    for (std::size_t i = 0; i < tets.size(); ++i) {
      means_[tets[i]] = tensor_of(i).is_constant() ? tensor_of(i).constant
                                                   : mean_of_samples(&samples[kMeanPoints * i]);
    }
  };
  for_each_batch(first_elements(means_.size()), average, 4 * kBatchSize);
}

}  // namespace anisotet
