#pragma once

#include <memory>
#include <vector>

#include "model/timeline.hpp"
#include "transient/production/block_cells.hpp"
#include "transient/production/lumps.hpp"

namespace anisotet {

/// The true laws of the fine or the coarse lumps that store, and of the wells, against the rise of
/// u above the level. The problem must outlive it.
struct StoringLaws {
  /// `ratio` is as that of BlockCells.
  StoringLaws(const std::vector<Lump>& lumps, const Problem& problem, const Timeline& timeline,
              double level, double ratio);

  /// Lumps of one law share its curve, where that is the same everywhere.
  struct Own {
    std::shared_ptr<const LawCurve> curve;
    double factor = 0;
    std::size_t piece = 0;

    HermiteCurve::Knot at(double rise) {
      const HermiteCurve::Knot knot = curve->at(rise, piece);
      return {rise, factor * knot.value, factor * knot.slope};
    }
  };

  std::vector<Own> of_lumps, of_wells;
  std::vector<std::pair<Index, BlockCells>> blocks;  ///< With their lumps.
  Eigen::Index block_cells = 0;
  Column capacities;  ///< In the surrogate.
  /// The share of the surrogate's storage that follows at once how u varies within the lumps.
  double prompt_share = 1;
  double content_of_wells = 0;  ///< At the level.
  bool is_linear = true;
};

/// The same for the lumps that conduct.
class ConductingLaws {
 public:
  ConductingLaws(const std::vector<Lump>& lumps, const Problem& problem, double level);

  /// For each, the mobility less one, and its slopes by its own rise and by its well's.
  struct Excess {
    Column values, by_own, by_well;
  };
  Excess at(const Column& rises, const Column& of_wells);

  std::vector<int> wells;  ///< As Lump::well.

 private:
  std::vector<StoringLaws::Own> mobilities_;
};

}  // namespace anisotet
