// The shapes of a forecast.
#include <algorithm>
#include <cmath>

#include "transient/production/forecast.hpp"
#include "transient/superposition/inputs.hpp"
#include "transient/tuning.hpp"

namespace anisotet {
namespace {

std::span<const double> coefficients_in(const Column& column) {
  return {column.data(), std::size_t(column.size())};
}

/// With these among the shapes, the residuals of each part sum to zero, and its content balances.
Vectors constants_of_parts(const Equations& equations) {
  const ConnectedParts& parts = equations.volumes().parts;
  Vectors shapes(std::min(parts.count, tuning::kMostConstants),
                 std::vector<double>(equations.system.size()));
  for (std::size_t k = 0; k < shapes.size(); ++k) {
    std::vector<double> values(parts.of.size());
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] = parts.of[i] % shapes.size() == k ? 1 : 0;
    equations.system.constraints.to_nodes(values, shapes[k]);
  }
  return shapes;
}

/// The rows of some periods that show most of what a space lacks: two for each age, and the
/// outputs.
std::vector<double> rows_to_sample(const Timeline& timeline, std::array<std::size_t, 2> periods) {
  constexpr std::size_t kMostOutputs = 4;
  std::vector<double> rows, sampled;
  for (std::size_t k = periods[0]; k < periods[1]; ++k)
    std::ranges::copy(times_of_rows(timeline, k), std::back_inserter(rows));
  const double start = timeline.changes[periods[0]];
  const auto take = [&](double time) {
    sampled.push_back(*std::lower_bound(rows.begin(), rows.end() - 1, time));
  };
  for (const double age : ages_between(timeline.earliest, rows.back() - start)) {
    take(start + age);
    take(start + age * std::sqrt(tuning::kRatioOfAges));
  }
  const auto first = std::ranges::upper_bound(timeline.outputs, start),
             last = std::ranges::upper_bound(timeline.outputs, rows.back());
  const std::span<const double> outputs(first, last);
  for (std::size_t k = 0; k < outputs.size(); k += 1 + (outputs.size() - 1) / kMostOutputs)
    take(outputs[k]);
  std::ranges::sort(sampled);
  sampled.erase(std::unique(sampled.begin(), sampled.end()), sampled.end());
  return sampled;
}

}  // namespace

void Forecast::add_first_shapes() {
  const Equations& equations = responses_.equations();
  const System& system = equations.system;
  sampled_ = rows_to_sample(timeline_, periods_);
  if (epoch_ == 0) {
    fit_to_wells(system, responses_.with_given_values_);
    system_->begin(responses_.with_given_values_);
    for (std::vector<double>& constant : constants_of_parts(equations))
      system_->add(std::move(constant));
  }
  for (const auto& [number, well] : system.wells) {
    if (epoch_ == 0 || timeline_.schedules[number].start <= responses_.starts_[epoch_ - 1])
      continue;
    // The earlier shapes are all zero in a new well.
    std::vector<double> in_well(system.size());
    for (std::size_t v = 0; v < in_well.size(); ++v)
      in_well[v] = system.unknowns().group[v] == system.unknowns().group[well.node] ? 1 : 0;
    system_->add(std::move(in_well));
  }
  const ReducedBasis::Matrices matrices = matrices_of(equations);
  for (std::size_t k = 0; k < responses_.kept_.size(); ++k) {
    const auto& [age, well, values, error] = responses_.kept_[k];
    if (age > oldest_age() || (well != kNone && !system.wells.contains(well))) continue;
    const bool is_own = k >= of_last_epoch_ || epoch_ + 1 == responses_.starts_.size();
    if (!is_own && age == oldest_age()) continue;
    std::vector<double> shape =
        is_own || well == kNone ? values : responses_.response_of_well(well, age);
    fit_to_wells(system, shape);
    std::vector<double> first = shape;
    if (well == kNone) add_scaled(-1, system_->shapes()[0], first);
    // What the others hold of a well's response, they hold of its further shapes too.
    if (!system_->add_if_new(std::move(first), 1 / age, tuning::kLeastNewShare) && well != kNone)
      continue;
    for (int count = 1; count < tuning::kKrylovShapes; ++count) {
      if (!system_->add_if_new(responses_.response_to(matrices.mass(shape), age), 1 / age,
                               tuning::kLeastNewShare))
        break;
      shape = system_->shapes().back();
    }
  }
}

