#pragma once

#include <span>
#include <vector>

#include "core/halo.hpp"
#include "metric/sided_mesh.hpp"

/// The metrics, each up to a constant factor, from tensors at the vertices. `volumes` are the
/// vertices' shares of the domain. The first three are those of X. Li and W. Huang, "Anisotropic
/// mesh adaptation for 3D anisotropic diffusion problems with application to fractured reservoir
/// simulation".
namespace anisotet {

struct VertexVolumes {
  VertexVolumes(const std::vector<double>& volumes, Halo of = {})
      : each(volumes), halo(std::move(of)) {}

  std::span<const double> each;
  Halo halo;
};

/// Alpha is set by the concentration: roughly the share of the elements that the Hessian places,
/// while the others are spread evenly. This is the paper's.
inline constexpr double kPaperConcentration = 0.5;

/// |A|^(2/5) det(A)^(-1/5) A with A = I + |H| / alpha, which minimises the gradient's
/// interpolation error. Alpha makes the mean of sqrt det M equal 1 / (1 - concentration).
/// It is I if every Hessian is zero.
std::vector<Sym3> adap_metric(std::vector<Sym3> hessians, const VertexVolumes& volumes,
                              double concentration = kPaperConcentration);

/// The inverse of D.
std::vector<Sym3> dmp_metric(std::vector<Sym3> diffusion);

/// (1 + B / alpha)^(2/5) det(D)^(1/3) D^-1 with B = det(D)^(-1/3) |D^-1| |D H|^2: the multiple of
/// the inverse of D that minimises the gradient's interpolation error. Alpha^(3/5) is the mean of
/// B^(3/5), times (1 - concentration) / concentration.
std::vector<Sym3> dmp_adap_metric(std::vector<Sym3> diffusion, std::span<const Sym3> hessians,
                                  const VertexVolumes& volumes,
                                  double concentration = kPaperConcentration);

/// det(A)^(-1/7) A, which minimises the L2 norm of the interpolation error. Its alpha leaves a
/// tenth of the elements to be spread evenly.
std::vector<Sym3> interpolation_metric(std::vector<Sym3> hessians, const VertexVolumes& volumes);

}  // namespace anisotet
