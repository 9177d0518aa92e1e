#include "space/quadrature.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <mutex>
#include <utility>
#include <vector>

namespace anisotet {
namespace {

struct GaussPoint {
  double at, weight;
};

/// Gauss's rule on [0, 1] for the weight (1 - x)^power, from the zeros of Jacobi's polynomial.
std::vector<GaussPoint> gauss_jacobi(int count, int power) {
  struct Evaluation {
    long double last, squares_before;
  };
  const auto evaluate = [&](long double x) {
    long double before = 0, now = 1, link = 0, squares = 0;
    for (int j = 0; j < count; ++j) {
      const long double s = 2 * j + power, n = j + 1;
      const long double centre = power == 0 ? 0 : -power * power / (s * (s + 2));
      const long double next = 2 * n * (n + power) / ((s + 2) * std::sqrt((s + 1) * (s + 3)));
      squares += now * now;
      before = std::exchange(now, ((2 * x - 1 - centre) * now - link * before) / next);
      link = next;
    }
    return Evaluation{now, squares};
  };
  constexpr int kIntervals = 255, kBisections = 64;
  std::vector<GaussPoint> points;
  for (int k = 0; k < kIntervals; ++k) {
    long double low = (k + 0.0L) / kIntervals, high = (k + 1.0L) / kIntervals;
    const bool rises = evaluate(low).last < 0;
    if (rises == (evaluate(high).last < 0)) continue;
    for (int step = 0; step < kBisections; ++step) {
      const long double middle = (low + high) / 2;
      (rises == (evaluate(middle).last < 0) ? low : high) = middle;
    }
    points.push_back({double(low), double(1 / evaluate(low).squares_before)});
  }
  return points;
}

/// A simplex is a cone from its vertex 1 over the simplex of the others.
template <std::size_t N>
std::vector<QuadraturePoint<N>> cone_of(const std::array<std::vector<GaussPoint>, 3>& by_power) {
  if constexpr (N == 1) {
    return {{{1}, 1}};
  } else {
    std::vector<QuadraturePoint<N>> rule;
    for (const GaussPoint& height : by_power[N - 2]) {
      for (const auto& base : cone_of<N - 1>(by_power)) {
        QuadraturePoint<N> point{{}, height.weight * base.weight};
        point.at[1] = height.at;
        for (std::size_t k = 0; k + 1 < N; ++k) {
          point.at[k == 0 ? 0 : k + 1] = (1 - height.at) * base.at[k];
        }
        rule.push_back(point);
      }
    }
    return rule;
  }
}

/// Each of these points in all its distinct arrangements.
template <std::size_t N>
std::vector<QuadraturePoint<N>> symmetric_rule(std::initializer_list<QuadraturePoint<N>> orbits) {
  std::vector<QuadraturePoint<N>> rule;
  for (QuadraturePoint<N> point : orbits) {
    std::ranges::sort(point.at);
    do {
      rule.push_back(point);
    } while (std::ranges::next_permutation(point.at).found);
  }
  return rule;
}

/// By their degrees.
template <std::size_t N>
std::map<int, std::vector<QuadraturePoint<N>>> symmetric_rules() {
  const auto three_alike = [](double a) { return std::array{a, a, a, 1 - 3 * a}; };
  const auto two_alike = [](double a) { return std::array{a, a, 1 - 2 * a}; };
  if constexpr (N == 4) {
    constexpr double kA = 0.045503704125649649, kB = 0.063661001875017525, kC = 0.26967233145831580;
    return {{2, symmetric_rule<4>({{three_alike(0.1381966011250105), 0.25}})},
            {5, symmetric_rule<4>({{three_alike(0.31088591926330061), 0.11268792571801585},
                                   {three_alike(0.092735250310891226), 0.073493043116361950},
                                   {{kA, kA, 0.5 - kA, 0.5 - kA}, 0.042546020777081466}})},
            {6, symmetric_rule<4>({{three_alike(0.21460287125915202), 0.039922750258167492},
                                   {three_alike(0.040673958534611353), 0.010077211055320643},
                                   {three_alike(0.32233789014227551), 0.055357181543654722},
                                   {{kB, kB, kC, 1 - 2 * kB - kC}, 27.0 / 560}})}};
  } else {
    constexpr double kA = 0.053145049844816947, kB = 0.31035245103378440;
    return {{6, symmetric_rule<3>({{two_alike(0.24928674517091042), 0.11678627572637937},
                                   {two_alike(0.063089014491502228), 0.050844906370206817},
                                   {{kA, kB, 1 - kA - kB}, 0.082851075618373575}})}};
  }
}

/// Each corner of a half is the middle of two corners of the whole, given by their digits.
template <std::size_t N>
std::vector<std::array<int, N>> halves_of_simplex() {
  if constexpr (N == 3) return {{0, 1, 2}, {1, 11, 12}, {2, 12, 22}, {1, 2, 12}};
  if constexpr (N == 4)
    return {{0, 1, 2, 3},  {1, 11, 12, 13}, {2, 12, 22, 23}, {3, 13, 23, 33},
            {1, 2, 3, 13}, {1, 2, 12, 13},  {2, 3, 13, 23},  {2, 12, 13, 23}};
}

template <std::size_t N>
std::vector<QuadraturePoint<N>> laid_on_halves(Rule<N> whole) {
  const auto halves = halves_of_simplex<N>();
  std::vector<QuadraturePoint<N>> rule;
  for (const auto& half : halves) {
    for (const auto& point : whole) {
      rule.push_back({{}, point.weight / double(halves.size())});
      for (std::size_t k = 0; k < N; ++k) {
        for (const int end : {half[k] / 10, half[k] % 10}) rule.back().at[end] += point.at[k] / 2;
      }
    }
  }
  return rule;
}

}  // namespace

template <std::size_t N>
Rule<N> conical_rule(int degree) {
  constexpr int kCounts = kHighestDegree / 2 + 1;
  static std::array<std::vector<QuadraturePoint<N>>, kCounts> rules;
  static std::array<std::once_flag, kCounts> made;
  const int count = degree / 2 + 1;
  std::call_once(made.at(count - 1), [&] {
    rules[count - 1] =
        cone_of<N>({gauss_jacobi(count, 0), gauss_jacobi(count, 1), gauss_jacobi(count, 2)});
  });
  return rules[count - 1];
}

template <std::size_t N>
Rule<N> rule_of_degree(int degree) {
  static const auto rules = symmetric_rules<N>();
  const auto found = rules.lower_bound(degree);
  return found == rules.end() ? conical_rule<N>(degree) : found->second;
}

template Rule<3> conical_rule(int);
template Rule<4> conical_rule(int);
template Rule<3> rule_of_degree(int);
template Rule<4> rule_of_degree(int);

template <std::size_t N>
Rule<N> rule_on_halves(int degree) {
  static std::array<std::once_flag, kHighestDegree + 1> are_made;
  static std::array<std::vector<QuadraturePoint<N>>, kHighestDegree + 1> rules;
  std::call_once(are_made.at(degree),
                 [&] { rules[degree] = laid_on_halves(rule_of_degree<N>(degree)); });
  return rules[degree];
}
template Rule<3> rule_on_halves(int);
template Rule<4> rule_on_halves(int);

}  // namespace anisotet