void Forecast::add_lacking_shapes(const Moments& moments, const Projections& projections) {
  const System& system = system_->system();
  const auto count = std::ssize(sampled_);
  const std::vector<Lump>&fine = storing_.all(true), &coarse = storing_.all(false);
  Matrix stored(fine.size(), count), factors(conducting_->all(true).size(), count);
  Vectors loads, values;
  std::vector<double> ages;
  for (const ReducedMoment& moment : moments) {
    if (moment.is_switch || !std::ranges::binary_search(sampled_, moment.time)) continue;
    const auto k = std::ssize(loads);
    const Column& own = moment.rates.values;
    loads.push_back(system_->surplus_of(own, coarse_laws_.prompt_share * moment.slopes));
    for (const auto& [number, well] : system.wells)
      loads[k][well.node] -= system.halo.owns(well.node) ? moment.rates.into_wells[number] : 0;
    for (Eigen::Index c = 0; c < stored.rows(); ++c) {
      const Index parent = storing_.parents()[c];
      stored(c, k) = moment.further_storing[parent] * fine[c].weight / coarse[parent].weight;
    }
    if (factors.rows() > 0) {
      values.push_back(combination(system_->shapes(), coefficients_in(own)));
      factors.col(k) =
          fine_mobilities_
              ->at(projections.conductors.means * own, system_->at_wells.transpose() * own)
              .values;
    }
    const double age = moment.time - timeline_.changes[periods_[0]];
    ages.push_back(std::min(oldest_age(), std::ranges::min(responses_.ages_, {}, [&](double near) {
                              return std::abs(std::log(near / age));
                            })));
  }
  storing_.take_stored(system, stored, loads);
  conducting_->take_conducted(system, values, factors, loads);
  for (std::size_t k = 0; k < loads.size(); ++k) {
    // It answers a small difference of large loads, so that of a neighbouring run could be far from
    // it.
    std::vector<double> shape = choose(
        run_.choices, [&] { return responses_.response_to(loads[k], ages[k]); },
        [&](const std::vector<double>& kept) {
          return system.halo.team().min(kept.size() == system.size());
        });
    system_->add_if_new(std::move(shape), 1 / ages[k], std::sqrt(tuning::kLeastNewShare));
  }
}

void Forecast::follow_with_richer_shapes(std::size_t first) {
  const RicherSpace& space = responses_.judge().space();
  if (epoch_ == 0) {
    fit_to_wells(space.system(), responses_.richer_with_given_values_);
    richer_->begin(responses_.richer_with_given_values_);
    for (; std::ssize(places_in_richer_) < system_->fixed(); ++first)
      places_in_richer_.push_back(Eigen::Index(first));
  }
  for (const std::vector<double>& shape : std::span(system_->shapes()).subspan(first)) {
    places_in_richer_.push_back(richer_->size());
    richer_->add(space.lifted(FineValues::of(shape)).u);
  }
  const double least = std::sqrt(tuning::kLeastNewShare);
  if (epoch_ == 0 && system_->fixed() > 1)
    richer_->add_if_new(std::vector(space.system().size(), 1.0), 1 / responses_.ages_[0], least);
  for (const ProductionResponses::Kept& kept : responses_.kept_) {
    if (kept.well != kNone && !space.system().wells.contains(kept.well)) continue;
    std::vector<double> error = kept.error;
    fit_to_wells(space.system(), error);
    richer_->add_if_new(std::move(error), 1 / kept.age, least);
  }
}

}  // namespace anisotet
