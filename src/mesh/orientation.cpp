// After Shewchuk, Adaptive Precision Floating-Point Arithmetic and Fast Robust Geometric
// Predicates (1997).

#include "mesh/orientation.hpp"

#include <vector>

#include "mesh/elements.hpp"

namespace anisotet {
namespace {

/// A sum held exactly, as numbers that grow in size and share no digits.
class ExactSum {
 public:
  void add(double x) {
    std::size_t kept = 0;
    for (const double part : parts_) {
      const double sum = x + part, seen = sum - x, error = (x - (sum - seen)) + (part - seen);
      if (error != 0) parts_[kept++] = error;
      x = sum;
    }
    parts_.resize(kept);
    if (x != 0) parts_.push_back(x);
  }

  void add_product(double a, double b, double c) {
    for (const double ab : {a * b, std::fma(a, b, -(a * b))}) {
      add(ab * c);
      add(std::fma(ab, c, -(ab * c)));
    }
  }

  int sign() const { return parts_.empty() ? 0 : (parts_.back() > 0) - (parts_.back() < 0); }

 private:
  std::vector<double> parts_;
};

}  // namespace

int orientation(const std::array<Vec3, 4>& p) {
  // The error bound of his orient3d.
  constexpr double kRounding = 8e-16;
  const Vec3 a = p[1] - p[0], b = p[2] - p[0], c = p[3] - p[0];
  const double doubt = kRounding * ((std::abs(a.y * b.z) + std::abs(a.z * b.y)) * std::abs(c.x) +
                                    (std::abs(a.z * b.x) + std::abs(a.x * b.z)) * std::abs(c.y) +
                                    (std::abs(a.x * b.y) + std::abs(a.y * b.x)) * std::abs(c.z));
  const double six_volumes = dot(cross(a, b), c);
  return (six_volumes > doubt) - (six_volumes < -doubt);
}

bool is_firm(const std::array<Vec3, 4>& p) {
  constexpr double kLastDigits = 4e-15;
  double doubt = 0;
  for (int k = 0; k < 4; ++k) {
    const auto& [a, b, c] = kTetFaces[k];
    const Vec3 area = area_vector({p[a], p[b], p[c]});
    doubt += std::abs(area.x * p[k].x) + std::abs(area.y * p[k].y) + std::abs(area.z * p[k].z);
  }
  return 3 * volume(p) > kLastDigits * doubt && orientation(p) > 0;
}

int exact_orientation(const std::array<Vec3, 4>& p) {
  if (const int sign = orientation(p); sign != 0) return sign;
  // The cones from the origin to the four faces need no differences, which would round.
  ExactSum six_volumes;
  for (const auto& face : kTetFaces) {
    for (int k = 0; k < 3; ++k) {
      const Vec3 &a = p[face[k]], &b = p[face[(k + 1) % 3]], &c = p[face[(k + 2) % 3]];
      six_volumes.add_product(a.x, b.y, c.z);
      six_volumes.add_product(-a.x, b.z, c.y);
    }
  }
  return six_volumes.sign();
}

}  // namespace anisotet
