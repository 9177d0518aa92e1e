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
