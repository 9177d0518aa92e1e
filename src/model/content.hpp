#pragma once

#include <span>
#include <vector>

#include "model/coefficient.hpp"

namespace anisotet {

/// The integral over u of a storage that varies with u. It is right to rounding also across jumps
/// and narrow peaks, so it is the same function on every mesh. From zero to its level the storage
/// counts as constant, since a steep one may hold so much there that all changes would be rounding.
class Content {
 public:
  /// The storage must outlive it. Its jumps and bends are looked for at these places.
  Content(const Coefficient<double>& storage, std::vector<Vec3> places);
  /// Counted from another u, for a function that does not vary in space.
  Content(const Coefficient<double>& storage, const Vec3& place, double from)
      : storage_(storage), places_{place}, breaks_{from} {}

  /// Must come before any call with a u between these.
  void cover(double lowest, double highest);
  /// That of the storage at the first place. It covers them too.
  double mean(double lowest, double highest);
  std::vector<double> operator()(std::span<const Vec3> places, std::span<const double> u) const;
  /// What the integral from zero has more at these places. Nothing if the storage has no value
  /// there.
  std::vector<double> shortfall(std::span<const Vec3> places) const;

 private:
  /// An interval of u in which one rule of Gauss is exact.
  struct Piece {
    double low, high;
    std::vector<double> integrals;  ///< At the places.
  };
  struct Look;
  Look look_at(double low, double high) const;
  void add_pieces(double low, double high, int depth, std::vector<Piece>& pieces) const;
  void add_integrals(std::span<const Vec3> places, std::span<const double> from,
                     std::span<const double> to, std::span<double> sums) const;

  const Coefficient<double>& storage_;
  std::vector<Vec3> places_;
  double origin_ = 0;
  std::vector<double> breaks_{0};  ///< Between the pieces, ascending.
  std::vector<double> sums_{0};    ///< The integrals from the origin to those, at the first place.
};

}  // namespace anisotet
