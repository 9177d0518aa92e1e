#include "metric/formulas.hpp"

#include "core/parallel.hpp"
#include "mesh/share.hpp"
#include "metric/root.hpp"
#include "metric/tensors.hpp"

namespace anisotet {
namespace {

/// The metric |A|^norm_power det(A)^det_power A, for A = I + |H| / alpha.
struct HessianFormula {
  double norm_power, det_power;
  double mean_density;  ///< Of sqrt det M over the domain, which fixes alpha.
};

/// The eigenvalues of I + |H| / alpha.
Vec3 regularised(const std::array<double, 3>& curvatures, double inverse_alpha) {
  return {1 + inverse_alpha * std::abs(curvatures[0]), 1 + inverse_alpha * std::abs(curvatures[1]),
          1 + inverse_alpha * std::abs(curvatures[2])};
}

double log_norm(const Vec3& a) { return std::log(std::max({a.x, a.y, a.z})); }
double log_det(const Vec3& a) { return std::log(a.x * a.y * a.z); }

double weighted_mean(const VertexVolumes& volumes, const auto& value) {
  const auto sum = [&](const auto& term) {
    return sum_over(volumes.halo, volumes.each.size(), term);
  };
  return sum([&](std::size_t v) { return volumes.each[v] * value(v); }) /
         sum([&](std::size_t v) { return volumes.each[v]; });
}

/// Zero if there is no curvature anywhere.
double find_inverse_alpha(std::span<const Sym3> hessians, const VertexVolumes& volumes,
                          const HessianFormula& formula) {
  const double typical =
      weighted_mean(volumes, [&](std::size_t v) { return frobenius_norm(hessians[v]); });
  if (!(typical > 0)) return 0;
  std::vector<std::array<double, 3>> curvatures(hessians.size());
  parallel_for(hessians.size(),
               [&](std::size_t v) { curvatures[v] = spectrum(hessians[v]).values; });

  const auto excess = [&](double log_factor) {
    const double inverse_alpha = std::exp(log_factor) / typical;
    const double density = weighted_mean(volumes, [&](std::size_t v) {
      const Vec3 a = regularised(curvatures[v], inverse_alpha);
      return std::exp(1.5 * formula.norm_power * log_norm(a) +
                      (1.5 * formula.det_power + 0.5) * log_det(a));
    });
    return std::log(density / formula.mean_density);
  };
  return std::exp(find_root(excess, {.start = 1, .slope = 0.5, .high = 100})) / typical;
}

std::vector<Sym3> hessian_metric(std::vector<Sym3> hessians, const VertexVolumes& volumes,
                                 const HessianFormula& formula) {
  // A limit on the stretching keeps the tensors positive definite in floating point.
  constexpr double kSmallestRatio = 1e-10;
  const double inverse_alpha = find_inverse_alpha(hessians, volumes, formula);
  parallel_for(hessians.size(), [&](std::size_t v) {
    Spectrum s = spectrum(hessians[v]);
    const Vec3 a = regularised(s.values, inverse_alpha);
    const double floor = kSmallestRatio * std::max({a.x, a.y, a.z});
    s.values = {std::max(a.x, floor), std::max(a.y, floor), std::max(a.z, floor)};
    hessians[v] =
        std::exp(formula.norm_power * log_norm(a) + formula.det_power * log_det(a)) * compose(s);
  });
  return hessians;
}

Sym3 with_unit_determinant(const Sym3& a) {
  const Sym3 moderate = (1 / trace(a)) * a;
  return (1 / std::cbrt(determinant(moderate))) * moderate;
}

}  // namespace

std::vector<Sym3> adap_metric(std::vector<Sym3> hessians, const VertexVolumes& volumes,
                              double concentration) {
  return hessian_metric(std::move(hessians), volumes, {2.0 / 5, -1.0 / 5, 1 / (1 - concentration)});
}

std::vector<Sym3> interpolation_metric(std::vector<Sym3> hessians, const VertexVolumes& volumes) {
  return hessian_metric(std::move(hessians), volumes, {0, -1.0 / 7, 10});
}

std::vector<Sym3> dmp_metric(std::vector<Sym3> diffusion) {
  parallel_for(diffusion.size(), [&](std::size_t v) { diffusion[v] = inverse(diffusion[v]); });
  return diffusion;
}

std::vector<Sym3> dmp_adap_metric(std::vector<Sym3> diffusion, std::span<const Sym3> hessians,
                                  const VertexVolumes& volumes, double concentration) {
  // Neither B nor the result depends on the size of D.
  std::vector<double> b(diffusion.size());
  parallel_for(b.size(), [&](std::size_t v) {
    const Sym3 d = with_unit_determinant(diffusion[v]);
    const Sym3 squared_hessian = congruent(rows_of(hessians[v]), isotropic(1));
    diffusion[v] = inverse(d);
    b[v] = largest_eigenvalue(diffusion[v]) *
           std::max(0.0, largest_eigenvalue(congruent(rows_of(d), squared_hessian)));
  });
  const double mean = weighted_mean(volumes, [&](std::size_t v) { return std::pow(b[v], 0.6); });
  const double alpha = std::pow(mean * (1 - concentration) / concentration, 5.0 / 3);
  if (!(alpha > 0)) return diffusion;
  parallel_for(b.size(), [&](std::size_t v) {
    diffusion[v] = std::pow(1 + b[v] / alpha, 0.4) * diffusion[v];
  });
  return diffusion;
}

}  // namespace anisotet
