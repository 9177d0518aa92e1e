#pragma once
#include <array>

/// The numbers that the adaptation of meshes is tuned by, on the examples and on the families of
/// bench/accuracy.py and bench/in_time.py.
namespace anisotet::tuning {

// The count that a tolerance chooses

struct CountControl {
  /// A new mesh aims at this share of the error that is allowed.
  double aim;
  /// The count grows as the error to this power over the order: for a goal, and for the norm of the
  /// whole solution.
  double power, power_of_norm;
  /// Limits on the growth from one round to the next. Much of what a round gains is in the shapes
  /// and the grading, so the first may even make a mesh smaller.
  double least_first_growth, least_growth, most_growth;
  /// A round is idle unless the error has fallen to this share of what it was at the last gain.
  double progress;
  /// A stage gives up after so many rounds, idle rounds, or idle rounds at the largest count.
  int most_rounds, idle_rounds, idle_rounds_at_most;
  /// On fewer elements, idle rounds do not yet show how the error will fall.
  double fewest_to_give_up;
  /// In place of kFewestTrusted. A steady mesh that was made for its line wells has found them.
  double fewest_with_lines;
};

/// Fewer elements may miss a feature altogether, and then the estimate would miss it too.
inline constexpr double kFewestTrusted = 3000;

inline constexpr CountControl kSteadyControl{.aim = 0.75,
                                             .power = 1.5,
                                             .power_of_norm = 3,
                                             .least_first_growth = 0.5,
                                             .least_growth = 1.15,
                                             .most_growth = 2.5,
                                             .progress = 0.8,
                                             .most_rounds = 60,
                                             .idle_rounds = 6,
                                             .idle_rounds_at_most = 1,
                                             .fewest_to_give_up = 0,
                                             .fewest_with_lines = 1500};
/// A mesh aims lower, so that it lasts for some steps, and there are many stages to try on.
inline constexpr CountControl kControlInTime{.aim = 0.4,
                                             .power = 1.6,
                                             .power_of_norm = 1.6,
                                             .least_first_growth = 0.8,
                                             .least_growth = 1.2,
                                             .most_growth = 2.2,
                                             .progress = 0.7,
                                             .most_rounds = 24,
                                             .idle_rounds = 4,
                                             .idle_rounds_at_most = 0,
                                             .fewest_to_give_up = 15000,
                                             .fewest_with_lines = kFewestTrusted};

/// A run gives up at once where its elements would have to be this many times smaller.
inline constexpr double kMostNarrowing = 1e14;
/// The unevenness of the errors that is left on the best meshes.
inline constexpr double kUsualUnevenness = 2;
/// A count is met within a few percent, from either side, so none is asked for above this share of
/// the limit.
inline constexpr double kRoomBelowMost = 0.95;
/// The memory that a step takes with its estimate, up to order 2.
inline constexpr double kBytesPerElementInTime = 6000;

/// For each element, that of a quadratic function, and half as much again for one of the order
/// below.
inline constexpr double kBytesPerShape = 18;

// The order that a tolerance chooses. Sizes are in quadratic elements that have as many nodes.

/// Below this roughness, as ratio_of_changes gives it, a higher order gains more than a new mesh.
inline constexpr double kSmoothRoughness = 0.02;
/// That is tried if the mesh would have to grow by this factor, and up to this size.
inline constexpr double kGrowthWorthAnOrder = 1.5, kLargestForOrderAlone = 30'000;
/// So is one whose gaps to the true surface are this many times too wide.
inline constexpr double kGapsWorthAnOrder = 3;
/// Unless an earlier rise has left this share of them.
inline constexpr double kGapLeftInVain = 0.7;
/// Locked quadratic elements skip an order if they are fewer than this.
inline constexpr double kFewToSkipAnOrder = 1500;

/// The next order comes with a new mesh from this size on, unless the solution is rougher.
struct OrderStep {
  double size, roughness;
};
inline constexpr std::array<OrderStep, 3> kOrderSteps{{{8000, 1}, {30'000, 0.1}, {60'000, 0.05}}};
/// A mesh may not shrink. Even then, the next order may only have this many times the size that the
/// present one needs.
inline constexpr double kMostSizeOverNeed = 3;

// A new mesh for the next step

/// An error that is out of reach may grow by this factor before the next attempt on it.
inline constexpr double kSlackFactor = 2.2;
/// Limits on the growth. A mesh that has only fallen behind the solution gains most by being new.
inline constexpr double kLeastKept = 0.5, kMostGrowthAhead = 1.4;
/// A new mesh costs about as much as two steps. So a coarser one must have at most this share of
/// the elements, and the present one must have served for so many steps.
inline constexpr double kWorthCoarsening = 0.45;
inline constexpr int kStepsBeforeCoarsening = 3;
/// With a given count, a new mesh is made once the errors have become this many times as uneven.
inline constexpr double kWorthEvening = 2.5;

// The rounds towards a given count

/// Li and Huang take five. An error at an edge or a well shows only bit by bit, and takes more.
inline constexpr int kPaperRounds = 5, kErrorRounds = 8;
/// Each draft has this many times the elements of the one before.
inline constexpr double kDraftGrowth = 2;
/// Fewer elements than this show too little of a solution to find the next metric.
inline constexpr double kFewestDraftElements = 5000;
/// Sizes that change by less than this have settled.
inline constexpr double kSettledChange = 0.03;
/// A round at the full count must bring the change down to this share of the last.
inline constexpr double kImprovement = 0.9;

// The metric

/// The usual gradation only smooths the jumps in size that no mesh can follow. Long elements that
/// all share one shape need the second, or they reach from the coarse parts into the fine.
inline constexpr double kGradation = 3, kGradationOfOneShape = 1.7;
struct Grading {
  double gradation;
  /// At an edge or a corner, smaller elements gain far less than their order promises. So the count
  /// goes with this much higher a power of an error that is above kBoldFrom of the even one.
  double boldness;
  /// The error goes with the highest derivatives, but a direction in which nothing changes shows
  /// far more clearly in the second. Their sizes count with this weight.
  double second_share;
  /// A round makes up for this power of the unevenness of the errors.
  double evening;
};
inline constexpr double kBoldFrom = 0.1;
/// High orders want sizes that fall steeply towards a singularity.
inline Grading grading_of(int order) {
  return order > 2 ? Grading{8, 0.3, 1, 0.7} : Grading{kGradation, 0, 0.3, 1};
}

/// The share of the elements that the error places. The rest are spread evenly, which keeps a flat
/// part from becoming one element.
inline constexpr double kErrorConcentration = 0.98;
/// The mean of the derivatives around a vertex is nearly free of their noise, but can vanish where
/// they do not. So the squares of each element's count too, with this weight.
inline constexpr double kOwnShare = 0.1;
/// A direction has at least this share of the largest square, which limits one round's stretching.
inline constexpr double kLeastSquare = 3e-5;
/// Noise looks round in the present elements, and so hides part of the change that they need. The
/// change is therefore raised to this power.
inline constexpr double kOvershoot = 1.3;

// Sizes at narrow peaks of formulas

/// Peaks that hold less than this share of the tolerance, or without one of 1%, may stay hidden.
inline constexpr double kHiddenShare = 0.02;
/// The share of a peak that stays hidden is known only roughly, and one result may get all of it.
inline constexpr double kHiddenMargin = 4;
/// Elements there are so many widths of the peak long. Each pass makes them at most the second
/// times shorter.
inline constexpr double kSizeInPeaks = 1.2, kNarrowingAtPeaks = 5;
inline constexpr int kMostPeakPasses = 14;

// Sizes on a true surface

/// An edge is asked to turn by no more than this angle, and one of a linear element by the second.
inline constexpr double kUsualTurn = 0.55, kUsualTurnOfFacets = 0.35;
/// The gaps may take the first share of the tolerance, and a new mesh aims at the second.
inline constexpr double kShareOfShape = 0.5, kAimOfShape = 0.2;
/// Each higher order leaves about this share of them.
inline constexpr double kGapLeftByOrder = 0.25;
/// A gap may be wide only since an element could not be curved, so an angle keeps this share.
inline constexpr double kLeastTurnKept = 0.5;

// The stretch of a metric that follows D

/// Surfaces that ask for this many elements for each one that is wanted defeat the remesher. The
/// stretch is then cut, by steps of the given factor, until they ask for the second share.
inline constexpr double kUnbearableDemand = 3, kEasyDemand = 0.3, kAspectStep = 1.5;
/// Thin parts ask for many elements at any stretch, which may multiply them by this much.
inline constexpr double kDemandOfStretch = 1.5;
/// Up to this ratio the demand is judged before gradation, which saves its cost.
inline constexpr double kMildAspect = 40;
/// Over an element's length D may turn by this many times the root of the inverse of its ratio,
/// which adds a third to the diffusion across. No element is made shorter than a round one.
inline constexpr double kTurning = 2;

// Sizes at line wells, in reaches of their tubes

/// Sizes across a well are so many reaches, and grow by so much for each unit of distance from it.
inline constexpr double kSizeInReaches = 2, kGrowthFromWell = 1.3;
/// Along it they are so many times as long.
inline constexpr double kStretchAlongWell = 8;
/// A wider element does not resolve a tube. Each pass makes it this many times narrower.
inline constexpr double kWidestResolved = 6, kNarrowing = 3;

// The repair of the bounds

/// Effort is counted in attempts and not in seconds, so that every run gives the same mesh. It ends
/// after so many in all, so many in vain, or so many in vain once the excess is no violation.
inline constexpr int kMostAttempts = 60, kMostAttemptsInVain = 12, kMostAttemptsInVainWithin = 4;
/// The count is the user's, so repair may multiply the vertices only by this, and add so many more.
inline constexpr double kRepairGrowth = 1.05, kSpareVertices = 40;

}  // namespace anisotet::tuning
