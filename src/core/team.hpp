#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <vector>

#include "core/pack.hpp"

namespace anisotet {

/// A number among the items of all ranks.
using Global = std::int64_t;

/// The processes that share one job. All of them must make the same calls in the same order.
/// Sums are taken in a fixed order, and every rank gets the same bits. This class itself is a team
/// of one; one that is built on it only has to pass letters.
class Team {
 public:
  Team() = default;
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  virtual ~Team() = default;

  static Team& alone();
  /// That of the innermost TeamScope on this thread.
  static Team& current();

  int rank() const { return rank_; }
  int size() const { return size_; }
  bool is_alone() const { return size_ == 1; }
  /// The leader reads and writes what is small.
  bool leads() const { return rank_ == 0; }
  /// The bytes that every rank may use, if there are several.
  double memory_each() const { return memory_each_; }

  struct Letter {
    int rank;
    Packed bytes;
  };
  /// Sends at most one letter to each other rank, and returns that of each of `senders`. Only those
  /// ranks need take part. Throws if any rank has failed.
  virtual std::vector<Packed> transfer(std::vector<Letter> letters, std::span<const int> senders);

  /// Gives each of some ranks a count, and returns those that this one is given, by rank.
  std::map<int, std::size_t> announce(const std::map<int, std::size_t>& counts);

  /// Calls merge(value, that of later ranks) until the leader has all.
  template <class T, class Merge>
  T merged_at_leader(T value, const Merge& merge) {
    for (int step = 1; step < size_; step *= 2) {
      if (rank_ % (2 * step) != 0) {
        send(rank_ - step, packed(value));
        return {};
      }
      if (rank_ + step < size_) merge(value, unpacked<T>(receive(rank_ + step)));
    }
    return value;
  }
  template <class T>
  T from_leader(T value) {
    return is_alone() ? std::move(value) : unpacked<T>(broadcast(leads() ? packed(value) : ""));
  }
  template <class T, class Merge>
  T merged(T value, const Merge& merge) {
    return from_leader(merged_at_leader(std::move(value), merge));
  }

  template <class T>
  T sum(T value) {
    return merged(std::move(value), [](T& total, const T& more) { add(total, more); });
  }
  template <class T>
  T min(T value) {
    return merged(value, [](T& least, const T& other) { least = std::min(least, other); });
  }
  template <class T>
  T max(T value) {
    return merged(value, [](T& most, const T& other) { most = std::max(most, other); });
  }
  bool any(bool holds) { return max(holds); }
  void wait_for_all() { any(false); }
  /// That of the first rank that has one.
  template <class T>
  std::optional<T> first(std::optional<T> value) {
    return merged(std::move(value), [](auto& found, auto later) {
      if (!found) found = std::move(later);
    });
  }
  /// The lists of all ranks one after the other, or the union of their sets or maps.
  template <class List>
  List joined_at_leader(List list) {
    return merged_at_leader(std::move(list), [](List& all, const List& more) {
      std::ranges::copy(more, std::inserter(all, all.end()));
    });
  }
  template <class List>
  List joined(List list) {
    return from_leader(joined_at_leader(std::move(list)));
  }
  /// The sum of the counts of the lower ranks.
  Global before(std::size_t count);

  void send(int rank, Packed bytes);
  Packed receive(int rank);

 protected:
  int rank_ = 0, size_ = 1;
  double memory_each_ = 0;

 private:
  Packed broadcast(Packed bytes);

  template <class T>
  static void add(T& total, const T& more) {
    if constexpr (requires { total += more; }) {
      total += more;
    } else if constexpr (requires { typename T::mapped_type; }) {
      for (const auto& [key, value] : more) add(total[key], value);
    } else {
      for (std::size_t i = 0; i < total.size(); ++i) add(total[i], more[i]);
    }
  }
};

/// Does the work on each rank, and gives all of them the first message of an InputError.
std::optional<std::string> fault_in(Team& team, const std::function<void()>& work);

/// While it lives, meshes that this thread reads or solves on are spread over the team.
class TeamScope {
 public:
  explicit TeamScope(Team& team);
  TeamScope(const TeamScope&) = delete;
  TeamScope& operator=(const TeamScope&) = delete;
  ~TeamScope();

 private:
  Team* outer_;
};

}  // namespace anisotet
