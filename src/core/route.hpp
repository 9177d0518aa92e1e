#pragma once

#include "core/rows.hpp"
#include "core/team.hpp"

namespace anisotet {

/// Which items of an array go to which ranks, this one among them. They arrive in the order of
/// their senders' ranks.
class Route {
 public:
  /// `items` has a row for each rank.
  Route(Team& team, Rows items);
  /// `rank_of(i)` is where an item goes, or negative.
  template <class RankOf>
  Route(Team& team, std::size_t count, const RankOf& rank_of)
      : Route(team, group_into_rows(team.size(), [&](const auto& put) {
                for (std::size_t i = 0; i < count; ++i) {
                  if (const int rank = rank_of(i); rank >= 0) put(rank, Index(i));
                }
              })) {}

  Team& team() const { return *team_; }
  const Rows& items() const { return items_; }
  std::size_t arrivals() const { return sources_.empty() ? 0 : sources_.back().end; }

  /// The arrivals from one rank.
  struct Source {
    int rank;
    std::size_t begin, end;
  };
  const std::vector<Source>& sources() const { return sources_; }

  /// Calls fill(rank, put) for each rank that gets any, which calls put(value) `width` times for
  /// each of its items.
  template <Plain T, class Fill>
  std::vector<T> carry_rows(const Fill& fill, std::size_t width = 1) const {
    std::vector<T> arrived;
    allocate(arrived, width * arrivals());
    std::vector<Team::Letter> letters;
    for (int rank = 0; rank < team_->size(); ++rank) {
      if (items_[rank].empty()) continue;
      char* next = rank == team_->rank()
                       ? reinterpret_cast<char*>(&arrived[width * own_begin_])
                       : new_letter(letters, rank, width * sizeof(T) * items_[rank].size());
      fill(rank, [&](const T& value) {
        std::memcpy(std::exchange(next, next + sizeof(T)), static_cast<const void*>(&value),
                    sizeof(T));
      });
    }
    forward(std::move(letters), arrived.data(), width * sizeof(T));
    return arrived;
  }
  /// The value that `value_of(item)` gives.
  template <class ValueOf>
  auto carry_each(const ValueOf& value_of) const {
    return carry_rows<std::decay_t<decltype(value_of(Index{}))>>([&](int rank, const auto& put) {
      for (const Index item : items_[rank]) put(value_of(item));
    });
  }
  template <class List>
  auto carry(const List& values, std::size_t width = 1) const {
    return carry_rows<typename List::value_type>(
        [&](int rank, const auto& put) {
          for (const Index item : items_[rank]) {
            for (std::size_t k = 0; k < width; ++k) put(values[width * item + k]);
          }
        },
        width);
  }
  /// Takes an answer for each arrival back. They come in the order of `items().items`.
  template <Plain T>
  std::vector<T> answer(const std::vector<T>& answers, std::size_t width = 1) const {
    std::vector<T> returned(width * items_.items.size());
    backward(answers.data(), returned.data(), width * sizeof(T));
    return returned;
  }
  /// The same, and puts each in the place of its item.
  template <Plain T, class List>
  void answer_into(List&& values, const std::vector<T>& answers, std::size_t width = 1) const {
    const std::vector<T> returned = answer(answers, width);
    for (std::size_t i = 0; i < items_.items.size(); ++i)
      std::copy_n(&returned[width * i], width, &values[width * items_.items[i]]);
  }
  /// As `answer`, with a list of any length for each arrival.
  template <Plain T>
  std::vector<std::vector<T>> answer_lists(const std::vector<std::vector<T>>& answers) const {
    std::vector<Team::Letter> letters;
    for (const auto& [rank, begin, end] : sources_) {
      Packed& bytes = letters.emplace_back(Team::Letter{rank, {}}).bytes;
      for (std::size_t i = begin; i < end; ++i) pack(answers[i], bytes);
    }
    std::vector<std::vector<T>> returned;
    for (const Packed& bytes : exchange_back(std::move(letters))) {
      for (std::string_view rest = bytes; !rest.empty();) unpack(rest, returned.emplace_back());
    }
    return returned;
  }

 private:
  static char* new_letter(std::vector<Team::Letter>& letters, int rank, std::size_t bytes);
  void forward(std::vector<Team::Letter> letters, void* arrived, std::size_t bytes_each) const;
  void backward(const void* answers, void* returned, std::size_t bytes_each) const;
  /// From a letter for each source, one from each rank that items went to.
  std::vector<Packed> exchange_back(std::vector<Team::Letter> letters) const;

  Team* team_;
  Rows items_;
  std::vector<Source> sources_;
  std::size_t own_begin_ = 0;
};

}  // namespace anisotet
