#pragma once

#include <cstring>
#include <iterator>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>

/// Values as bytes, on their way to another rank.
namespace anisotet {

using Packed = std::string;

template <class T>
concept Plain = std::is_trivially_copy_constructible_v<T> && std::is_trivially_destructible_v<T> &&
    std::is_default_constructible_v<T>;

template <class T>
concept PlainList = !Plain<T> && requires(T list) {
  list.data();
}
&&Plain<typename T::value_type>;

/// Takes plain values, containers, pairs, tuples and optional values, nested in any way, and a
/// struct whose `members(self)` ties its members.
template <class T>
void pack(const T& value, Packed& bytes) {
  if constexpr (Plain<T>) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
  } else if constexpr (requires { T::members(value); }) {
    pack(T::members(value), bytes);
  } else if constexpr (requires { value.has_value(); }) {
    pack(value.has_value(), bytes);
    if (value) pack(*value, bytes);
  } else if constexpr (PlainList<T>) {
    pack(value.size(), bytes);
    bytes.append(reinterpret_cast<const char*>(value.data()), value.size() * sizeof value[0]);
  } else if constexpr (requires { typename T::mapped_type; }) {
    pack(value.size(), bytes);
    for (const auto& [key, item] : value) pack(std::tie(key, item), bytes);
  } else if constexpr (requires { value.begin(); }) {
    pack(value.size(), bytes);
    for (const auto& item : value) pack(item, bytes);
  } else {
    std::apply([&](const auto&... parts) { (pack(parts, bytes), ...); }, value);
  }
}

inline void take_bytes(std::string_view& bytes, void* to, std::size_t count) {
  if (count > 0) std::memcpy(to, bytes.data(), count);
  bytes.remove_prefix(count);
}

/// Takes a value off the front, into one that is empty.
template <class T>
void unpack(std::string_view& bytes, T& value) {
  std::size_t count = 0;
  if constexpr (Plain<T>) {
    take_bytes(bytes, &value, sizeof value);
  } else if constexpr (requires { T::members(value); }) {
    auto members = T::members(value);
    unpack(bytes, members);
  } else if constexpr (requires { value.has_value(); }) {
    bool is_there = false;
    unpack(bytes, is_there);
    if (is_there) unpack(bytes, value.emplace());
  } else if constexpr (PlainList<T>) {
    unpack(bytes, count);
    value.resize(count);
    take_bytes(bytes, value.data(), count * sizeof value[0]);
  } else if constexpr (requires { typename T::mapped_type; }) {
    for (unpack(bytes, count); count > 0; --count) {
      typename T::key_type key{};
      unpack(bytes, key);
      unpack(bytes, value[key]);
    }
  } else if constexpr (requires { value.begin(); }) {
    for (unpack(bytes, count); count > 0; --count) {
      typename T::value_type item{};
      unpack(bytes, item);
      value.insert(value.end(), std::move(item));
    }
  } else {
    std::apply([&](auto&... parts) { (unpack(bytes, parts), ...); }, value);
  }
}

template <class T>
Packed packed(const T& value) {
  Packed bytes;
  pack(value, bytes);
  return bytes;
}

template <class T>
T unpacked(std::string_view bytes) {
  T value{};
  unpack(bytes, value);
  return value;
}

}  // namespace anisotet
