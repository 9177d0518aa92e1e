#include "transient/production/reduced_stepper.hpp"

#include <algorithm>
#include <cmath>

#include "transient/tuning.hpp"

namespace anisotet {
namespace {

constexpr double kDiagonal = 0.435866521508459;
constexpr std::array<std::array<double, 2>, 3> kBelowDiagonal{
    {{0, 0}, {(1 - kDiagonal) / 2, 0}, {1.20849664917601, 1 - 1.20849664917601 - kDiagonal}}};

void lengthen(Column& column, Eigen::Index size) {
  column.conservativeResizeLike(Column::Zero(size));
}

template <class Visit>
void for_each_block(StoringLaws& laws, ReducedState& state, const Visit& visit) {
  std::size_t first = 0;
  for (auto& [lump, cells] : laws.blocks) {
    visit(lump, cells, first, std::span(&state.block_rises[Eigen::Index(first)], cells.size()),
          std::span(&state.sums.in_blocks[Eigen::Index(first)], cells.size()));
    first += cells.size();
  }
}

}  // namespace

void ReducedState::Sums::add(double factor, const Sums& other) {
  for (Column Sums::*part : {&Sums::values, &Sums::in_lumps, &Sums::in_blocks, &Sums::in_wells})
    this->*part += factor * other.*part;
  using Flows = ProjectedSystem::Flows;
  totals.time += factor * other.totals.time;
  for (Column Flows::*part :
       {&Flows::values, &Flows::through_tests, &Flows::into_wells, &Flows::from_wells})
    totals.*part += factor * other.totals.*part;
}

ReducedState ReducedState::at_start(StoringLaws& laws, const std::vector<Schedule>& wells,
                                    double level) {
  const Column of_wells = Column::Zero(std::ssize(wells)), of_lumps = 0 * laws.capacities,
               of_blocks = Column::Zero(laws.block_cells);
  ReducedState state{{{}, of_lumps, of_blocks, of_wells, {0, {}, {}, of_wells, of_wells}},
                     of_blocks,
                     of_wells,
                     {1, {}, {}, of_wells, of_wells},
                     {},
                     of_lumps};
  for (Eigen::Index w = 0; w < of_wells.size(); ++w) {
    state.well_rises[w] = wells[w].own_initial.value_or(level) - level;
    state.sums.in_wells[w] = laws.of_wells[w].at(state.well_rises[w]).value;
  }
  return state;
}

void ReducedState::fit_to(const ProjectedSystem& system) {
  for (Column* column : {&sums.values, &sums.totals.values, &rates.values, &slopes})
    lengthen(*column, system.size());
  for (Column* column : {&sums.totals.through_tests, &rates.through_tests})
    lengthen(*column, system.fixed());
}

ReducedStepper::ReducedStepper(Parts parts, const std::vector<Schedule>& wells, double level,
                               double accuracy)
    : parts_(std::move(parts)),
      wells_(wells),
      level_(level),
      accuracy_(accuracy),
      fixed_(parts_.system.fixed()),
      free_(parts_.system.size() - fixed_) {
  const Matrix weighted = parts_.storing.capacities.asDiagonal() * parts_.means;
  within_lumps_ = prompt_share() * (parts_.system.mass - parts_.means.transpose() * weighted);
  held_within_ = prompt_share() * (parts_.system.held - weighted.colwise().sum().transpose());
}

double ReducedStepper::content(const ReducedState& state) const {
  return state.sums.in_lumps.sum() + state.sums.in_wells.sum() +
         held_within_.dot(state.sums.values);
}

Column ReducedStepper::further_storing(const ReducedState& state) const {
  return state.storing -
         prompt_share() * parts_.storing.capacities.cwiseProduct(parts_.means * state.slopes);
}

Column ReducedStepper::store(const ReducedState::Sums& base, double rate, ReducedState& state) {
  const Column rises = parts_.means * state.sums.values;
  Column slopes(rises.size());
  for (Eigen::Index c = 0; c < rises.size(); ++c) {
    const HermiteCurve::Knot knot = parts_.storing.of_lumps[c].at(rises[c]);
    state.sums.in_lumps[c] = knot.value;
    slopes[c] = knot.slope;
  }
  for_each_block(parts_.storing, state,
                 [&](Index c, BlockCells& cells, std::size_t first, auto own, auto contents) {
                   const auto [whole, slope] = cells.respond(
                       rises[c], rate, {base.in_blocks.data() + first, own.size()}, own, contents);
                   state.sums.in_lumps[c] += whole;
                   slopes[c] += slope;
                 });
  return slopes;
}

Column ReducedStepper::conduct(const Column& values, bool linearises) {
  const ProjectedSystem& system = parts_.system;
  Column flows = system.stiffness * values;
  if (linearises) stiffness_ = system.stiffness;
  const auto& [means, stiffnesses] = parts_.conductors;
  if (means.rows() == 0) return flows;
  const ConductingLaws::Excess excess =
      parts_.conducting.at(means * values, system.at_wells.transpose() * values);
  const Column each = stiffnesses.transpose() * values;
  const auto plain = each.reshaped(values.size(), means.rows());
  flows += plain * excess.values;
  for (Eigen::Index c = 0; c < means.rows() && linearises; ++c) {
    Column by_shapes = excess.by_own[c] * means.row(c);
    if (const int well = parts_.conducting.wells[c]; well != kNone)
      by_shapes += excess.by_well[c] * system.at_wells.col(well);
    stiffness_ += excess.values[c] * stiffnesses.middleCols(c * values.size(), values.size());
    stiffness_.noalias() += plain.col(c) * by_shapes.transpose();
  }
  return flows;
}

void ReducedStepper::factorise(double rate) {
  rate_ = rate;
  whole_ = stiffness_ + rate * mass_;
  factors_.compute(whole_.bottomRightCorner(free_, free_));
  const auto at_wells = parts_.system.at_wells.bottomRows(free_);
  from_wells_ = factors_.solve(at_wells);
  between_wells_ = at_wells.transpose() * from_wells_;
}

Column ReducedStepper::balance_wells(const ReducedState::Sums& base, double rate,
                                     const std::vector<Control>& controls, const Column& change,
                                     ReducedState& state) {
  const auto count = std::ssize(wells_);
  Column& into = state.rates.into_wells;
  // The wells' rises are `rises` less `drops` times the changes of their rates.
  Column rises = parts_.system.at_wells.transpose() * (state.sums.values + change);
  Matrix drops = between_wells_, left(count, count);
  Column right(count), slopes(count);
  for (Eigen::Index w = 0; w < count; ++w) {
    rises[w] -= wells_[w].further_drop(into[w]);
    drops(w, w) += 2 * wells_[w].non_darcy * std::abs(into[w]);
    const std::optional<double>& value = controls[w].value;
    const bool exists = between_wells_(w, w) != 0;
    if (value && exists) state.well_rises[w] = *value - level_;
    const HermiteCurve::Knot stored = parts_.storing.of_wells[w].at(state.well_rises[w]);
    slopes[w] = exists ? stored.slope : 0;
    state.sums.in_wells[w] = stored.value;
    left.row(w) = drops.row(w);
    right[w] = rises[w] - state.well_rises[w];
    if (!value || !exists) {
      left.row(w) *= rate * slopes[w];
      left(w, w) += 1;
      right[w] = controls[w].rate - into[w] +
                 rate * (stored.value + slopes[w] * right[w] - base.in_wells[w]);
    }
    const double size = left.row(w).cwiseAbs().maxCoeff();
    left.row(w) /= size;
    right[w] /= size;
  }
  Column more = count > 0 ? Column(left.partialPivLu().solve(right)) : Column();
  into += more;
  rises -= drops * more;
  for (Eigen::Index w = 0; w < count; ++w) {
    if (!controls[w].value)
      state.sums.in_wells[w] +=
          slopes[w] * (rises[w] - std::exchange(state.well_rises[w], rises[w]));
    state.rates.from_wells[w] = controls[w].value
                                    ? into[w] - rate * (state.sums.in_wells[w] - base.in_wells[w])
                                    : controls[w].rate;
  }
  return more;
}

// The contents follow each iteration to first order, so they balance however far it has come.
bool ReducedStepper::solve_stage(const ReducedState::Sums& base, double rate,
                                 const std::vector<Control>& controls, ReducedState& state) {
  const ProjectedSystem& system = parts_.system;
  const bool is_linear = parts_.storing.is_linear && parts_.conductors.means.rows() == 0;
  Column& values = state.sums.values;
  values[0] = 1;
  double last = kInfinity;
  for (int iteration = 0; iteration < tuning::kMostReducedIterations; ++iteration) {
    const Column slopes = store(base, rate, state);
    const bool renews =
        std::exchange(is_stale_, false) || (rate != rate_ && !parts_.storing.blocks.empty());
    if (renews)
      mass_ =
          within_lumps_ + parts_.means.transpose() * (slopes_ = slopes).asDiagonal() * parts_.means;
    const Column residual =
        conduct(values, renews) - system.loads + system.at_wells * state.rates.into_wells +
        rate * (within_lumps_ * (values - base.values) +
                parts_.means.transpose() * (state.sums.in_lumps - base.in_lumps));
    if (renews || rate != rate_) factorise(rate);

    Column change = Column::Zero(values.size());
    change.tail(free_) = -factors_.solve(residual.tail(free_));
    const Column wells_before = state.well_rises;
    const Column more = balance_wells(base, rate, controls, change, state);
    change.tail(free_) -= from_wells_ * more;
    values += change;
    const Column of_lumps = parts_.means * change, image = whole_ * change;
    state.sums.in_lumps += slopes_.cwiseProduct(of_lumps);
    for_each_block(parts_.storing, state,
                   [&](Index c, const BlockCells& cells, std::size_t, auto own, auto contents) {
                     cells.follow(of_lumps[c], own, contents);
                   });
    state.rates.through_tests = -(residual + image).head(fixed_);
    if (is_linear) return true;

    ++newton_steps;
    const Column gone = values - base.values;
    const double scale =
        std::abs(gone.dot(whole_ * gone)) +
        1e-14 * whole_.diagonal().tail(free_).cwiseAbs().dot(values.tail(free_).cwiseAbs2());
    const double size =
        std::sqrt(std::abs(change.dot(image)) / (scale + 1e-300)) +
        (state.well_rises - wells_before).norm() / (state.well_rises.norm() + 1e-300);
    if (!std::isfinite(size)) break;
    const double fall = iteration == 0 ? 1 : size / last;
    is_stale_ = iteration > 0 && fall > tuning::kFallOfReducedChord && size > accuracy_;
    if (size * std::min(1.0, 3 * fall) <= accuracy_) return true;
    last = size;
  }
  is_stale_ = true;
  return false;
}

std::optional<ReducedState> ReducedStepper::step(const ReducedState& from, double length,
                                                 const std::vector<Control>& controls) {
  const double rate = 1 / (kDiagonal * length);
  ReducedState state = from;
  std::vector<ReducedState::Sums> gains;  // Of each stage, over its base.
  for (const std::array<double, 2>& weights : kBelowDiagonal) {
    ReducedState::Sums base = from.sums;
    for (std::size_t k = 0; k < gains.size(); ++k) base.add(weights[k] / kDiagonal, gains[k]);
    if (!solve_stage(base, rate, controls, state)) return {};
    state.rates.values = state.sums.values;
    const ProjectedSystem::Flows &now = state.rates, &before = base.totals;
    state.sums.totals = {before.time + 1 / rate, before.values + now.values / rate,
                         before.through_tests + now.through_tests / rate,
                         before.into_wells + now.into_wells / rate,
                         before.from_wells + now.from_wells / rate};
    gains.emplace_back(state.sums).add(-1, base);
  }
  state.slopes = rate * gains.back().values;
  state.storing = rate * gains.back().in_lumps;
  return state;
}

}  // namespace anisotet
