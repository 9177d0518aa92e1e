#include "run/accuracy_notes.hpp"

#include "adapt/drain_sizes.hpp"
#include "core/format.hpp"
#include "run/unfollowed_jumps.hpp"

namespace anisotet {
namespace {

/// Of the range of u.
constexpr double kMostUnresolved = 0.08;
constexpr double kLeastMeasurable = 1e-120;

std::string cure_for_missed_tolerance(const AdaptOptions& options, Ending ending) {
  switch (ending) {
    case Ending::most_elements:
      return fmt::format("most_elements = {} allows no more; raise it", options.most_elements);
    case Ending::memory:
      return "the memory here holds no finer mesh; ask for less, or use a larger machine";
    case Ending::rounds:
      return "the rounds have run out; raise iterations, or leave it out";
    case Ending::stagnation:
      if (options.lower || options.upper) {
        return "finer meshes were no better; your own bounds may cut into the exact solution";
      }
      return "finer meshes were no better; look for hmin, frozen parts or a probe at a singularity";
    case Ending::too_early:
      return "so soon after a change, the flow is still within a few radii of a line well; give "
             "model = \"borehole\", or later outputs";
    case Ending::locking:
      return "the elements are too stiff for so strong an anisotropy; ask for a smaller tolerance, "
             "or give a finer mesh";
    case Ending::storage:
      return "the meshes do not resolve the storage; let them follow its jumps";
    case Ending::tolerance:
      return "the errors of the steps have added up; ask for a smaller tolerance";
    default:
      if (options.is_too_large)
        return "its cells leave no room to adapt it; take a part of it, or upscale it first";
      return remeshes(options) ? "the count is given; leave out `elements`"
                               : "the mesh is kept as it is; leave out `metric` and `iterations`";
  }
}

/// Nothing unless the facets are what misses the tolerance.
std::optional<std::string> cure_for_shape(const Case& input, const ErrorEstimate& estimate,
                                          double tolerance) {
  const double share = estimate.geometry.value_or(0);
  if (estimate.worst - share > tolerance && share < estimate.worst / 2) return {};
  const bool follows = input.adapt.surfaces.true_surface != nullptr;
  if (follows && !chooses_count(input.adapt)) return {};
  const char* cure =
      !input.adapt.true_surface ? "a smaller tolerance makes them finer"
      : follows
          ? "give a finer starting mesh, which shows them more exactly, or room for more elements"
          : "leave out `surfaces` and `exact_surfaces`, and give an order above 1";
  return fmt::format("{} the curved surfaces account for {}; {}",
                     follows ? "the gaps to" : "flat facets on", percentage(share), cure);
}

std::optional<std::string> cure_for_contact(const ErrorEstimate& estimate) {
  if (!estimate.contact) return {};
  return fmt::format(
      "good conductors touch along a line through {}, where finer elements gain very little; give "
      "the contact a width, or a gap",
      describe(estimate.contact->place));
}

/// Whether errors can be squared, as the estimate does.
bool is_measurable(const Solution& solution, const std::optional<WorstMoment>& moment) {
  const double size = moment ? moment->largest_value : std::max(-solution.u_min, solution.u_max);
  return size > kLeastMeasurable || (size == 0 && solution.balance.throughflow == 0);
}

std::string cure_for_large_error(const AdaptOptions& options, const ErrorEstimate& estimate) {
  if (const auto cure = cure_for_contact(estimate)) return *cure;
  if (options.tolerance) return "ask for a smaller tolerance";
  const char* cure = "ask for the accuracy that you need, as with --tolerance 0.01";
  if (!estimate.locked) return cure;
  return fmt::format("the elements may be too stiff for so strong an anisotropy; {}{}", cure,
                     options.order == 1 ? ", which takes elements of a higher order" : "");
}

std::string no_bracket_for(const Case& input, const AdaptOptions& options, bool follows_jumps) {
  if (input.timeline) return "the case is in time";
  if (!options.tolerance) return "the run has no tolerance";
  if (!input.follows_where || !follows_jumps) return "the mesh does not follow the case's borders";
  if (options.true_surface) return "the elements only approximate the curved surfaces";
  if (input.has_moved_surfaces || (remeshes(options) && !options.surfaces.exact))
    return "curved surfaces may have moved";
  return {};
}

}  // namespace

std::vector<Goal> goals_of(const Case& input) {
  std::vector<Goal> goals;
  if (const auto& completions = input.reservoir) {
    for (int w = 0; w < std::ssize(completions->wells); ++w) {
      const auto& well = completions->wells[w];
      const Goal::Kind kind = well.pressure ? Goal::Kind::rate : Goal::Kind::well_value;
      goals.push_back({kind, kWellGroup, well.name, well.pressure ? well.outlet : Outlet{}, w});
    }
    for (const auto& fracture : completions->fractures) {
      goals.push_back({Goal::Kind::rate, kFractureGroup, fracture.name, fracture.outlet});
    }
  }
  for (const auto& [name, outlet] : input.outlets) {
    goals.push_back({Goal::Kind::rate, kOutflowGroup, name, outlet});
  }
  for (const auto& [name, outlet] : input.patches) {
    goals.push_back({Goal::Kind::rate, kPatchGroup, name, outlet});
  }
  for (const Probe& probe : input.probes) {
    goals.push_back({Goal::Kind::probe, kProbeGroup, probe.name, {}, 0, probe.points});
  }
  if (!input.reservoir || input.timeline) return goals;
  for (const auto& well : input.reservoir->wells) {
    goals.push_back({.kind = Goal::Kind::inflow,
                     .group = kInflowGroup,
                     .name = well.name,
                     .outlet = well.outlet,
                     .path = well.path});
    goals.push_back({Goal::Kind::crossflow, kCrossflowGroup, well.name});
  }
  return goals;
}

Assurance assure(const Case& input, const Problem& problem, const AdaptOptions& options,
                 const Adapted& adapted, BracketFinder find_bracket,
                 std::vector<std::string>& warnings, const std::optional<WorstMoment>& moment) {
  const bool follows_jumps = !warn_of_unfollowed_jumps(adapted.mesh, problem, warnings);
  Assurance assurance{options.goals, options.tolerance};
  assurance.covers_all =
      input.follows_where && follows_jumps && input.estimate_holds && adapted.estimate_holds;
  assurance.flow.why_none = no_bracket_for(input, options, follows_jumps);
  if (assurance.flow.why_none.empty()) {
    assurance.flow = find_bracket(adapted.mesh, problem, adapted.solution, options.progress);
    // The bracket is that of the flat sides which stand for a round borehole.
    if (auto& bracket = assurance.flow.bracket) {
      bracket->lower *= 1 - problem.error_of_holes;
      bracket->upper *= 1 + problem.error_of_holes;
    }
  }
  const std::optional<ErrorEstimate> estimate =
      moment ? moment->estimate : adapted.rounds.back().estimate;
  if (unresolved_drop(problem, adapted.solution.on(adapted.mesh)) >
      kMostUnresolved * (adapted.solution.u_max - adapted.solution.u_min)) {
    assurance.covers_all = false;
    warnings.emplace_back(
        "the elements are too wide around a line well, so its error may be larger than is stated; "
        "ask for a smaller tolerance, or for more elements and the metric adap");
  }
  if (options.tolerance) assurance.met = false;
  if (!estimate) return assurance;

  if (!is_measurable(adapted.solution, moment)) {
    assurance.covers_all = false;
    warnings.push_back(fmt::format(
        "u is below {:g} everywhere, which is too small for its error to be estimated; see that "
        "the sources lie in the domain, or choose other units",
        kLeastMeasurable));
  }
  if (estimate->jump) {
    assurance.covers_all = false;
    warnings.push_back(fmt::format(
        "the given values jump at {}, so the flow there is infinite, and grows with every finer "
        "mesh; leave a sealed gap between them, or make one a Robin condition",
        describe(*estimate->jump)));
  }
  assurance.worst = estimate->worst;
  const std::string& finding = assurance.finding =
      worst_error_text(*estimate, moment ? moment->goals : options.goals) +
      (moment ? fmt::format(" at t = {:.6g}", moment->time) : "");
  if (options.tolerance && estimate->worst > *options.tolerance) {
    warnings.push_back(fmt::format("the tolerance of {} is not met: {}; {}",
                                   percentage(*options.tolerance), finding,
                                   cure_for_shape(input, *estimate, *options.tolerance)
                                       .value_or(cure_for_contact(*estimate).value_or(
                                           cure_for_missed_tolerance(options, adapted.ending)))));
    return assurance;
  }
  if (options.tolerance) assurance.met = assurance.covers_all;
  if (assurance.met == false) {
    warnings.emplace_back(
        "the tolerance is not assured, since no estimate covers a border that the mesh does not "
        "follow, a hidden peak or pole, an infinite flow, a line well that is too coarse, or a u "
        "that is too small");
  }
  if (estimate->worst > kLargeError) {
    warnings.push_back(fmt::format("{}; {}", finding, cure_for_large_error(options, *estimate)));
  }
  return assurance;
}

}  // namespace anisotet
