#include "transient/production/forecast.hpp"

#include <algorithm>
#include <cmath>

#include "discrete/surplus.hpp"
#include "transient/tuning.hpp"

namespace anisotet {
namespace {

double ratio_of_block_cells(double accuracy, bool is_fine) {
  return std::pow(
      tuning::kRatioOfBlockCells,
      std::min(1.0, std::sqrt(accuracy / tuning::kToleranceOfSteps)) / (is_fine ? 2 : 1));
}

/// For the coarse lumps, from the rows of the fine ones.
Matrix coarse_means(const Lumps& lumps, const Matrix& fine) {
  Matrix means = Matrix::Zero(std::ssize(lumps.all(false)), fine.cols());
  for (Eigen::Index c = 0; c < fine.rows(); ++c) {
    const Index parent = lumps.parents()[c];
    means.row(parent) += lumps.all(true)[c].weight / lumps.all(false)[parent].weight * fine.row(c);
  }
  return means;
}

Lumps::Projection coarse_conductors(const Lumps& lumps, const Lumps::Projection& fine) {
  const Eigen::Index size = fine.means.cols();
  Lumps::Projection coarse{coarse_means(lumps, fine.means),
                           Matrix::Zero(size, size * std::ssize(lumps.all(false)))};
  for (Eigen::Index c = 0; c < fine.means.rows(); ++c)
    coarse.stiffness.middleCols(lumps.parents()[c] * size, size) +=
        fine.stiffness.middleCols(c * size, size);
  return coarse;
}

Column with_size(Column column, Eigen::Index size) {
  column.conservativeResizeLike(Column::Zero(size));
  return column;
}

ProjectedSystem::Flows with_size(ProjectedSystem::Flows flows, Eigen::Index size) {
  flows.values = with_size(std::move(flows.values), size);
  return flows;
}

std::vector<double> as_list(const Column& column) { return {column.begin(), column.end()}; }

}  // namespace

Vectors Forecast::features() const {
  Vectors all;
  for (const ProductionResponses::Kept& kept : responses_.kept_) all.push_back(kept.values);
  return all;
}

Forecast::Forecast(ProductionResponses& responses, double accuracy)
    : responses_(responses),
      run_(responses.run_),
      timeline_(run_.timeline),
      level_(responses.level_),
      accuracy_(accuracy),
      storing_(Lumps::Kind::storing, responses.equations().system, run_.problem, features(), level_,
               tuning::kSpreadOfStoringLumps * accuracy, run_.choices),
      coarse_laws_(storing_.all(false), run_.problem, timeline_, level_,
                   ratio_of_block_cells(accuracy, false)),
      fine_laws_(storing_.all(true), run_.problem, timeline_, level_,
                 ratio_of_block_cells(accuracy, true)),
      fine_(ReducedState::at_start(fine_laws_, timeline_.schedules, level_)),
      coarse_(ReducedState::at_start(coarse_laws_, timeline_.schedules, level_)),
      richer_state_(coarse_),
      of_last_epoch_(responses.kept_.size()),
      initial_content_(storing_.content() + fine_laws_.content_of_wells +
                       fine_.sums.in_wells.sum()) {}

// At young ages its errors are those of the last epoch, since the wells do not feel each other yet.
void Forecast::look_at_earlier_epoch() {
  const double age = oldest_age();
  for (std::size_t input = 0; input < responses_.inputs(); ++input) {
    const Step step = responses_.step_to(age, input, tuning::kSolverShare * accuracy_);
    const std::optional<StepError> error =
        run_.estimates() ? std::optional(responses_.judge_step(step, Care::full)) : std::nullopt;
    responses_.keep(step, error ? &*error : nullptr);
  }
}

double Forecast::oldest_age() const {
  const std::vector<double>&ages = responses_.ages_, &starts = responses_.starts_;
  const double share = epoch_ + 1 < starts.size() ? starts[epoch_ + 1] / timeline_.end() : 1;
  return std::ranges::min(ages, {},
                          [&](double age) { return std::abs(std::log(age / (share * ages[0]))); });
}

void Forecast::begin_epoch(std::size_t epoch) {
  system_.reset();
  richer_.reset();
  responses_.enter(epoch_ = epoch);
  if (epoch + 1 < responses_.starts_.size()) look_at_earlier_epoch();
  responses_.pose_input(ProductionResponses::Input::data);
  const std::vector<double>& starts = responses_.starts_;
  const auto period_at = [&](double time) -> std::size_t {
    return std::ranges::lower_bound(timeline_.changes, time) - timeline_.changes.begin();
  };
  periods_ = {period_at(starts[epoch]),
              period_at(epoch + 1 < starts.size() ? starts[epoch + 1] : kInfinity)};
  plan_.clear();

  const Equations& equations = responses_.equations();
  const auto at_level = [&](const System& own) {
    return FineValues::of(std::vector(own.size(), level_));
  };
  const GoalReader& reader = responses_.judge().reader();
  system_ = std::make_unique<ProjectedSystem>(
      equations.system, reader, matrices_of(equations),
      surplus_at_nodes(equations.system, at_level(equations.system)), level_, timeline_.schedules,
      responses_.shapes_);
  conducting_ =
      std::make_unique<Lumps>(Lumps::Kind::conducting, equations.system, run_.problem,
                              run_.problem.traits().has_mobility ? features() : Vectors(), level_,
                              tuning::kSpreadOfConductingLumps * accuracy_, run_.choices);
  system_->choices = run_.choices;
  coarse_mobilities_ =
      std::make_unique<ConductingLaws>(conducting_->all(false), run_.problem, level_);
  fine_mobilities_ = std::make_unique<ConductingLaws>(conducting_->all(true), run_.problem, level_);
  if (!run_.estimates()) return;
  responses_.update_richer_data();
  const RicherSpace& space = responses_.judge().space();
  richer_ = std::make_unique<ProjectedSystem>(space.system(), reader,
                                              matrices_of(space, equations.capacity()),
                                              space.surplus(at_level(space.system())), level_,
                                              timeline_.schedules, responses_.richer_shapes_);
}

Forecast::Projections Forecast::project(const ProjectedSystem& system) const {
  return {storing_.project(system.system(), system.shapes()).means,
          conducting_->project(system.system(), system.shapes())};
}

Forecast::Moments Forecast::run(const ProjectedSystem& system, const Projections& projections,
                                bool is_fine, ReducedState& state) {
  notify(run_.options.progress, "time", timeline_.changes[periods_[0]] / timeline_.end());
  const auto& [means, conductors] = projections;
  ReducedStepper stepper(
      {system, is_fine ? fine_laws_ : coarse_laws_, is_fine ? means : coarse_means(storing_, means),
       is_fine ? *fine_mobilities_ : *coarse_mobilities_,
       is_fine ? conductors : coarse_conductors(*conducting_, conductors)},
      timeline_.schedules, level_,
      tuning::kShareOfReducedNewton * accuracy_ *
          (run_.choices && is_fine ? tuning::kTighterOnTrail : 1));
  ReducedRun own(stepper, timeline_, periods_, accuracy_);
  if (!is_fine) own.sampled = sampled_;
  if (run_.choices) own.share_of_switches *= tuning::kTighterSwitchesOnTrail;
  state.fit_to(system);
  Moments moments = own.run(state, plan_, is_fine ? 2 : 1);
  if (is_fine) run_.context.work.newton_steps += stepper.newton_steps;
  if (!is_fine)
    std::erase_if(moments, [](const ReducedMoment& moment) { return moment.is_switch; });
  return moments;
}

double Forecast::difference(const Moments& before, const Moments& after) const {
  double largest = 0, peak_flow = 0, peak_rise = 0;
  for (std::size_t row = 0; row < after.size(); ++row) {
    const ReducedMoment &old = before[row], &now = after[row];
    const double flow = now.rates.into_wells.lpNorm<1>() +
                        now.rates.through_tests.tail(system_->fixed() - 1).lpNorm<1>();
    const Column rises = now.well_values.array() - level_;
    peak_flow = std::max(peak_flow, flow);
    peak_rise = std::max(peak_rise, rises.size() > 0 ? rises.cwiseAbs().maxCoeff() : 0);
    if (!std::ranges::binary_search(sampled_, now.time) &&
        !std::ranges::binary_search(timeline_.outputs, now.time))
      continue;
    const auto note = [&](double change, double scale) {
      largest = std::max(largest, std::abs(change) / (scale + 1e-300));
    };
    const double least_flow = std::max(flow, tuning::kLeastOfPeakFlow * peak_flow);
    for (Eigen::Index w = 0; w < rises.size(); ++w) {
      const double rate = now.rates.from_wells[w];
      note(rate - old.rates.from_wells[w],
           std::max(std::abs(rate), tuning::kLeastWellRate * least_flow));
      note(now.well_values[w] - old.well_values[w],
           std::max(std::abs(rises[w]), tuning::kLeastOfPeakDrawdown * peak_rise));
    }
    for (Eigen::Index k = 1; k < system_->fixed(); ++k)
      note(now.rates.through_tests[k] - old.rates.through_tests[k], least_flow);
    const Column &values = now.rates.values,
                 change = values - with_size(old.rates.values, values.size());
    const double share = std::abs(change.dot(system_->mass * change)) /
                         (values.dot(system_->mass * values) + 1e-300);
    note(tuning::kFieldBesideWells * std::sqrt(share), 1);
  }
  return largest;
}

Forecast::Runs Forecast::run_all() {
  const std::size_t first_new = system_->shapes().size();
  add_first_shapes();
  Projections projections = project(*system_);
  ReducedState reached = coarse_;
  Runs runs;
  runs.coarse = run(*system_, projections, false, reached);
  const auto has_same_rows = [&](const StepPlan& plan) {
    return plan_fits(plan, timeline_, periods_);
  };
  plan_ = choose(
      run_.choices, [&] { return plan_; }, has_same_rows);
  for (int round = 0; round < tuning::kMostEnrichments; ++round) {
    add_lacking_shapes(runs.coarse, projections);
    projections = project(*system_);
    runs.earlier = std::exchange(runs.coarse, run(*system_, projections, false, reached = coarse_));
    const double allowed =
        tuning::kShareOfEnrichment * accuracy_ * (run_.choices ? tuning::kTighterShapesOnTrail : 1);
    if (decide(run_.choices, difference(runs.earlier, runs.coarse) <= allowed)) break;
  }
  coarse_ = std::move(reached);
  runs.fine = run(*system_, projections, true, fine_);
  if (!richer_) return runs;
  follow_with_richer_shapes(first_new);
  runs.richer = run(*richer_, project(*richer_), false, richer_state_);
  return runs;
}

ReducedRow::Check Forecast::check_of(const Runs& runs, const ReducedMoment& fine,
                                     std::size_t row) const {
  const auto goals_of = [](const ProjectedSystem& system, const ReducedMoment& moment) {
    const ProjectedSystem::Flows rates = with_size(moment.rates, system.size());
    return system.goals(rates.values, system.balance(rates), moment.well_values);
  };
  const ReducedMoment &coarse = runs.coarse[row], &earlier = runs.earlier[row],
                      &richer = runs.richer[row];
  const GoalReader::Values usual = goals_of(*system_, coarse),
                           by_shapes = less(goals_of(*system_, earlier), usual);
  ReducedRow::Check check{
      less(goals_of(*richer_, richer), usual), less(goals_of(*system_, fine), usual), {}, {}};
  for (std::size_t g = 0; g < usual.size(); ++g) {
    for (std::size_t i = 0; i < usual[g].size(); ++i)
      check.in_time[g][i] =
          tuning::kLeftByFineRun * std::abs(check.in_time[g][i]) + std::abs(by_shapes[g][i]);
  }
  const Column& values = coarse.rates.values;
  Column change = richer.rates.values;
  for (Eigen::Index k = 0; k < values.size(); ++k) change[places_in_richer_[k]] -= values[k];
  const auto norm_of = [&](const Column& other) {
    const Column own = with_size(other, values.size()) - values;
    return std::sqrt(std::abs(own.dot(system_->mass * own)));
  };
  check.squares = {
      std::abs(change.dot(richer_->mass * change)),
      std::pow(tuning::kLeftByFineRun * norm_of(fine.rates.values) + norm_of(earlier.rates.values),
               2)};
  check.richer_change = as_list(change);
  for (Eigen::Index w = 0; w < std::ssize(timeline_.schedules); ++w) {
    const auto off = [&](const ReducedMoment& other) {
      return std::abs(other.totals.from_wells[w] - coarse.totals.from_wells[w]);
    };
    check.of_totals.push_back({off(richer), off(fine) + off(earlier)});
  }
  return check;
}

void Forecast::solve_epoch(std::size_t epoch, const std::function<void(const ReducedRow&)>& take) {
  begin_epoch(epoch);
  const Runs runs = run_all();
  responses_.kept_.resize(of_last_epoch_);
  const double at_level = storing_.content() + fine_laws_.content_of_wells;
  std::size_t row = 0;
  for (auto moment = runs.fine.begin(); moment != runs.fine.end(); ++moment) {
    responses_.pose(moment->last_change, moment->controls);
    const std::size_t number = moment - runs.fine.begin();
    const bool needs_mesh = number < tuning::kRowsOnMesh / 4 ||
                            number % (1 + runs.fine.size() / tuning::kRowsOnMesh) == 0 ||
                            std::ranges::binary_search(timeline_.outputs, moment->time);
    ReducedRow made{moment->time,
                    moment->last_change,
                    moment->controls,
                    as_list(moment->rates.values),
                    as_list(moment->slopes),
                    system_->balance(moment->rates),
                    system_->balance(moment->totals),
                    {},
                    ReducedRow::Own{at_level + moment->content, {}, moment->driven, needs_mesh}};
    made.goals = system_->goals(moment->rates.values, made.rates, moment->well_values);
    for (int w = 0; w < std::ssize(moment->controls); ++w) {
      if (!moment->controls[w].value) made.own->well_values[w] = moment->well_values[w];
    }
    // A switch is judged by the row that follows it.
    const auto is_row = [](const ReducedMoment& own) { return !own.is_switch; };
    if (richer_) made.check = check_of(runs, *std::find_if(moment, runs.fine.end(), is_row), row);
    row += is_row(*moment) ? 1 : 0;
    take(made);
  }
}

void ProductionResponses::solve(double accuracy, const std::function<void(double)>& begin,
                                const std::function<void(const ReducedRow&)>& take) {
  Forecast forecast(*this, accuracy);
  begin(forecast.initial_content());
  for (std::size_t epoch = 0; epoch < starts_.size(); ++epoch) forecast.solve_epoch(epoch, take);
}

}  // namespace anisotet
