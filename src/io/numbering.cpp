#include "io/numbering.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/scanner.hpp"

namespace anisotet {

Numbering::Numbering(const std::vector<std::int64_t>& numbers) {
  if (numbers.empty()) return;
  const auto [least, most] = std::minmax_element(numbers.begin(), numbers.end());
  least_ = *least;
  if (slot_of(*most) < 8 * numbers.size()) {
    dense_.assign(slot_of(*most) + 1, kNone);
    for (auto i = static_cast<Index>(numbers.size()); i-- > 0;) dense_[slot_of(numbers[i])] = i;
  } else {
    for (Index i = 0; i < std::ssize(numbers); ++i) sparse_.emplace_back(numbers[i], i);
    std::sort(sparse_.begin(), sparse_.end());
  }
}

Index Numbering::search(std::int64_t number) const {
  const auto found = std::lower_bound(sparse_.begin(), sparse_.end(), std::pair{number, 0});
  return found != sparse_.end() && found->first == number ? found->second : kNone;
}

Numbering number_nodes(const std::vector<std::int64_t>& numbers, const Scanner& in) {
  Numbering nodes(numbers);
  for (Index i = 0; i < std::ssize(numbers); ++i) {
    if (nodes.find(numbers[i]) == i) continue;
    in.fail(
        fmt::format("two of the nodes above have the number {}; give each its own", numbers[i]));
  }
  return nodes;
}

Index find_node(const Numbering& nodes, std::int64_t number, const Scanner& in) {
  const Index position = nodes.find(number);
  if (position == kNone) {
    in.fail(fmt::format("node {} in {} is out of range: the file has no node of that number",
                        number, in.section));
  }
  return position;
}

}  // namespace anisotet
