#pragma once

#include <array>

/// The numbers that the discrete equations and their solution are tuned by.
namespace anisotet::tuning {

// Quadrature

/// Sources, the storage and the exchange are integrated to at least this degree, since they may
/// vary faster than the solution does.
inline constexpr int kLeastLoadDegree = 5;
/// Up to this degree, the estimate takes a sharp source on the halves of each element.
inline constexpr int kMostHalvedDegree = 7;

// Storage

/// No element stores less than this share of the domain's mean storage.
inline constexpr double kLeastStorage = 1e-12;
/// This share of an element's storage is spread evenly over it. Otherwise a jump inside it could
/// leave its matrix singular.
inline constexpr double kEvenStorageShare = 1e-6;

// The linear solver

/// With more nodes a factorisation seldom pays, and so none is planned beforehand. On several ranks
/// it is less likely to, since one of them makes it.
inline constexpr std::size_t kMostFactorisedNodes = 150'000, kMostGatheredNodes = 40'000;
/// From this order on, a product element by element is several times as quick as one by entries.
inline constexpr int kLowestOrderByElements = 3;

/// A step needs three matrices: for its halves, for the whole, and for its error.
inline constexpr std::size_t kKeptMatrices = 3;

// Terms that are evaluated point by point

/// A law is called for about so many points at once.
inline constexpr std::size_t kPointsOfRun = 2048;
/// The jumps and bends of a storage that depends on u are looked for at so many places.
inline constexpr std::size_t kPlacesOfContent = 8;
/// Where D vanishes, its derivative has this share of the D at the problem's level.
inline constexpr double kLeastDiffusion = 1e-14;
/// The slope of a caller's function is taken over this share of the size of u.
inline constexpr double kNudgeShare = 1e-8;

// Newton's method

/// The first step is solved for until its residual has fallen by the first factor, and later ones
/// by a factor between the other two.
inline constexpr double kFirstForcing = 0.02, kLoosestForcing = 0.1, kLeastForcing = 1e-6;
/// The derivative is kept for the next step if the residual has fallen by this factor.
inline constexpr double kFallWorthAChord = 0.05;
/// A multigrid cycle is made anew after so many iterations with a later derivative.
inline constexpr int kWearOfCycles = 40;
/// A steady flow is factorised if that takes at most so many multiplications for each entry.
inline constexpr double kOperationsOfFlow = 6e4;
/// The line search gives up at this share of a step.
inline constexpr double kLeastLineShare = 0.02;
/// The iteration gives up after so many steps, or so many that leave this share of the residual.
inline constexpr int kMostNewtonSteps = 40, kMostSlowSteps = 4;
inline constexpr double kSlowFall = 0.9;
/// A step below the first share of the range of u is taken whole. One below the second share of its
/// size is rounding.
inline constexpr double kNearShare = 1e-7, kNewtonRounding = 1e-14;
/// Continuation solves to this share on its way. It gives up at a stride of the second share of
/// what it has done.
inline constexpr double kContinuationShare = 1e-3, kLeastStride = 2e-3;
/// Relaxation starts with the first damping, and hands over to Newton's method at the second.
inline constexpr double kFirstDamping = 4, kDampingOfNewton = 0.01;
/// Its steps aim to miss the residual that they foresee by the first share, and fail at the second.
inline constexpr double kUsualMisfit = 0.4, kMostMisfit = 1.5;
inline constexpr int kMostRelaxations = 120;
/// A step in time that does not converge is solved so often with a D that lags, each time in so
/// many steps of so many trials.
inline constexpr int kLaggedRounds = 3, kMostConvexSteps = 150, kMostLineTrials = 24;
/// Laws are smoothed over at most this share of the range of u, and then over less, by steps of the
/// factor. Each width gets so many relaxations.
inline constexpr double kMostSmoothing = 1.0 / 4, kSmoothingStep = 4;
inline constexpr int kMostRelaxationsOfWidth = 40;

// Defect correction

/// The sum of the residuals' sizes bounds the error of every rate. As a share of the flow, it may
/// be so many times the error in u: for a steady solve, and for the loose solve of a step.
inline constexpr double kTightImbalance = 1000, kLooseImbalance = 10;
/// The error of a solution that may only serve to find the next mesh.
inline constexpr double kDraftTolerance = 1e-5;
/// Each correction gains up to 14 digits, and the values hold 32. A loose solve takes more than one
/// only to find the size of its solution.
inline constexpr int kMostCorrections = 12, kMostLooseCorrections = 3;
/// Corrections that stop shrinking are the rounding errors of the residual. They end the solve if
/// they are below this share of the range of u.
inline constexpr double kRoundingShare = 1e-3;

// Enforcing the bounds

/// While the limits on the coefficients may still change, a search for the constrained minimum need
/// only be accurate to this share of the excess.
inline constexpr double kDraftShare = 0.01;
/// A search that may stop short does so when a step gains less than this share of its energy.
inline constexpr double kLeastEnergyGain = 0.02;
/// An element can keep a bound with coefficients some way beyond it. Each tightening leaves them
/// this share of that depth, since the next solve moves the others too. After the last, none is
/// left.
inline constexpr std::array kDepthLeft{0.8, 0.6, 0.3};
/// The depth is found by so many bisections.
inline constexpr int kDepthHalvings = 6;

}  // namespace anisotet::tuning
