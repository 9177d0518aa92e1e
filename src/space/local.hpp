#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "anisotet/mesh.hpp"

namespace anisotet {

inline constexpr int kHighestOrder = 6, kMostLocalNodes = 84;

/// One item for each polynomial of an element's basis. Only those that it has are ever cleared or
/// copied, so that low orders do not pay for the room of high ones.
template <class T>
class Local {
 public:
  explicit Local(int size = 0) : count(size) { std::fill_n(items_.begin(), count, T{}); }
  explicit Local(std::span<const T> items) : count(int(items.size())) {
    std::ranges::copy(items, items_.begin());
  }
  Local(const Local& other) : Local(std::span<const T>(other)) {}
  Local& operator=(const Local& other) {
    if (this != &other) std::copy_n(other.begin(), count = other.count, items_.begin());
    return *this;
  }

  T& operator[](int i) { return items_[i]; }
  const T& operator[](int i) const { return items_[i]; }
  T* begin() { return items_.data(); }
  T* end() { return items_.data() + count; }
  const T* begin() const { return items_.data(); }
  const T* end() const { return items_.data() + count; }

  int count;

 private:
  std::array<T, kMostLocalNodes> items_;
};

using LocalValues = Local<double>;
using LocalNodes = Local<Index>;

}  // namespace anisotet
