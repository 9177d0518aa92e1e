#include "model/jumps.hpp"

namespace anisotet {
namespace {

/// A change within a billionth of an element is a jump to any mesh.
constexpr int kHalvings = 30;

template <class T, class Gap>
std::optional<Vec3> bisect_to_jump(const Coefficient<T>& f, Vec3 a, Vec3 b, double least,
                                   const Gap& gap) {
  T at_a = f(a), at_b = f(b);
  for (int step = 0; gap(at_a, at_b) > least; ++step) {
    const Vec3 middle = a + 0.5 * (b - a);
    if (step == kHalvings) return middle;
    const T between = f(middle);
    const bool in_first_half = gap(at_a, between) > gap(between, at_b);
    (in_first_half ? b : a) = middle;
    (in_first_half ? at_b : at_a) = between;
  }
  return {};
}

}  // namespace

std::optional<Vec3> jump_between(const Coefficient<double>& value, Vec3 a, Vec3 b, double least) {
  return bisect_to_jump(value, a, b, least, [](double p, double q) { return std::abs(p - q); });
}

std::optional<Vec3> jump_between(const Coefficient<Sym3>& tensor, Vec3 a, Vec3 b, double least) {
  return bisect_to_jump(tensor, a, b, least, [](const Sym3& p, const Sym3& q) {
    if (p == q) return 0.0;
    double gap = 0;
    for (const auto& [own, other] : {std::pair{p, q}, {q, p}}) {
      for (const Vec3& axis : spectrum(own).vectors) {
        gap = std::max(gap, std::abs(std::log(quadratic(own, axis) / quadratic(other, axis))));
      }
    }
    return gap;
  });
}

}  // namespace anisotet
