#pragma once

#include <array>
#include <span>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// For each number that a format lists, its place in Sym3: xx, xy, xz, yy, yz, zz.
inline constexpr std::array kMeditTensor{0, 1, 3, 2, 4, 5};          // xx xy yy xz yz zz
inline constexpr std::array kVtkTensor{0, 3, 5, 1, 4, 2};            // xx yy zz xy yz xz
inline constexpr std::array kFullTensor{0, 1, 2, 1, 3, 4, 2, 4, 5};  // row by row

/// Puts a field of tensors, as a format lists them, in the order of Sym3.
inline void to_sym3_order(Field& field, std::span<const int> order) {
  const std::size_t count = field.values.size() / order.size();
  for (std::size_t i = 0; i < count; ++i) {
    std::array<double, 6> tensor{};
    for (std::size_t k = 0; k < order.size(); ++k) {
      tensor[order[k]] = field.values[i * order.size() + k];
    }
    for (std::size_t k = 0; k < 6; ++k) field.values[6 * i + k] = tensor[k];
  }
  field.values.resize(6 * count);
  field.components = 6;
}

/// Number k of a field's row, for a format that lists tensors in this order.
inline double listed_value(const Field& field, std::size_t row, int k, std::span<const int> order) {
  return field.values[row * field.components + (field.components == 6 ? order[k] : k)];
}

}  // namespace anisotet
