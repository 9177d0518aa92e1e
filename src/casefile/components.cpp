#include "casefile/components.hpp"

#include <fmt/format.h>

#include <cmath>

namespace anisotet {

template <class T>
void require_components(const Entry& entry, std::string_view source, std::size_t count) {
  constexpr bool kIsTensor = std::is_same_v<T, Sym3>;
  constexpr std::size_t kUsual = std::is_same_v<T, Vec3> ? 3 : 1;
  if (count == kUsual || (kIsTensor && (count == 3 || count == 6 || count == 9))) return;
  entry.fail(fmt::format("{} has {} components; give one with {}", source, count,
                         kIsTensor ? "1, 3, 6 or 9" : std::to_string(kUsual)));
}

template void require_components<double>(const Entry&, std::string_view, std::size_t);
template void require_components<Vec3>(const Entry&, std::string_view, std::size_t);
template void require_components<Sym3>(const Entry&, std::string_view, std::size_t);

std::optional<std::string> from_components(std::span<const double> row, double& value) {
  value = row[0];
  const auto fault =
      std::ranges::find_if_not(row, [](double number) { return std::isfinite(number); });
  if (fault == row.end()) return {};
  return std::isnan(*fault) ? "the value is NaN" : "the value is infinite";
}

std::optional<std::string> from_components(std::span<const double> row, Vec3& value) {
  value = {0, row[1], row[2]};
  return from_components(row, value.x);
}

std::optional<std::string> from_components(std::span<const double> v, Sym3& value) {
  double first = 0;
  if (auto fault = from_components(v, first)) return fault;
  const std::optional<Sym3> tensor =
      v.size() == 1   ? isotropic(first)
      : v.size() == 3 ? diagonal(v[0], v[1], v[2])
      : v.size() == 6
          ? Sym3{v[0], v[1], v[2], v[3], v[4], v[5]}
          : symmetric_tensor({{{v[0], v[1], v[2]}, {v[3], v[4], v[5]}, {v[6], v[7], v[8]}}});
  if (!tensor) return "the tensor is not symmetric";
  value = *tensor;
  return {};
}

std::optional<Sym3> symmetric_tensor(const std::array<Vec3, 3>& rows) {
  const auto& [x, y, z] = rows;
  // Loose enough for tensors that were stored in single precision.
  const auto differ = [](double a, double b, double first, double second) {
    return std::abs(a - b) > 1e-6 * std::sqrt(std::abs(first)) * std::sqrt(std::abs(second));
  };
  if (differ(x.y, y.x, x.x, y.y) || differ(x.z, z.x, x.x, z.z) || differ(y.z, z.y, y.y, z.z)) {
    return {};
  }
  return Sym3{x.x, (x.y + y.x) / 2, (x.z + z.x) / 2, y.y, (y.z + z.y) / 2, z.z};
}

}  // namespace anisotet
