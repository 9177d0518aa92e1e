#pragma once

#include <functional>
#include <span>
#include <vector>

#include "model/law.hpp"
#include "model/problem.hpp"

namespace anisotet {

struct System;

/// The points at which one element stores or conducts, with all that is needed to evaluate its law
/// there. Tetrahedra, fractures, barriers and drains all come to this.
struct Site {
  const Law* law = nullptr;
  std::vector<Index> nodes{};
  std::vector<Vec3> places{};
  std::vector<double> levels{};  ///< For each point, the weights of the nodes in its u.
  /// Of one that stores: the factors on the law's storage, and what the matrices have for them.
  std::vector<double> weights{}, capacities{};
  /// Of one that conducts: for each point, rows of weights of the nodes. The squares of those sums
  /// add up to its energy, without the mobility.
  std::vector<double> rows{};
  /// Its last node is a well's, and the mobility counts by its mean from the point's u to that.
  bool ends_in_well = false;
  bool is_own = true;  ///< One rank owns each.

  std::size_t rows_each() const { return rows.size() / nodes.size() / places.size(); }
  double level(std::size_t point, std::span<const double> u) const;
};

/// Which sites are wanted. They come in the same order in any space on one mesh.
struct SiteChoice {
  const Problem& problem;  ///< Whose laws count. It has the tags and the drains of the system's.
  int degree;              ///< Of the rule.
  bool with_tets;
  std::function<bool(const Law&)> wants;
};

void for_each_storing_site(const System& system, const SiteChoice& choice,
                           const std::function<void(const Site&)>& visit);
void for_each_conducting_site(const System& system, const SiteChoice& choice,
                              const std::function<void(const Site&)>& visit);

/// Gauss's rule for the mean mobility on the way into a well: shares of the way, and weights.
inline constexpr std::array<std::array<double, 2>, 3> kWayIntoWell{
    {{0.1127016653792583, 5.0 / 18}, {0.5, 8.0 / 18}, {0.8872983346207417, 5.0 / 18}}};

}  // namespace anisotet
