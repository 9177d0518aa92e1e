#include "space/halving.hpp"

#include <algorithm>
#include <queue>
#include <vector>

namespace anisotet {
namespace {

constexpr int kMostHalvings = 400, kMostRoughHalvings = 16;
/// Of the range of the coefficients.
constexpr double kExtremeAccuracy = 1e-12;

/// De Casteljau's steps for the half in which one corner has moved to the middle of an edge. In
/// turn, each first coefficient becomes its mean with the second.
using HalvingSteps = std::vector<std::array<std::uint8_t, 2>>;

HalvingSteps steps_for(const Basis& basis, int moved, int towards) {
  HalvingSteps steps;
  for (int least = 1; least <= basis.degree(); ++least) {
    for (int power = basis.degree(); power >= least; --power) {
      for (int i = 0; i < basis.size(); ++i) {
        if (basis.powers_of(i)[moved] != power) continue;
        Basis::Factors factors = basis.factors(i);
        *std::ranges::find(factors, moved) = towards;
        steps.push_back({std::uint8_t(i), std::uint8_t(basis.find(factors))});
      }
    }
  }
  return steps;
}

const HalvingSteps& halving_steps(const Basis& basis, int moved, int towards) {
  static const auto all = [] {
    std::vector<std::array<HalvingSteps, 16>> made;
    for (int corners = 2; corners <= 4; ++corners) {
      for (int degree = 1; degree <= kHighestOrder; ++degree) {
        auto& own = made.emplace_back();
        for (int k = 0; k < corners * corners; ++k)
          own[k] = steps_for(basis_of(corners, degree), k / corners, k % corners);
      }
    }
    return made;
  }();
  return all[(basis.corners() - 2) * kHighestOrder + basis.degree() - 1]
            [moved * basis.corners() + towards];
}

/// A part of the simplex, with the polynomial's coefficients on it.
struct SimplexPart {
  std::array<Barycentric, 4> corners;
  LocalValues coefficients;

  void halve(const Basis& basis, int moved, int towards) {
    for (int k = 0; k < 4; ++k) corners[moved][k] = (corners[moved][k] + corners[towards][k]) / 2;
    for (const auto [own, other] : halving_steps(basis, moved, towards))
      coefficients[own] = (coefficients[own] + coefficients[other]) / 2;
  }

  /// The longest edge between the corners whose powers the lowest coefficient has.
  std::pair<int, int> edge_to_halve(const Basis& basis) const {
    const auto powers =
        basis.powers_of(int(std::ranges::min_element(coefficients) - coefficients.begin()));
    std::pair<double, std::pair<int, int>> longest;
    for (int a = 0; a < basis.corners(); ++a) {
      for (int b = 0; b < a; ++b) {
        double square = 0;
        for (int k = 0; k < 4; ++k)
          square += (corners[a][k] - corners[b][k]) * (corners[a][k] - corners[b][k]);
        longest = std::max(longest, {powers[a] * powers[b] * square, {a, b}});
      }
    }
    return longest.second;
  }
};

}  // namespace

Extreme least_by_halving(const Basis& basis, const LocalValues& coefficients,
                         const ExtremeSearch& search) {
  const auto [low, high] = std::ranges::minmax(coefficients);
  const double level = search.level.value_or(kInfinity), slack = kExtremeAccuracy * (high - low);
  const int most = search.is_rough ? kMostRoughHalvings : kMostHalvings;
  std::vector<SimplexPart> parts;
  parts.reserve(kMostRoughHalvings + 1);
  parts.push_back({{{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}}, coefficients});
  using Entry = std::pair<double, int>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> lowest;
  Extreme least{kInfinity, {}};
  const auto note = [&](int number) {
    const SimplexPart& part = parts[number];
    for (int k = 0; k < basis.corners(); ++k) {
      if (part.coefficients[k] < least.value) least = {part.coefficients[k], part.corners[k]};
    }
    lowest.emplace(std::ranges::min(part.coefficients), number);
  };
  note(0);
  for (int step = 1; step <= most && lowest.top().first < std::min(level, least.value - slack);
       ++step) {
    if (search.is_rough && least.value < level) break;
    const int own = lowest.top().second;
    lowest.pop();
    const auto [a, b] = parts[own].edge_to_halve(basis);
    parts.push_back(parts[own]);
    parts[own].halve(basis, a, b);
    parts[step].halve(basis, b, a);
    note(own);
    note(step);
  }
  return {lowest.top().first, least.at};
}

}  // namespace anisotet
