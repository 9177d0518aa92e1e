#include "transient/production/block_cells.hpp"

#include <cmath>

namespace anisotet {

BlockCells::BlockCells(LawCurve content, double exchange, bool are_slabs, double depth,
                       double ratio)
    : content_(std::move(content)), shares_{1}, conductances_{exchange} {
  if (are_slabs) {
    // Faces and nodes take turns along one smooth map, which is even near both ends and geometric
    // between. A staggered grid of that kind is far more accurate than its widths suggest.
    const double span = std::asinh(1 / depth) + 1, count = std::ceil(span / std::log(ratio));
    const auto place = [&](double k) {
      const auto rising = [&](double s) { return std::asinh(depth * std::sinh(span * s)); };
      return rising(k / count) / rising(1);
    };
    shares_.clear();
    conductances_.clear();
    for (int k = 0; k < count; ++k) {
      shares_.push_back(place(k + 1) - place(k));
      conductances_.push_back(exchange / (place(k + 0.5) - place(k == 0 ? 0 : k - 0.5)));
    }
  }
  pieces_.resize(size());
  slopes_ = passed_on_ = changes_ = shares_;
}

std::array<double, 2> BlockCells::respond(double outside, double rate, std::span<const double> base,
                                          std::span<double> rises, std::span<double> contents) {
  // From the innermost on, each cell's change is a constant and a share of that further out.
  double uptake = 0, lack = 0;
  for (std::size_t k = size(); k-- > 0;) {
    const HermiteCurve::Knot law = content_.at(rises[k], pieces_[k]);
    contents[k] = shares_[k] * law.value;
    slopes_[k] = shares_[k] * law.slope;
    uptake += rate * slopes_[k];
    lack += rate * (contents[k] - base[k]);
    const double gap = (k == 0 ? outside : rises[k - 1]) - rises[k],
                 inverse = 1 / (conductances_[k] + uptake);
    passed_on_[k] = conductances_[k] * inverse;
    changes_[k] = passed_on_[k] * gap - lack * inverse;
    lack += uptake * changes_[k];
    uptake *= passed_on_[k];
  }
  double whole = 0, change = 0;
  for (std::size_t k = 0; k < size(); ++k) {
    change = changes_[k] + passed_on_[k] * change;
    rises[k] += change;
    whole += contents[k] += slopes_[k] * change;
  }
  return {whole, uptake / rate};
}

void BlockCells::follow(double change, std::span<double> rises, std::span<double> contents) const {
  for (std::size_t k = 0; k < size(); ++k) {
    change *= passed_on_[k];
    rises[k] += change;
    contents[k] += slopes_[k] * change;
  }
}

}  // namespace anisotet
