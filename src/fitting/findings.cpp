#include "fitting/findings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "fitting/tuning.hpp"

namespace anisotet {
namespace {

void warn_of_undetermined(FitSummary& fit) {
  const std::vector<FitSummary::Value>& all = fit.parameters;
  for (std::size_t k = 0; k < all.size(); ++k) {
    if (all[k].is_determined) continue;
    bool has_partner = false;
    for (std::size_t j = 0; j < all.size(); ++j) {
      if (j == k || std::abs(fit.correlation[k][j]) < tuning::kMostCorrelation) continue;
      has_partner = true;
      if (j < k && !all[j].is_determined) continue;
      fit.warnings.push_back(fmt::format(
          "\"{}\" and \"{}\" cannot be told apart: the data fix only a combination of them, with a "
          "correlation of {:.4f}; give one of them its value, or add other data",
          all[k].name, all[j].name, fit.correlation[k][j]));
    }
    if (!has_partner)
      fit.warnings.push_back(
          fmt::format("the data cannot fix \"{}\", which is {:.4g} with a deviation of {:.2g}; "
                      "give it its value, or add other data",
                      all[k].name, all[k].value, all[k].deviation));
  }
}

void add_warnings_of_fit(const Search& search, FitSummary& fit) {
  std::vector<std::string>& warnings = fit.warnings;
  if (!fit.is_converged)
    warnings.emplace_back(
        "the fit has not converged: these are the best values so far, and they are not known to be "
        "a minimum");
  warn_of_undetermined(fit);
  for (const FitSummary::Value& own : fit.parameters) {
    if (!own.is_at_limit) continue;
    warnings.push_back(fmt::format(
        "\"{}\" is at its {} limit, {:g}, so the others may make up for it; widen the limit",
        own.name, own.value - own.lowest < own.highest - own.value ? "lower" : "upper", own.value));
  }
  for (const FitSummary::Match& match : fit.matches) {
    if (match.is_explained) continue;
    warnings.push_back(fmt::format(
        "the misfit of {} is {:.3g}, which neither a noise of {:.3g} nor the numerical error "
        "explains, so the model may lack something; the deviations allow for that only roughly",
        match.result, match.root_mean_square, match.noise));
  }
  if (search.misfit().lacks_noise(std::ssize(fit.parameters)))
    warnings.emplace_back(
        "there are no more measurements than parameters, so their noise cannot be estimated and "
        "the deviations leave it out; give each a `noise`");
}

}  // namespace

FitSummary findings_of(const Search& search, const Eigen::VectorXd& point, const Curves& curves,
                       bool is_converged) {
  const Coordinates& coordinates = search.trial().coordinates;
  const Covariance& covariance = search.linearisation()->covariance;
  const Eigen::MatrixXd whole = covariance.whole();
  FitSummary fit;
  for (Eigen::Index k = 0; k < point.size(); ++k) {
    const Parameter& given = coordinates.parameters[k];
    const double range = coordinates.highest[k] - coordinates.lowest[k];
    const auto deviation_in = [&](const Eigen::MatrixXd& part) {
      return std::min(range, std::sqrt(part(k, k))) * coordinates.pace(k, point[k]);
    };
    const double room =
        std::min(point[k] - coordinates.lowest[k], coordinates.highest[k] - point[k]);
    // What the model lacks says nothing of what the data could fix.
    const double of_data = std::sqrt(covariance.of_noise(k, k) + covariance.of_numerics(k, k));
    fit.parameters.push_back({given.name, coordinates.value(k, point[k]), given.lowest,
                              given.highest, coordinates.is_logarithmic(k), deviation_in(whole),
                              deviation_in(covariance.of_noise),
                              deviation_in(covariance.of_numerics), room < 1e-9 * range,
                              of_data < tuning::kMostDeviation});
    std::vector<double>& row = fit.correlation.emplace_back();
    for (Eigen::Index j = 0; j < point.size(); ++j)
      row.push_back(whole(k, j) / std::sqrt(whole(k, k) * whole(j, j)));
  }
  fit.matches = search.misfit().judge(curves).matches;
  fit.misfit = search.misfit().residuals(curves).norm() / std::sqrt(double(search.misfit().size()));
  fit.is_converged = is_converged;
  fit.iterations = search.iterations;
  fit.runs = search.runs;
  add_warnings_of_fit(search, fit);
  return fit;
}

void add_bands(const Search& search, const Curves& curves, FitSummary& fit) {
  const Trial& trial = search.trial();
  if (!trial.start.timeline) return;
  for (const Curves::Row& row : curves.rows) fit.times.push_back(row.time);
  const Eigen::MatrixXd covariance = search.linearisation()->covariance.whole();
  for (const auto& entry : curves.results) {
    const auto& [result, curve] = entry;
    const bool is_measured =
        std::ranges::count(*trial.start.measured, result, &Measured::result) > 0;
    if (result.group == kOutflowGroup && !is_measured) continue;
    Eigen::MatrixXd slopes(covariance.rows(), fit.times.size());
    for (Eigen::Index k = 0; k < slopes.rows(); ++k)
      std::ranges::copy(trial.differences[k].slopes(result, fit.times), slopes.row(k).begin());
    FitSummary::Band& band = fit.bands.emplace_back(FitSummary::Band{result, curve.values, {}});
    for (Eigen::Index i = 0; i < slopes.cols(); ++i)
      band.deviations.push_back(
          std::hypot(std::sqrt(std::abs(slopes.col(i).dot(covariance * slopes.col(i)))),
                     curve.errors[i] / tuning::kDeviationsInError));
  }
}

}  // namespace anisotet
