#pragma once

#include <span>
#include <vector>

#include "model/law.hpp"
#include "model/value_range.hpp"

namespace anisotet {

/// Evaluates laws at some points, but never at a u beyond the bounds. A law is continued from there
/// in the simplest way that keeps its maximum principle, which changes no solution within them.
class LimitedLaws {
 public:
  /// The places and u must outlive it. `scale` is about the size of u.
  LimitedLaws(std::span<const Vec3> places, std::span<const double> u, const ValueRange& limits,
              double scale);

  /// A term that stays constant beyond the bounds, and its slope.
  template <class T>
  std::vector<T> values_of(const Coefficient<T>& term) const {
    return term.at_all(places_, within);
  }
  template <class T>
  std::vector<T> slopes_of(const Coefficient<T>& term) const {
    std::vector<T> slopes = slopes_within(term);
    for (std::size_t i = 0; i < slopes.size() && is_any_beyond_; ++i) {
      if (within[i] != u_[i]) slopes[i] = {};
    }
    return slopes;
  }

  /// A storage takes the value just within a bound, since it often jumps there.
  std::vector<double> storage_of(const Coefficient<double>& storage) const;

  /// These add what is taken away, and its slope if that list is not empty. A source goes on
  /// falling beyond a bound if it falls there, since it may be all that fixes the level of u.
  void take_source(const Coefficient<double>& source, double share, std::span<double> taken,
                   std::span<double> slopes) const;
  void take_exchange(const Law& law, std::span<double> taken, std::span<double> slopes) const;

  std::vector<double> within;  ///< The nearest u that is allowed.

 private:
  template <class T>
  std::vector<T> slopes_within(const Coefficient<T>& term) const {
    return term.slope()({places_, term.time(), within, nudge_, limits_.highest});
  }

  std::span<const Vec3> places_;
  std::span<const double> u_;
  ValueRange limits_;
  double nudge_;
  bool is_any_beyond_ = false;
};

}  // namespace anisotet
