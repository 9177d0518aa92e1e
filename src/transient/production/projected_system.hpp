#pragma once

#include <map>

#include "estimate/goals.hpp"
#include "model/control.hpp"
#include "transient/choices.hpp"
#include "transient/production/lumps.hpp"
#include "transient/superposition/reduced_basis.hpp"

namespace anisotet {

/// The surrogate's equations for sums of a few shapes, which are counted from the initial level.
/// The first shape has the given values, and the coefficient one. Those that follow it have the
/// coefficient zero, and only serve to test what leaves through each tag that sets u. The rest are
/// free, and so is the value of each well that exists.
class ProjectedSystem {
 public:
  /// The system has the case's own data. `surplus` is that of the level. It takes up any shapes
  /// that there are, and adds to that list. The arguments must outlive it.
  ProjectedSystem(const System& system, const GoalReader& reader, ReducedBasis::Matrices matrices,
                  std::vector<double> surplus, double level, const std::vector<Schedule>& wells,
                  Vectors& shapes);

  /// Makes the first shapes of an empty list.
  void begin(std::vector<double> with_given_values);
  /// These take the given values of a shape to be zero.
  void add(std::vector<double> shape);
  /// Adds what the others lack of a shape, in the energy of a step of this rate, unless that is
  /// less than a share of it. Returns whether it has.
  bool add_if_new(std::vector<double> shape, double rate, double least_share);

  const System& system() const { return system_; }
  const Vectors& shapes() const { return shapes_; }
  Eigen::Index size() const { return loads.size(); }
  Eigen::Index fixed() const { return 1 + std::ssize(tested_); }

  /// What the linear terms leave of the loads, at the nodes.
  std::vector<double> surplus_of(const Column& values, const Column& slopes) const;

  /// What flows, or with integrals over `time`, what has flowed.
  struct Flows {
    double time;
    Column values;
    Column through_tests;           ///< For each fixed shape.
    Column into_wells, from_wells;  ///< They differ by what the wells store.
  };
  Balance balance(const Flows& flows) const;
  /// `in_wells` are the values of u there.
  GoalReader::Values goals(const Column& values, const Balance& rates,
                           const Column& in_wells) const;

  Matrix stiffness, mass;
  Matrix at_wells;  ///< A column for each.
  Column loads, held;
  Choices* choices = nullptr;  ///< For which shapes are new.

 private:
  void take_up(const std::vector<double>& shape);
  Column as_column(const Balance& balance) const;
  void give_well_its_rate(const Outlet& outlet, double into, double from, Balance& balance) const;

  const System& system_;
  const GoalReader& reader_;
  ReducedBasis::Matrices matrices_;
  std::vector<double> surplus_, weights_of_nodes_;
  double level_;
  const std::vector<Schedule>& wells_;
  Vectors& shapes_;
  std::vector<int> tested_;
  Balance at_rest_;  ///< Of the level, with no surplus anywhere.
  Column of_level_;
  Matrix readings_;  ///< What each shape adds to a balance.
  std::vector<GoalReader::Values> at_probes_;
};

}  // namespace anisotet
