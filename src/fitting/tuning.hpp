#pragma once

/// The constants of derivatives and fits.
namespace anisotet::tuning {

/// The step of a difference, as a share of its constant. The derivative errs by up to about as
/// much, so under a tight tolerance it is a share of that.
inline constexpr double kStepOfConstants = 1e-3, kStepInTolerance = 0.2, kLeastStep = 1e-5;
/// A step that strains an element by more than the first is shortened, to strain it by the second.
inline constexpr double kMostStrain = 0.05, kUsualStrain = 5e-3;
/// A step is chosen anew if it changes the results by more or by less than these shares.
inline constexpr double kMostChange = 0.01, kLeastChange = 1e-6, kMostLengthening = 1e6;
inline constexpr int kMostStepAttempts = 10;

/// An order leaves at most this share of the error that the one below has.
inline constexpr double kMostLeftByOrder = 0.3;
/// Derivatives get a warning if their error is so many times that which the run may have.
inline constexpr double kNotableErrorOfDerivatives = 2;
/// Derivatives that move no result by this share, if their constant doubles, are judged against it.
inline constexpr double kLeastElasticity = 0.01;

/// Limits that are positive and at least this far apart make a parameter logarithmic.
inline constexpr double kRatioOfLogarithmicLimits = 10;
/// The range of any other is so many units of the search. One unit of a logarithmic one is a
/// factor of e.
inline constexpr double kUnitsInRange = 5;

/// Far from the minimum, runs need meet only this tolerance.
inline constexpr double kCoarseTolerance = 0.04;
inline constexpr int kMostIterations = 60, kMostRejections = 5;

/// A search ends where the step that is left is within so many deviations. One that can make no
/// step, because remeshing makes the misfit rough, may end within the second.
inline constexpr double kSettledStep = 1, kRoughStep = 3;
/// Or where that step would take less than this share from the sum of squares.
inline constexpr double kRoughGain = 5e-3;
/// The first step and the longest, in units. A parameter this near a limit is taken to be at it.
inline constexpr double kFirstRadius = 1.5, kMostRadius = 3, kNearLimit = 0.02;
/// A parameter is idle if all its range, to first order, changes the results by less than this
/// share of the misfit.
inline constexpr double kLeastEffect = 0.3;
/// The last step is taken without a check, if it is below so many units.
inline constexpr double kLinearStep = 0.15;

/// A stated error counts as so many standard deviations.
inline constexpr double kDeviationsInError = 2;
/// Measurements get an estimate of their own noise if there are at least so many.
inline constexpr int kFewestForNoise = 10;
/// A parameter with a deviation of more units is not determined by the data.
inline constexpr double kMostDeviation = 0.35;
/// Two of those cannot be told apart if they are correlated by more.
inline constexpr double kMostCorrelation = 0.95;

}  // namespace anisotet::tuning
