#pragma once

#include <array>
#include <cstddef>

/// The numbers that runs in time are tuned by, on the families of bench/in_time.py.
namespace anisotet::tuning {

// Sharing out the tolerance

/// What the steps are chosen for if the case gives no tolerance.
inline constexpr double kToleranceOfSteps = 0.01;
/// The shares of the mesh, of one step in the whole solution and in the goals, and of the linear
/// solves. The rest is left for the errors that add up.
inline constexpr double kSpaceShare = 0.55, kTimeShare = 0.08, kTimeShareOfGoals = 0.15,
                        kSolverShare = 0.01;
inline constexpr double kSpaceShareAtFront = 0.75;
/// A step need not be more accurate than this share of the mesh's error.
inline constexpr double kTimeShareOfSpace = 0.2;
/// Errors before the earliest time die away by about these powers of the time since the change, and
/// may be larger by as much. The mesh's may grow only by the third factor.
inline constexpr double kSpacePower = 0.6, kTimePower = 1.65, kMostSpaceRelaxation = 3.5;
/// The first step on a new mesh may err so many times as much. What a transfer stirs up is an error
/// of the mesh, which no shorter step would mend.
inline constexpr double kFreshExcess = 4;
/// The whole step only serves to show the error of its halves, and is solved this much more
/// loosely.
inline constexpr double kLooserWhole = 3;
/// So much more loosely are the steps of a pointwise problem, whose iterations cost far more.
inline constexpr double kLooserPointwise = 5;
/// A run whose errors add up to more than the tolerance starts again, at most so often. It then
/// aims at the first share of the tolerance, and allows each step between the other two of what it
/// did.
inline constexpr int kMostRestarts = 2;
inline constexpr double kRestartAim = 0.6, kLeastStrictness = 0.25, kMostStrictness = 0.5;
/// A drift of the storage between meshes gets a warning from this share of the tolerance on.
inline constexpr double kNotableDrift = 0.1;

// The lengths of steps

/// The first step after a change is this share of the earliest time. No step through a jump is
/// accurate, but what it leaves has died away by then.
inline constexpr double kFirstShare = 1.0 / 16;
/// Nor is its error held to the tolerance, so it must not span a source that dies away. It is at
/// most this share of the longest step.
inline constexpr double kFirstShareOfLongest = 1.0 / 8;
/// No step is shorter than the first share of the first step, or the second of the time itself.
inline constexpr double kShortestShare = 1e-5, kTimeRounding = 1e-11;
/// With wells, no step is longer than this share of the time since the change. That gives five or
/// more steps in a decade.
inline constexpr double kDenseShare = 0.62;
/// A step in which Newton's method fails counts as having this excess, and so is cut to a quarter.
inline constexpr double kExcessOfFailure = 50;
/// After so many failures in a row, the laws are smoothed.
inline constexpr int kFailuresBeforeSmoothing = 1;

/// A step aims at this share of the length that would just meet its tolerance.
inline constexpr double kLengthSafety = 0.95;

// The errors of a step

/// Two halves leave a third of their difference from the whole step. Stiff rates may leave more.
inline constexpr double kLeftByHalves = 1.0 / 3, kLeftInGoals = 0.5;
/// Margins for what the next order misses itself, on earlier errors and on that of the whole of u.
inline constexpr double kInheritedMargin = 1.3, kFieldMargin = 1.4;
/// A velocity keeps what the elements make of a jump, and of that the next order sees about half.
inline constexpr double kCarriedMargin = 2.6;
/// At a front the next order misses so much more, since it gains little on the last.
inline constexpr double kFrontMargin = 1.3;
/// The response to the earlier error is solved for until its own error has fallen by this factor.
inline constexpr double kResponseReduction = 1e-2;
/// The same for the small corrections of that.
inline constexpr double kSharpeningReduction = 0.1;
/// A relative error beyond this is that of a layer far thinner than the elements.
inline constexpr double kUnresolved = 0.3;
/// A mesh that hides a peak of a formula counts as having this excess, which calls for a new one.
inline constexpr double kExcessOfHiddenPeak = 1.1;
/// Laws that are smoothed over as much as the tolerance count as having this one.
inline constexpr double kExcessOfSmoothing = 2.5;
/// Goals whose excess is below this share of the whole solution's are not worth an adjoint solve.
inline constexpr double kNegligibleWeight = 0.2;

// What errors are judged against

/// The sizes of the solution, and its flow, count as at least these shares of their peaks.
inline constexpr double kLeastOfPeak = 1e-4, kLeastOfPeakFlow = 1e-3;
/// A well's rate, and any other, count as at least these shares of the present flow.
inline constexpr double kLeastWellRate = 0.01, kLeastOtherRate = 0.2;
/// A value counts as at least the first share of the present range. A well's also counts as the
/// second of the largest range so far.
inline constexpr double kLeastValue = 0.05, kLeastOfPeakDrawdown = 0.005;
/// Beside wells, the error of the whole solution has the first weight. With changes it has the
/// second, since a well then soon feels the errors that lay far from it.
inline constexpr double kFieldBesideWells = 0.25, kFieldWithChanges = 0.7;
/// A change below this share of the level is rounding.
inline constexpr double kLevelRounding = 1e-10;
/// The peak that is to come counts up to this many times the present time, so that no power of t is
/// taken for a tail. Of all later peaks, only this share does.
inline constexpr double kTimesAhead = 2, kLeastOfLatePeak = 1e-30;

// Superposition

/// Each input costs as much as a run of its own, in time and in memory.
inline constexpr std::size_t kMostInputs = 12;

/// The step responses are looked at after times that differ by at most this factor.
inline constexpr double kRatioOfAges = 11;

/// Their errors there may be this share of what the model of wells leaves of the tolerance, and
/// those in time the second of that.
inline constexpr double kShareOfResponses = 0.95, kShareOfShapes = 0.3;

/// Steps in a reduced space are dear to take again, so where wells change their controls it is
/// less.
inline constexpr double kShareOfStirredResponses = 0.6;
/// If the results then miss the tolerance, the next mesh aims at the first share of it, but allows
/// the responses no less than the second of their error.
inline constexpr double kAimOfResponses = 0.9, kLeastStrictnessOfResponses = 0.1;

/// Their error counts as at least this share of what they were allowed.
inline constexpr double kLeastReached = 0.03;
/// Shapes are added at an age until one hardly changes the response at these multiples of it.
inline constexpr std::array kAgesOfChecks{1.0, 1.4, 2.0, 2.8, 4.0, 5.6};
inline constexpr int kMostSweeps = 24;

/// A shape is solved for until its error has fallen by this factor.
inline constexpr double kShapeReduction = 1e-4;

/// Beyond so many connected parts, several share one constant among the shapes.
inline constexpr std::size_t kMostConstants = 64;

/// About so many shapes are kept for each input and age.
inline constexpr std::size_t kUsualShapes = 8;

/// The rows after a change begin at this share of the earliest time, and are so many in a decade.
inline constexpr double kFirstRowShare = 0.5, kRowsInDecade = 6;

/// Of more than kFewPeriods, only the first kDensePeriods get those rows, and any that is
/// kLongPeriod times as long as the mean.
inline constexpr double kFewPeriods = 24, kLongPeriod = 3;
inline constexpr std::size_t kDensePeriods = 6;

// Steps in a reduced space. The figures are those of the coarse runs at a tolerance of 1%.

/// The first step after a change is this share of the time to the first row. Later ones are at most
/// the second share of the time since the change, and the flow decays in them by at most the third.
inline constexpr double kFirstReducedShare = 1.0 / 8, kGrowthOfReducedSteps = 1,
                        kDecayInReducedStep = 0.25;
/// A switch is found to this share of the tolerance times the time since the last change.
inline constexpr double kShareOfSwitches = 0.05;
/// Newton's method is solved to this share of the tolerance, in at most so many iterations. Its
/// derivative is renewed once an iteration leaves more than the third share.
inline constexpr double kShareOfReducedNewton = 0.03;
inline constexpr int kMostReducedIterations = 30;
inline constexpr double kFallOfReducedChord = 0.1;
/// The mean squares by which u varies within lumps, as shares of the tolerance, and their most.
inline constexpr double kSpreadOfStoringLumps = 0.15, kSpreadOfConductingLumps = 0.1;
inline constexpr std::size_t kMostStoringLumps = 4000, kMostConductingLumps = 400;
inline constexpr double kAccuracyOfCurves = 1e-7;
/// Slabs are resolved to this share of the depth that is reached at the earliest time, by cells
/// whose widths have about this ratio.
inline constexpr double kDepthOfBlocks = 0.5, kRatioOfBlockCells = 1.45;
/// After a switch, a step is quartered at most so often.
inline constexpr int kMostShortenings = 8;
/// As SolverContext::reuse.
inline constexpr double kReuseOfMatrices = 4;
/// So many shapes are made for each well and age before the first run.
inline constexpr int kKrylovShapes = 3;
/// A shape is added if the others lack this share of it.
inline constexpr double kLeastNewShare = 1e-4;
/// Shapes are added, at most so often, until they change no result by more than this share of the
/// tolerance.
inline constexpr int kMostEnrichments = 6;
inline constexpr double kShareOfEnrichment = 0.2;
/// Of more rows than this, only about so many are found on the mesh.
inline constexpr std::size_t kRowsOnMesh = 120;
/// The fine run's error is taken to be this share of its difference from the coarse one.
inline constexpr double kLeftByFineRun = 0.6;

// The flux correction and the transfer

/// A polynomial can keep a bound that its coefficients pass. Where it does not, they keep these
/// shares of their excess in turn. After the last round, no coefficient keeps any.
inline constexpr std::array kExcessLeft{0.7, 0.4, 0.0, 0.0, 0.0};
/// An excess below this share of the range is not worth such care.
inline constexpr double kSlightExcess = 1e-4;
/// Once the searches for content have visited each node this often, a whole part gives the rest.
inline constexpr std::size_t kVisitsPerNode = 8;
/// A projection is solved for to this share of its change from the interpolant.
inline constexpr double kProjectionAccuracy = 1e-4;

/// Two runs on one trail differ by about a thousandth, which their solves must not blur. These are
/// factors on what a plain run allows its solves, its shapes and the times of its switches.
inline constexpr double kTighterOnTrail = 0.03, kTighterShapesOnTrail = 0.1,
                        kTighterSwitchesOnTrail = 1e-3;

}  // namespace anisotet::tuning
