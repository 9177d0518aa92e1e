#pragma once

#include "transient/production/production_responses.hpp"
#include "transient/production/reduced_run.hpp"

namespace anisotet {

/// Solves a run in a reduced space, epoch by epoch. Coarse runs, with few lumps and long steps,
/// show which shapes the space lacks, and what the next order changes. One fine run then gives the
/// results.
class Forecast {
 public:
  /// The responses must outlive it.
  Forecast(ProductionResponses& responses, double accuracy);

  double initial_content() const { return initial_content_; }
  /// They must come in their order.
  void solve_epoch(std::size_t epoch, const std::function<void(const ReducedRow&)>& take);

 private:
  using Moments = std::vector<ReducedMoment>;

  /// The shapes of one space in all fine lumps.
  struct Projections {
    Matrix means;
    Lumps::Projection conductors;
  };
  /// Of one epoch, at the same rows. The fine run also has those of its switches.
  struct Runs {
    Moments fine, coarse, earlier, richer;
  };

  Vectors features() const;
  void look_at_earlier_epoch();
  /// That which is nearest to the end of the present epoch.
  double oldest_age() const;
  void begin_epoch(std::size_t epoch);
  void add_first_shapes();
  /// From the residuals of a run.
  void add_lacking_shapes(const Moments& moments, const Projections& projections);
  void follow_with_richer_shapes(std::size_t first);
  Projections project(const ProjectedSystem& system) const;
  Moments run(const ProjectedSystem& system, const Projections& projections, bool is_fine,
              ReducedState& state);
  /// The largest relative one in a well's rate or value, or in u as a whole.
  double difference(const Moments& before, const Moments& after) const;
  Runs run_all();
  ReducedRow::Check check_of(const Runs& runs, const ReducedMoment& fine, std::size_t row) const;

  ProductionResponses& responses_;
  RunInTime& run_;
  const Timeline& timeline_;
  double level_, accuracy_;
  Lumps storing_;
  StoringLaws coarse_laws_, fine_laws_;
  ReducedState fine_, coarse_, richer_state_;
  std::size_t
      of_last_epoch_;  ///< The responses that are kept of it. Those of an earlier one follow.
  double initial_content_;
  std::vector<Eigen::Index> places_in_richer_;  ///< Of the shapes.

  // Of the present epoch.
  std::size_t epoch_ = 0;
  std::array<std::size_t, 2> periods_{};
  std::unique_ptr<ProjectedSystem> system_, richer_;
  std::unique_ptr<Lumps> conducting_;
  std::unique_ptr<ConductingLaws> coarse_mobilities_, fine_mobilities_;
  StepPlan plan_;
  std::vector<double> sampled_;
};

}  // namespace anisotet
