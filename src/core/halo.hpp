#pragma once

#include <memory>

#include "core/route.hpp"

namespace anisotet {

/// Which items of an array belong to other ranks. Such a ghost is a copy of its owner's item. An
/// array of values is the same in a ghost as in its owner, while an array of loads has each load
/// once. By default there is one rank, and every call does nothing.
class Halo {
 public:
  Halo() = default;
  /// A ghost asks its owner by `key_of(ghost)`, and that finds its item by `find(key)`.
  template <class KeyOf, class Find>
  Halo(Team& team, std::vector<int> owners, const KeyOf& key_of, const Find& find) {
    Route ghosts(team, owners.size(),
                 [&](std::size_t i) { return owners[i] == team.rank() ? -1 : owners[i]; });
    std::vector<Index> lent;
    for (const auto& key : ghosts.carry_each(key_of)) lent.push_back(find(key));
    state_ = std::make_shared<State>(State{std::move(owners), std::move(ghosts), std::move(lent)});
    rank_ = team.rank();
  }

  bool is_spread() const { return state_ != nullptr; }
  Team& team() const { return state_ ? state_->ghosts.team() : Team::alone(); }
  int owner(std::size_t i) const { return state_ ? state_->owners[i] : 0; }
  bool owns(std::size_t i) const { return owner(i) == rank_; }
  /// What is made of several items belongs to the lowest of their owners.
  template <class Items>
  int owner_of(const Items& items) const {
    int lowest = team().size();
    for (const Index i : items) lowest = std::min(lowest, owner(i));
    return lowest;
  }
  template <class Items>
  bool owns_cell(const Items& items) const {
    return !state_ || owner_of(items) == rank_;
  }
  template <class Items>
  bool owns_any_of(const Items& items) const {
    return std::ranges::any_of(items, [&](Index i) { return owns(i); });
  }
  std::span<const Index> ghosts() const {
    return state_ ? state_->ghosts.items().items : std::span<const Index>();
  }
  /// The own items that are ghosts elsewhere, each as often as it is.
  std::span<const Index> lent() const { return state_ ? state_->lent : std::span<const Index>(); }

  /// Gives the ghosts their owners' values.
  template <class List>
  void refresh(List&& values, std::size_t width = 1) const {
    if (!state_) return;
    std::vector<std::ranges::range_value_t<List>> answers;
    answers.reserve(width * lent().size());
    for (const Index i : lent())
      answers.insert(answers.end(), &values[width * i], &values[width * i] + width);
    state_->ghosts.answer_into(values, answers, width);
  }
  /// The same, and returns the ghosts that it has changed.
  template <class T>
  std::vector<Index> refresh_and_compare(std::vector<T>& values) const {
    std::vector<T> before;
    for (const Index ghost : ghosts()) before.push_back(values[ghost]);
    refresh(values);
    std::vector<Index> changed;
    for (std::size_t g = 0; g < before.size(); ++g) {
      if (values[ghosts()[g]] != before[g]) changed.push_back(ghosts()[g]);
    }
    return changed;
  }
  /// For each of the ghosts(), what `list_of(item)` gives at its owner.
  template <class ListOf>
  auto fetch_lists(const ListOf& list_of) const {
    std::vector<decltype(list_of(Index{}))> lists;
    for (const Index i : lent()) lists.push_back(list_of(i));
    return state_ ? state_->ghosts.answer_lists(lists) : lists;
  }
  /// Calls hear(item, value) at its owner with the value of each ghost.
  template <class List, class Hear>
  void tell_owners(const List& values, const Hear& hear) const {
    if (!state_) return;
    const auto arrived = state_->ghosts.carry(values);
    for (std::size_t k = 0; k < arrived.size(); ++k) hear(lent()[k], arrived[k]);
  }
  /// Calls merge(owner's, ghost's) for each ghost, and then refreshes them.
  template <class T, class Merge>
  void combine(std::vector<T>& values, const Merge& merge) const {
    tell_owners(values, [&](Index i, const T& other) { merge(values[i], other); });
    refresh(values);
  }
  /// Gives an item and its ghosts the sum of their values.
  void add_up(std::vector<double>& values) const {
    combine(values, [](double& own, double other) { own += other; });
  }
  /// Marks an item and its ghosts if any of them is marked.
  void unite(std::vector<std::uint8_t>& marks) const {
    combine(marks, [](std::uint8_t& own, std::uint8_t other) { own |= other; });
  }
  /// Moves the loads of the ghosts to their owners.
  void collect(std::span<double> loads) const;

  /// How many of this many items are its own.
  std::size_t own_count(std::size_t count) const { return count - ghosts().size(); }
  /// Numbers the items of all ranks from zero, in the order of their owners.
  std::vector<Global> numbers(std::size_t count) const;
  /// That of groups of items. Either an item and its ghosts are all in one, or none is. A group of
  /// several belongs to their lowest owner, and every rank must then have one of that owner's.
  Halo of_groups(std::span<const Index> group, std::size_t count) const;

 private:
  struct State {
    std::vector<int> owners;
    Route ghosts;
    std::vector<Index> lent;  ///< For each arrival of the route.
  };
  std::shared_ptr<const State> state_;
  int rank_ = 0;
};

}  // namespace anisotet
