#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

/// The numbers that the estimate of errors is tuned by, on the families of bench/accuracy.py.
namespace anisotet::tuning {

// What depends on the order

/// The whole error is taken to be `least + slope * r` times the change to the next order, where r
/// is the ratio of that change's energy to the one before. This lies above the factors that wells,
/// cracks and checkerboards show.
struct Remainder {
  double least, slope;
  /// In one material no singularity is stronger than r^(1/4), and so no factor larger than this.
  double most_in_one_material;
  /// Beyond this ratio, materials that meet crosswise leave far more.
  double crosswise_ratio, crosswise_slope, most;
};

struct OfOrder {
  Remainder remainder;
  double bearable_ratio;  ///< Of the eigenvalues of D, up to which the elements do not lock.
  int most_iterations;    ///< Of the solve at the next order.
};

inline const OfOrder& of_order(int order) {
  static constexpr std::array<OfOrder, 5> kRows{{{{1.6, 3, 2.6, 0.3, 10, 5}, 5, 300},
                                                 {{1.6, 6, 3.2, 0.17, 50, 7}, 100, 1000},
                                                 {{1.6, 8, 4.2, 0.16, 60, 9}, 1e3, 1000},
                                                 {{1.6, 10, 5.2, 0.17, 70, 11}, 1e4, 1000},
                                                 {{1.6, 12, 6.2, 0.17, 80, 13}, 1e5, 1000}}};
  return kRows.at(order - 1);
}

/// On the error at a line where good conductors touch, whose angles need not be right ones.
inline constexpr double kContactMargin = 1.4;

// The solve at the next order

/// It ends after the fewest iterations, once their last third has gained less than a share of all.
struct Settling {
  std::size_t fewest;
  double share;
};
inline constexpr Settling kFullSettling{9, 0.01}, kRoughSettling{5, 0.1};
/// Its matrix is factorised if that is quicker than so many iterations, or than twice those so far.
/// The second is for a rough solve in time.
inline constexpr double kUsualIterations = 30, kUsualRoughIterations = 8;
/// Costs, as multiplications of a factorisation: of assembling and of an iteration, for each entry
/// of the elements' matrices, and of a solve with the poorer factors, for their own cost to the
/// power 2/3.
inline constexpr double kAssemblyOperations = 200, kIterationOperations = 5, kSolveOperations = 100;
/// For each such entry, the matrix and its factors may take so many bytes.
inline constexpr double kBytesPerLocalEntry = 200;
/// A matrix that is not symmetric keeps so many directions.
inline constexpr std::size_t kKeptDirections = 12;
/// No energy is weighted by less, however far D has fallen with u.
inline constexpr double kLeastConduction = 1e-6;
/// Its solve has not settled while the first share of the residual is left, and ends at the second.
inline constexpr double kUnsettledResidual = 0.3, kSolvedResidual = 1e-6;
/// So many are enough for linear elements whose error has more energy than their solution.
inline constexpr std::size_t kHopelessIterations = 30;
/// An error below this share of the solution's energy is rounding.
inline constexpr double kNegligibleEnergy = 1e-24;
/// A rate changes in proportion to what is left of the residual on the coarse level, so a last
/// solve there reduces it by this factor.
inline constexpr double kCoarseReduction = 1e-3;

// The errors of results

/// A change can vanish by chance where the error does not. So a rate's relative error is at least
/// the first share of the energy's, and a probe's error the second of the largest change in its
/// element.
inline constexpr double kLeastRateShare = 0.5, kLeastProbeShare = 0.25;
/// A steady result below this share of the largest of its kind is judged against that largest.
inline constexpr double kNearZero = 0.01;
/// The range of u counts as at least the first share of its size, and its energy as the second of
/// that of its uptake.
inline constexpr double kLeastRangeOfLevel = 1e-8, kLeastEnergyOfLevel = 1e-16;
/// The solver balances the flow to this share, so a smaller rate counts as zero.
inline constexpr double kRateRounding = 1e-8;

// The gaps to a true surface

/// The flow through a wall changes as its volume does, and the area of a ball twice as fast as its
/// radius. The first has a margin.
inline constexpr double kGapByVolume = 1.2, kGapByRadius = 2;
/// Gaps of opposite effect cancel. The error is the first times what is left, and the second times
/// what there would be if none did, for the results that weigh the gaps in some other way.
inline constexpr double kNetGapMargin = 1.4, kUncancelledGaps = 0.15;
/// A face with this share of the flow, or of the area, counts in full.
inline constexpr double kShareOfMainFace = 0.1;
/// A ripple in a wall dies away by a factor e over its wavelength over 2 pi. This is slower.
inline constexpr double kRippleDecay = 3;

// Locking

/// No elements lock on a D whose eigenvalues differ by less than this ratio.
inline constexpr double kStiffRatio = 200;
/// Where two orders differ by more than this share of the energy, both may be locked.
inline constexpr double kSuspectShare = 0.5;
/// The truth may lie a little beyond the softened solution, which has an error of its own.
inline constexpr double kSoftenedFactor = 1.2, kSoftenedTolerance = 1e-6;

// Weighing the elements by the goals

/// A goal that is accurate now keeps this weight, or the mesh around it would be coarsened.
inline constexpr double kLeastWeight = 0.2;
/// A mass defect steers it too, from the first share of the worst error on, and up to the second.
inline constexpr double kNotableDefect = 0.2, kMostDefectShare = 0.4;
/// The energy steers the mesh alone while no goal's error is this many times as large.
inline constexpr double kEnergySuffices = 2;

}  // namespace anisotet::tuning
