#pragma once

#include "discrete/system.hpp"

namespace anisotet {

/// How the periodic sides join a system's nodes. Nodes that a condition holds are left to that.
struct PeriodicNodes {
  /// The system has its holders.
  explicit PeriodicNodes(const System& system);

  Index first_of(Index node) const { return firsts_.empty() ? node : firsts_[node]; }
  /// By how much a node's coefficient is above that of its first.
  double offset_of(Index node) const;
  /// Under a mean gradient, one vertex of each connected part is given the value zero.
  bool is_pinned(Index node) const { return pinned_.contains(first_of(node)); }

 private:
  void pin_parts();

  const System& system_;
  std::vector<Index> firsts_;  ///< The lowest of those that each is one with.
  std::set<Index> pinned_;
};

}  // namespace anisotet
