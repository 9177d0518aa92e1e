#pragma once

#include <span>
#include <vector>

#include "transient/production/law_curve.hpp"

namespace anisotet {

/// The blocks of one lump, as a row of cells from their surface inwards. Each has a rise of u above
/// the level, and a content. Blocks in a pseudo-steady state are one cell.
class BlockCells {
 public:
  /// `depth` is the least share of a slab's half thickness that is to be resolved, and `ratio` that
  /// of the widths of neighbours there. The exchange is that of the whole lump.
  BlockCells(LawCurve content, double exchange, bool are_slabs, double depth, double ratio);

  std::size_t size() const { return shares_.size(); }
  bool is_linear() const { return content_.is_straight(); }

  /// Takes a step of Newton's method for an implicit step, with this rise outside. Returns the
  /// whole content after it, and the slope of that by the rise outside.
  std::array<double, 2> respond(double outside, double rate, std::span<const double> base,
                                std::span<double> rises, std::span<double> contents);
  /// Follows a change outside, to first order.
  void follow(double change, std::span<double> rises, std::span<double> contents) const;

 private:
  LawCurve content_;
  std::vector<double> shares_, conductances_;  ///< The second are those towards the surface.
  std::vector<std::size_t> pieces_;
  std::vector<double> slopes_, passed_on_, changes_;
};

}  // namespace anisotet
