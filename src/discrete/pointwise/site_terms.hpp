#pragma once

#include <span>
#include <vector>

#include "discrete/pointwise/face_terms.hpp"
#include "discrete/pointwise/sites.hpp"

namespace anisotet {

/// What fractures, barriers and wells conduct and store beyond the system's fixed matrices, because
/// their laws depend on u. No law is evaluated beyond the limits.
class SiteTerms {
 public:
  /// The system must outlive it.
  SiteTerms(const System& system, const ValueRange& limits) : system_(system), limits_(limits) {}

  /// At each point that stores.
  std::vector<double> contents(std::span<const double> u) const;
  /// Adds the integrals of such values times each own node's polynomial, and returns their sum.
  double integrate(double factor, std::span<const double> values, std::span<double> sums) const;
  void add_flows(std::span<const double> u, std::span<double> surplus) const;
  /// Those of the derivative of all that.
  void add_entries(std::span<const double> u, double scale, std::vector<FaceEntry>& entries) const;

 private:
  struct Sites {
    std::vector<Site> storing, conducting;
  };
  /// At a site's points: the mobility less one, and its slopes by u there and in the well.
  struct Excess {
    std::vector<double> values, by_level, by_well;
  };

  const Sites& sites() const;
  Excess excess_of(const Site& site, std::span<const double> u, double scale) const;
  void add_conducting_entries(const Site& site, std::span<const double> u, double scale,
                              std::vector<FaceEntry>& entries) const;

  const System& system_;
  const ValueRange& limits_;
  mutable std::optional<Sites> sites_;
};

}  // namespace anisotet
