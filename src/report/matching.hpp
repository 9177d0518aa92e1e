#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "anisotet/solve.hpp"
#include "model/measured.hpp"
#include "model/substitution.hpp"

/// What is reported of derivatives, of measurements and of a fit to them.
namespace anisotet {

/// The derivatives of all results by one constant.
struct Sensitivity {
  using Derivatives = std::map<ResultName, std::vector<double>>;
  std::string constant;
  std::vector<Derivatives> at_outputs;  ///< One for a steady case.
  /// Their estimated error, as a share of the largest of them.
  std::optional<double> error{};
};

/// The measurements of one result that a run covers, beside its own values.
struct Comparison {
  Measured measured;
  std::vector<double> values;
  Substitution variable;

  double root_mean_square() const;
};

struct FitSummary {
  struct Value {
    std::string name;
    double value = 0, lowest = 0, highest = 0;
    bool is_logarithmic = false;
    /// Standard deviations: all in all, and what the noise and the numerical error give.
    double deviation = 0, of_noise = 0, of_numerics = 0;
    bool is_at_limit = false, is_determined = true;
  };
  /// How one [[measured]] is matched.
  struct Match {
    std::string result;
    std::size_t count = 0;
    double root_mean_square = 0;
    double noise = 0;  ///< The root mean square of what was given or estimated.
    bool is_noise_estimated = false, is_explained = true;
  };
  /// A result at all times, with its standard deviation.
  struct Band {
    ResultName result;
    std::vector<double> values, deviations;
  };

  std::vector<Value> parameters;
  std::vector<std::vector<double>> correlation;
  std::vector<Match> matches;
  double misfit = 0;  ///< The root mean square of all residuals, each over its noise.
  bool is_converged = false;
  int iterations = 0, runs = 0;
  std::vector<double> times;
  std::vector<Band> bands;
  std::vector<std::string> warnings;
};

/// Such as "converged after 9 runs, and the misfit is 1.02 times the noise".
std::string outcome_text(const FitSummary& fit);

std::string to_json(const FitSummary& fit);

/// Those of forecast.csv; none without bands.
std::vector<Column> forecast_columns(const FitSummary& fit);

}  // namespace anisotet
