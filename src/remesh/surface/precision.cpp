#include "remesh/surface/precision.hpp"

#include <array>
#include <charconv>

namespace anisotet::remeshing {
namespace {

constexpr long kFewestRoundedDigits = 5, kMostRoundedDigits = 13, kMostSingleDigits = 9;

long significant_digits(double value) {
  std::array<char, 32> text{};
  char* end = std::to_chars(text.begin(), text.end(), value, std::chars_format::scientific).ptr;
  return std::count_if(text.begin(), std::find(text.begin(), end, 'e'),
                       [](char c) { return c >= '0' && c <= '9'; });
}

}  // namespace

Vec3 coordinate_rounding(const std::vector<Vec3>& points) {
  long digits = 0;
  bool is_single = true;
  Vec3 largest;
  for (const Vec3& p : points) {
    for (const double value : {p.x, p.y, p.z}) {
      digits = std::max(digits, significant_digits(value));
      is_single = is_single && std::abs(value) < 1e38 && static_cast<float>(value) == value;
    }
    if (digits > kMostRoundedDigits && !is_single) return {};
    largest = {std::max(largest.x, std::abs(p.x)), std::max(largest.y, std::abs(p.y)),
               std::max(largest.z, std::abs(p.z))};
  }
  if (is_single && digits > kMostSingleDigits) return 0x1p-24 * largest;
  if (digits < kFewestRoundedDigits) return {};
  const auto half_unit = [&](double value) {
    return value > 0 ? std::pow(10.0, std::floor(std::log10(value)) + 1 - double(digits)) / 2 : 0;
  };
  return {half_unit(largest.x), half_unit(largest.y), half_unit(largest.z)};
}

}  // namespace anisotet::remeshing
