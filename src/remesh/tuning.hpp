#pragma once

#include <cstddef>

#include "remesh/operators/limits.hpp"

/// The numbers that the operators are tuned by, on the metrics of bench/versus_mmg.py and the cases
/// of bench/campaign.py. Lengths are in the metric. A distortion of 2.7 is a mean ratio of about a
/// half, and one of 30 is a tenth.
namespace anisotet::remeshing::tuning {

// Splitting

/// While refining, an edge below this length waits unless the elements around it are this many
/// times too large.
inline constexpr double kSparedLength = 1.9, kOversize = 1.3;
/// From this length on both halves are unit edges or longer, so the split is surely needed.
inline constexpr double kCoarseLength = 2;
/// An edge in this range is cut into one and two units, not into two of one and a half.
inline constexpr double kThreeUnitsFrom = 2.6, kThreeUnitsTo = 3.4, kShareOfThree = 0.36;
/// Near the right size a split must leave good elements. Far from it they will be split again.
inline constexpr Limits kFineSplit{.shortest = 0.62, .distortion = 6, .worsening = 1.5};
inline constexpr Limits kCoarseSplit{.shortest = 0.5, .distortion = 30};
/// Halving the longest edge of every element around it leads to better ones in the end, even where
/// the first halves are worse. An edge within this factor of the longest counts as that.
inline constexpr Limits kLongestFirst{.shortest = 0.25, .distortion = 30, .worsening = 4};
inline constexpr double kNearlyLongest = 1.1;
/// The two sides of an interface may disagree on which edge is the longest, and wait for each
/// other.
inline constexpr Limits kDeadlockedSplit{.shortest = 0, .distortion = 100, .worsening = 4};
/// No edge may stay longer than this for the sake of quality. The longest of all can always be
/// halved, so this never stalls.
inline constexpr double kOverlongLength = 2.8;
/// An edge beyond this needs more halvings than the phases after resizing give it.
inline constexpr double kFarLength = 8;
inline constexpr Limits kForcedSplit{.distortion = kInfinity};

// Collapsing

/// New edges may be a little long, since reconnecting shortens most.
inline constexpr Limits kCollapseLimits{.longest = 1.5, .distortion = 12, .worsening = 1.2};
/// An edge that is too long already may grow by this factor, or it would block its neighbours.
inline constexpr double kTolerableStretch = 1.1;

// Swapping

/// A swap must gain this share of the cost and this much besides, lest rounding swap it back.
inline constexpr double kLeastSwapShare = 1e-4, kLeastSwapGain = 1e-3;
/// The distortion from which on it pays to try an element's longest edge, and its next three.
struct SwapThresholds {
  float longest_edge, long_edges;
};
inline constexpr SwapThresholds kQuickSwaps{1.45F, 3.5F}, kThoroughSwaps{1.3F, 2},
    kRashSwaps{1.25F, 1.5F};
/// Only from this on is every swap worth a try, those of faces too.
inline constexpr float kAnySwap = 8;
/// A swap that adds elements seldom pays. It may add one from the first distortion on, two from the
/// second, and one fewer at any edge but the longest.
inline constexpr float kOneMoreFrom = 1.3F, kTwoMoreFrom = 3;
/// Nor does it pay among elements whose mean cost is below this.
inline constexpr double kLeastMeanCost = 0.26;
/// For these thresholds, the measure for acute meshes is about this much higher.
inline constexpr float kAcuteSwapFactor = 2;
/// An element that no swap could remove is left alone until its distortion changes by this share.
inline constexpr float kChangeForRetry = 0.05F;
/// Where the median distortion is beyond the first figure, the thresholds of all but the longest
/// edge rise to this multiple of it.
inline constexpr float kPoorMedian = 4, kPoorerThanMost = 2;
/// The share by which a bold swap may raise the cost. Smoothing wins back more than that, and
/// leaves a mesh that no run of gainful swaps leads to.
inline constexpr double kRelief = 0.8, kRashRelief = 1.15, kAcuteRelief = 0.3;
/// More swaps in a row seldom find anything.
inline constexpr int kMostSwapsInPlace = 3;

// Moving

/// The weight of even volumes against good shapes.
inline constexpr double kEvenness = 0.25;
/// Going past the minimum speeds up the sweeps, as in successive over-relaxation.
inline constexpr Stride kUsualStride{1.2, 0.04, 0.25}, kAcuteStride{1.4, 0.06, 0.15};
/// Going far past it shakes the mesh, so that the next swaps find better connections.
inline constexpr Stride kStirringStride{1.6, 0.04, 0.15};
/// A step that fails is tried once more at this share, which falls short of the minimum.
inline constexpr double kShorterStep = 0.35;
/// In a steep metric, a step beyond this may leave an edge far too long.
inline constexpr double kFarStep = 0.25;
/// Beside an element this distorted, even a tiny step can matter.
inline constexpr double kNearlyFlat = 3;

// Density

/// Enough vertices for their mean edge length to be steady to a few per cent.
inline constexpr std::size_t kNeighbourhoodSize = 48;
/// Departures in density up to this share are noise; acting on them would only undo smoothing.
/// A larger one is brought down to the second share, so that it does not come back at once.
inline constexpr double kDensitySlack = 0.09, kDensityLeft = 0.03;
/// No edge counts as further than this factor from one, so that a few cannot sway the mean.
inline constexpr float kFarthestLength = 2;
/// Most edges near unit length can be neither split nor collapsed well.
inline constexpr int kTriesForEachChange = 8;
/// After so many in vain, one try for each will do until one succeeds.
inline constexpr int kHopelessTries = 100;
inline constexpr Limits kDensityLimits{.shortest = 0.55, .longest = 1.6, .distortion = 5};

// Polishing

inline constexpr double kPoor = 2.7;
/// The search is slow, so it takes only the worst few, however many are poor.
inline constexpr double kShareToPolish = 0.001;
inline constexpr std::size_t kFewestToPolish = 8;
/// Before smoothing, a change may leave edges in this range, and this many times the distortion.
inline constexpr double kPolishShortest = 0.45, kPolishLongest = 1.7, kPolishWorsening = 4;
/// Edges below the first length are collapsed, and others swapped; those above the second are
/// split too.
inline constexpr double kPolishCollapseBelow = 0.9, kPolishSplitAbove = 1.2;
/// Two sweeps find most of what smoothing can gain, and smaller gains are not worth a new look.
inline constexpr int kPolishSweeps = 2;
inline constexpr double kLeastPolishGain = 0.1;
/// Elements beyond this are all taken up, and any change of any edge is tried on them, until this
/// share of all elements has been tried in vain.
inline constexpr double kDire = 8, kShareInVain = 0.004;
inline constexpr std::size_t kFewestInVain = 40;
inline constexpr double kDireLongest = 2.5, kHopelessShare = 0.1;
/// An element this distorted gets a new vertex even where the count has no room for it.
inline constexpr double kWorthAnyCount = 20;
/// The measure for acute meshes is about this much higher for the same poor element.
inline constexpr double kAcuteHarshness = 4;

// Lifting the worst

/// With the right sizes, a mesh of the first mean quality is annealed, and one of the second is not
/// worth that.
inline constexpr double kGoodQuality = 0.87, kFitQuality = 0.925;
/// The hurdle is set so that this share of the elements lie beyond it, but no lower than that.
inline constexpr double kShareOverHurdle = 0.0008, kLowestHurdle = 1.5;
inline constexpr std::size_t kFewestOverHurdle = 4;
/// Where it would then be higher than this, more of them may lie beyond it.
inline constexpr double kHighHurdle = 4.5, kMostOverHurdle = 0.06;
/// The cost has a kink at the hurdle, so a move must often try shorter steps.
inline constexpr int kTriesAtHurdle = 4;
/// A vertex has its full say on an element from this share of the finest density on, and none
/// from that much below.
inline constexpr double kTie = 0.85, kFade = 0.1;

// Bending to a smooth fit

/// The share of the tolerance, or of the size, from which on a vertex is off the fit.
inline constexpr double kOffTheFit = 0.05, kOffTheTruth = 1e-5;
/// The curvature is in the metric, so a shorter edge strays only from noise in the fit.
inline constexpr double kShortestToBend = 0.7;
inline constexpr Limits kBendingLimits{.shortest = 0.25, .distortion = 8, .worsening = 2};

// Keeping volumes

/// The steps are far smaller than an element, but the elements must not pay for them.
inline constexpr Limits kRestoringLimits{.distortion = 2, .worsening = 1.15};

}  // namespace anisotet::remeshing::tuning
