#pragma once

#include <span>
#include <vector>

#include "core/sym3.hpp"
#include "discrete/element_kernels.hpp"
#include "space/quadrature.hpp"

/// The vector kernels for terms that are evaluated point by point. What they hold for a pack of
/// eight tetrahedra goes by point, and within each point by tetrahedron.
namespace anisotet {

/// The polynomials of one order at the points of one rule.
struct PointTables {
  static const PointTables& of(int order, int degree);
  PointTables(int order, int degree);

  int points() const { return int(rule.size()); }

  const Basis &basis, &below;
  Rule<4> rule;
  /// Each is followed by its transpose. The first two lead from coefficients to the points, for
  /// the values and for the derivatives. The third projects weighted values onto the polynomials.
  std::array<std::vector<double>, 2> values, slopes, projection;
  std::vector<double> gradients;  ///< For each point and polynomial, its three derivatives.
};

/// The gradients of three barycentric coordinates, and the volume.
inline constexpr int kFrameWidth = 10;

/// The laws in one pack. A null pointer stands for zeros.
struct PackLaws {
  const double* frames = nullptr;
  bool is_curved = false;  ///< There is then a frame for each point, and otherwise just one.
  const Sym3 *diffusion = nullptr, *diffusion_slope = nullptr;
  const Vec3* velocity = nullptr;
  const double* taken =
      nullptr;  ///< From a unit of volume: by the exchange and the storage, less the source.
  const double* given = nullptr;  ///< A source that is among the system's own loads.
  const double *reaction = nullptr,
               *storage = nullptr;  ///< The slopes of what is taken, and of the content.
  double least_diffusion =
      0;  ///< Added to the derivative alone, which a D of zero would make singular.
};

/// How many numbers hold the derivative at a point. They have single precision, since reading them
/// takes most of the time of a product.
inline int tangent_width(bool has_velocity) { return has_velocity ? 16 : 11; }

/// Sets the values at the points, and their three derivatives if they are wanted.
void values_at_points(const PointTables& tables, const PackValues& x, double* values,
                      double* slopes);

/// Sets `loads` to what leaves each node. The derivative of that goes to `tangent`, if there is
/// one.
void evaluate_pack(const PointTables& tables, const PackLaws& laws, const double* values,
                   const double* slopes, double* loads, float* tangent);

/// Sets `loads` to the integrals of each polynomial times what is weighted at the points.
void integrate_pack(const PointTables& tables, const double* weighted, double* loads);

/// Which matrix a derivative stands for.
struct TangentPart {
  enum class Form { whole, transposed, symmetric };
  double steady = 1, rate = 0;  ///< The factors of the steady terms, and of the storage.
  /// The last has diffusion, also along streamlines, and whatever takes u away. It is never
  /// negative.
  Form form = Form::whole;
  bool takes_up = true;  ///< Otherwise that leaves the exchange and the source out.
  double damping = 0;    ///< So many times its diffusion, storage and uptake are added.
};

void apply_tangent(const PointTables& tables, std::span<const float> tangent,
                   const TangentPart& part, const PackValues& x, double* loads);

/// That of the symmetric form.
void tangent_diagonal(const PointTables& tables, std::span<const float> tangent, double rate,
                      double* diagonal);

}  // namespace anisotet
