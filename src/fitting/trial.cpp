#include "fitting/trial.hpp"

#include <algorithm>
#include <cmath>

#include "casefile/load_case.hpp"
#include "fitting/tuning.hpp"
#include "run/curves_of_run.hpp"

namespace anisotet {

Coordinates::Coordinates(std::vector<Parameter> given) : parameters(std::move(given)) {
  lowest = highest = start = Eigen::VectorXd::Zero(std::ssize(parameters));
  for (Eigen::Index k = 0; k < size(); ++k) {
    const Parameter& own = parameters[k];
    const auto coordinate_of = [&](double value) {
      return is_logarithmic(k) ? std::log(value / own.lowest) : (value - own.lowest) / pace(k, 0);
    };
    highest[k] = coordinate_of(own.highest);
    start[k] = coordinate_of(own.start);
  }
}

bool Coordinates::is_logarithmic(Eigen::Index k) const {
  const Parameter& own = parameters[k];
  return own.lowest > 0 && own.highest >= tuning::kRatioOfLogarithmicLimits * own.lowest;
}

double Coordinates::value(Eigen::Index k, double coordinate) const {
  const Parameter& own = parameters[k];
  if (coordinate == start[k]) return own.start;
  if (coordinate >= highest[k]) return own.highest;
  return is_logarithmic(k) ? own.lowest * std::exp(coordinate)
                           : own.lowest + coordinate * pace(k, 0);
}

double Coordinates::pace(Eigen::Index k, double coordinate) const {
  const Parameter& own = parameters[k];
  return is_logarithmic(k) ? own.lowest * std::exp(coordinate)
                           : (own.highest - own.lowest) / tuning::kUnitsInRange;
}

Document Coordinates::document_at(Document document, const Eigen::VectorXd& point) const {
  for (Eigen::Index k = 0; k < size(); ++k)
    set_constant(parameters[k].name, value(k, point[k]), document);
  return document;
}

Trial::Trial(const Document& given, const Coordinates& of_search, Eigen::VectorXd at,
             const Progress& progress)
    : coordinates(of_search),
      point(std::move(at)),
      document(coordinates.document_at(given, point)),
      start(load_case(document)) {
  Case input = start;
  input.adapt.trail = &trail;
  SolvedCase solved = solve_case(std::move(input), {progress});
  curves = curves_of(solved);
  for (Comparison& own : solved.summary.comparisons) covered.push_back(std::move(own.measured));
}

void Trial::differentiate() {
  Neighbours neighbours(document, start, trail, curves);
  for (Eigen::Index k = std::ssize(differences); k < point.size(); ++k) {
    const double pace = coordinates.pace(k, point[k]);
    const bool has_room = point[k] + tuning::kStepOfConstants < coordinates.highest[k];
    differences.push_back(neighbours.along(coordinates.parameters[k].name, has_room ? pace : -pace,
                                           {&trail.order, 1})[0]);
    differences.back().step /= pace;
  }
}

}  // namespace anisotet
