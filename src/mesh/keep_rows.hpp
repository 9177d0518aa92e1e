#pragma once

#include <algorithm>
#include <vector>

#include "anisotet/mesh.hpp"
#include "core/parallel.hpp"

namespace anisotet {

/// Keeps only the rows at the ascending positions `kept`, each of `width` values.
template <class T>
void keep_rows(std::vector<T>& values, const std::vector<Index>& kept, std::size_t width = 1) {
  for (std::size_t i = 0; i < kept.size(); ++i) {
    for (std::size_t k = 0; k < width; ++k) values[i * width + k] = values[kept[i] * width + k];
  }
  values.resize(kept.size() * width);
}

inline void keep_field_rows(std::vector<Field>& fields, const std::vector<Index>& kept) {
  for (Field& field : fields) keep_rows(field.values, kept, field.components);
}

/// Follows the items of an array of which only `kept` stay. Those that go are taken off the list.
inline void follow_kept(std::vector<Index>& positions, const std::vector<Index>& kept) {
  std::erase_if(positions, [&](Index i) { return !std::ranges::binary_search(kept, i); });
  for (Index& i : positions) i = Index(std::ranges::lower_bound(kept, i) - kept.begin());
}

/// Keeps only some of a mesh's elements of one kind, with their tags and required marks.
template <class Element>
void keep_listed(std::vector<Element>& elements, std::vector<int>& tags,
                 std::vector<Index>& required, const std::vector<Index>& kept) {
  keep_rows(elements, kept);
  keep_rows(tags, kept);
  follow_kept(required, kept);
}

inline std::vector<std::uint8_t> marks_at(const std::vector<Index>& positions, std::size_t count) {
  std::vector<std::uint8_t> marks(count);
  for (const Index i : positions) marks[i] = 1;
  return marks;
}

inline std::vector<Index> positions_of(const std::vector<std::uint8_t>& marks) {
  return parallel_select(marks.size(), [&](std::size_t i) { return marks[i]; });
}

template <class T>
void append_exactly(std::vector<T>& items, const std::vector<T>& more) {
  items.reserve(items.size() + more.size());
  items.insert(items.end(), more.begin(), more.end());
}

template <class T>
void sort_without_repeats(std::vector<T>& items) {
  std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

/// The positions i where `first[i]` is i itself.
inline std::vector<Index> own_firsts(const std::vector<Index>& first) {
  std::vector<Index> kept;
  for (Index i = 0; i < std::ssize(first); ++i) {
    if (first[i] == i) kept.push_back(i);
  }
  return kept;
}

}  // namespace anisotet
