#include "transient/superposition/superposition_stage.hpp"

#include "adapt/error_metric.hpp"
#include "mesh/share.hpp"
#include "transient/tuning.hpp"

namespace anisotet {

SuperpositionStage::SuperpositionStage(RunInTime& run, AdaptOptions& options,
                                       MakeResponses make_responses, double share,
                                       AdaptiveMesh& mesh, MarchOptions& marching)
    : run_(run),
      options_(options),
      make_responses_(std::move(make_responses)),
      share_(share),
      mesh_(mesh),
      log_(marching.log),
      recorder_(run, mesh, marching) {
  const std::optional<Checkpoint> from = std::exchange(marching.resume, {});
  if (!from) return;
  resumed_at_ = from->state.time;
  recorder_.carried = from->carried;
  mesh_ = AdaptiveMesh(from->state.mesh, run.problem, options, remeshes(options));
}

double SuperpositionStage::allowed() const {
  const double tolerance = options_.tolerance.value_or(tuning::kToleranceOfSteps);
  return recorder_.carried.strictness * share_ *
         std::max(tolerance - run_.problem.error_of_model(), tolerance / 2);
}

void SuperpositionStage::note(const StepError& error, AgeFinding& finding) {
  const double worst = error.total ? error.total->worst : 0;
  const bool is_locked = error.total && error.total->locked;

  finding.safety = std::max(finding.safety, error.safety);
  finding.energy_share = std::max(finding.energy_share, error.local.energy * error.local.energy);
  if (is_locked) finding.of_locking = std::max(finding.of_locking, worst - error.space.goals);

  survey_.worst = {std::max(survey_.worst.goals, worst),
                   std::max(survey_.worst.field, error.space.field)};
  survey_.roughness = std::max(survey_.roughness, error.roughness);
  survey_.is_locked |= is_locked;
  survey_.is_unresolved |= error.space.field > tuning::kUnresolved * error.scales.field_weight;
  if (!remeshes(options_)) return;

  const std::vector<double> errors = responses_->judge().element_errors(error, error.space);
  survey_.element_errors.resize(errors.size());
  add_scaled(1, errors, survey_.element_errors);
  survey_.richer.resize(error.richer.size());
  const double weight = error.energy > 0 ? 1 / std::sqrt(error.energy) : 0;
  parallel_for(error.richer.size(), [&](std::size_t v) {
    survey_.richer[v] += weight * (error.richer[v] - error.scales.level);
  });
}

void SuperpositionStage::look_at(AgeFinding& finding, bool needs_shapes) {
  // The first steps are shapes too.
  const double share =
      &finding == survey_.findings.data() ? tuning::kShapeReduction : tuning::kSolverShare;
  for (std::size_t input = 0; input < responses_->inputs(); ++input) {
    const Step step = responses_->step_to(finding.age, input, share * allowed());
    recorder_.charge(log_.seconds.solve);
    std::optional<StepError> error;
    if (run_.estimates())
      note(error.emplace(
               responses_->judge_step(step, survey_.has_shapes ? Care::full : Care::rough)),
           finding);
    recorder_.charge(log_.seconds.estimate);
    survey_.has_shapes &=
        needs_shapes || std::max(survey_.worst.goals, survey_.worst.field) <= allowed();
    if (survey_.has_shapes) responses_->keep(step, error ? &*error : nullptr);
  }
  if (survey_.has_shapes) responses_->enrich(finding.age, tuning::kShareOfShapes * allowed());
  recorder_.charge(log_.seconds.solve);
}

void SuperpositionStage::survey(bool needs_shapes) {
  survey_ = {};
  responses_->drop();
  survey_.has_shapes = needs_shapes || chooses_count(options_);
  for (const double age : responses_->ages()) survey_.findings.push_back({age});
  for (AgeFinding& finding : survey_.findings) look_at(finding, needs_shapes);
}

void SuperpositionStage::solve() {
  if (responses_) return;
  responses_ = make_responses_(mesh_.cut());
  survey(!remeshes(options_));
}

Finding SuperpositionStage::finding() {
  return {.excess = {survey_.worst.goals / allowed(), survey_.worst.field / allowed()},
          .is_locked = survey_.is_locked,
          .is_unresolved = survey_.is_unresolved,
          .roughness = survey_.roughness};
}

double SuperpositionStage::unevenness(const Shares&) {
  return anisotet::unevenness(mesh_.whole(), survey_.element_errors, options_.order);
}

void SuperpositionStage::remesh(const MeshOrder& order, const Shares&) {
  options_.order += order.raise;
  if (order.keeps_mesh) {
    responses_.reset();
    return mesh_.curve_again(run_.problem);
  }
  const MeshFunction richer(mesh_.cut(), responses_->judge().space().system().space,
                            survey_.richer);
  MetricField metric = error_metric({mesh_.whole(), run_.problem, richer, survey_.element_errors},
                                    options_, order.elements);
  responses_.reset();
  survey_ = {};
  recorder_.charge(log_.seconds.metric);
  mesh_.remesh(run_.problem, std::move(metric), order,
               shape_error(mesh_.cut(), run_.problem, nullptr));
  ++log_.remeshings;
  recorder_.charge(log_.seconds.remesh);
}

Stage::Outcome SuperpositionStage::conclude(Ending ending) {
  if (ending != Ending::tolerance) recorder_.carried.ending = ending;
  if (!survey_.has_shapes) survey(true);
  SuperposedRun whole(*responses_, run_, survey_.findings, allowed());
  recorder_.charge(log_.seconds.solve);

  // The results are differences of responses, and so may need those to be more accurate.
  if (const std::optional<double> error = whole.missed_by(recorder_)) {
    const double reached = std::max(survey_.worst.goals, survey_.worst.field) / allowed();
    recorder_.carried.strictness *=
        std::clamp(reached, tuning::kLeastReached, 1.0) *
        std::max(tuning::kLeastStrictnessOfResponses,
                 tuning::kAimOfResponses * options_.tolerance.value_or(1) / *error);
    survey_.has_shapes = false;

    ++log_.restarts;
    return Outcome::again;
  }
  if (options_.trail) *options_.trail = {{{mesh_.whole()}}, options_.order, allowed()};
  whole.give_outputs(resumed_at_, recorder_, log_);
  return Outcome::finished;
}

}  // namespace anisotet
