#include "report/curves.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "model/timeline.hpp"

namespace anisotet {
namespace {

/// The rows that a value is found from, with the logarithms of their ages.
struct Stencil {
  std::array<std::size_t, 4> rows{};
  std::array<double, 4> places{};
  int count = 0;

  double weight(int i, double place) const {
    double product = 1;
    for (int j = 0; j < count; ++j)
      product *= j == i ? 1 : (place - places[j]) / (places[i] - places[j]);
    return product;
  }
};

/// For the times between a row and the one before. It reaches across no change and no switch.
Stencil stencil_before(const std::vector<Curves::Row>& rows, std::size_t row, int most) {
  constexpr double kLeastSpacing = 0.2;
  const Curves::Row& own = rows[row];
  const auto place_of = [&](std::size_t k) { return std::log(rows[k].time - own.last_change); };
  Stencil stencil;
  const auto add = [&](std::size_t k) {
    stencil.rows[stencil.count] = k;
    stencil.places[stencil.count++] = place_of(k);
  };
  add(row);
  if (row == 0 || rows[row - 1].last_change != own.last_change) return stencil;
  add(row - 1);
  // Rows that lie close together would magnify their errors.
  const double spacing = kLeastSpacing * (stencil.places[0] - stencil.places[1]);
  const auto extend = [&](std::size_t& edge, std::ptrdiff_t way) {
    for (std::size_t k = edge + way; k < rows.size() && stencil.count < most; k += way) {
      if (rows[k].last_change != own.last_change ||
          rows[k + (way < 0 ? 1 : 0)].switches != own.switches)
        return;
      if (std::abs(place_of(k) - place_of(edge)) >= spacing) return add(edge = k);
    }
  };
  std::size_t low = row - 1, high = row;
  for (int pass = 0; pass < 2; ++pass) {
    extend(high, 1);
    extend(low, -1);
  }
  return stencil;
}

}  // namespace

std::size_t Curves::row_at(double time) const {
  return std::ranges::lower_bound(rows.begin(), rows.end() - 1, just_before(time), {}, &Row::time) -
         rows.begin();
}

std::vector<double> Curves::at(const ResultName& result, std::span<const double> times,
                               Part part) const {
  const Curve& curve = results.at(result);
  const std::vector<double>& known = curve.*part;
  if (rows.back().time == 0) return known;
  std::vector<double> found(times.size() * curve.width);
  Stencil stencil;
  for (std::size_t k = 0; k < times.size(); ++k) {
    const std::size_t row = row_at(times[k]);
    if (k == 0 || stencil.rows[0] != row)
      stencil = stencil_before(rows, row, part == &Curve::values ? 4 : 2);
    const double place = std::log(times[k] - rows[row].last_change);
    for (int i = 0; i < stencil.count; ++i) {
      const double weight = stencil.weight(i, place);
      for (std::size_t p = 0; p < curve.width; ++p)
        found[k * curve.width + p] += weight * known[stencil.rows[i] * curve.width + p];
    }
  }
  return found;
}

double Curves::scale_of(const ResultName& result, double time) const {
  const std::size_t row = row_at(time);
  if (result.part == kCumulativePart) return std::abs(results.at(result).values[row]);
  return result.is_value_of_u() ? rows[row].range : rows[row].flow;
}

}  // namespace anisotet
