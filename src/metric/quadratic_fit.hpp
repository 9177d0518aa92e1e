#pragma once

#include <array>
#include <vector>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// The weighted least-squares quadratic through values at points that lie about one from the
/// origin in every direction.
class QuadraticFit {
 public:
  struct Result {
    Vec3 gradient;
    Sym3 hessian;
    bool determined = false;  ///< If not, the points lie on or near a quadric.
    /// The Hessians of those quadrics: adding any of them fits the values as well.
    std::vector<Sym3> unseen;
  };

  void add(const Vec3& p, double value, double weight);
  Result solve() const;

 private:
  static constexpr int kTerms = 10, kLinearTerms = 4;
  using Vector = std::array<double, kTerms>;
  using Matrix = std::array<Vector, kTerms>;

  static Vector substitute(const Matrix& factors, Vector right);
  static Sym3 hessian_of(const Vector& coefficients);
  static std::vector<Sym3> unseen_hessians(const Matrix& factors, double penalty);

  Matrix normal_{};  ///< The lower triangle of the normal equations.
  Vector right_{};
};

}  // namespace anisotet
