#include "transient/production/projected_system.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "discrete/outflows.hpp"
#include "discrete/system.hpp"
#include "transient/stepper.hpp"

namespace anisotet {
namespace {

Column column_of(const std::vector<double>& list) {
  return Eigen::Map<const Column>(list.data(), std::ssize(list));
}

std::span<const double> list_of(const Column& column) {
  return {column.data(), std::size_t(column.size())};
}

/// Those of a balance, in one order.
template <class Rates, class Visit>
void for_each_flow(Rates& balance, const Visit& visit) {
  visit(balance.source);
  for (auto& [tag, flow] : balance.outflow) visit(flow);
  for (auto& [tag, flow] : balance.line_outflow) visit(flow);
}

}  // namespace

ProjectedSystem::ProjectedSystem(const System& system, const GoalReader& reader,
                                 ReducedBasis::Matrices matrices, std::vector<double> surplus,
                                 double level, const std::vector<Schedule>& wells, Vectors& shapes)
    : system_(system),
      reader_(reader),
      matrices_(std::move(matrices)),
      surplus_(std::move(surplus)),
      weights_of_nodes_(matrices_.mass(std::vector(system.size(), 1.0))),
      level_(level),
      wells_(wells),
      shapes_(shapes) {
  const FineValues at_level = FineValues::of(std::vector(system.size(), level));
  at_rest_ = balance_of(system, at_level, std::vector<double>(system.size()));
  of_level_ = as_column(balance_of(system, at_level, surplus_));
  for (const auto& [tag, surface] : system.problem.surfaces) {
    if (surface.kind == Surface::Kind::value && at_rest_.outflow.contains(tag))
      tested_.push_back(tag);
  }
  for (std::vector<double>& shape : std::exchange(shapes, {})) {
    fit_to_wells(system, shape);
    take_up(shapes.emplace_back(std::move(shape)));
  }
}

Column ProjectedSystem::as_column(const Balance& balance) const {
  std::vector<double> flows;
  for_each_flow(balance, [&](double flow) { flows.push_back(flow); });
  return column_of(flows);
}

void ProjectedSystem::take_up(const std::vector<double>& shape) {
  Team& team = system_.halo.team();
  const Eigen::Index k = size();
  std::vector<double> stiff = matrices_.stiffness(shape);
  const auto extend = [&](Matrix& matrix, std::span<const double> image) {
    matrix.conservativeResize(k + 1, k + 1);
    matrix.col(k) = column_of(inner_products(shapes_, image, team));
    matrix.row(k) = matrix.col(k).transpose().eval();
  };
  extend(stiffness, stiff);
  extend(mass, matrices_.mass(shape));
  const auto append = [&](Column& column, const std::vector<double>& weights) {
    column.conservativeResize(k + 1);
    column[k] = team.sum(std::transform_reduce(shape.begin(), shape.end(), weights.begin(), 0.0));
  };
  append(loads, surplus_);
  append(held, weights_of_nodes_);
  at_wells.conservativeResize(k + 1, std::ssize(wells_));
  at_wells.row(k).setZero();
  for (const auto& [number, well] : system_.wells) at_wells(k, number) = shape[well.node];

  for (double& load : stiff) load = -load;
  system_.halo.collect(stiff);
  const Balance own = balance_of(system_, {std::vector(shape.size(), level_), shape}, stiff);
  readings_.conservativeResize(of_level_.size(), k + 1);
  readings_.col(k) = as_column(own) - as_column(at_rest_);
  const MeshFunction function(system_.mesh, system_.space, shape);
  GoalReader::Values& at_probes = at_probes_.emplace_back(reader_.goals().size());
  for (std::size_t g = 0; g < at_probes.size(); ++g)
    at_probes[g] = read_at(system_.mesh, reader_.places(g),
                           [&](const Location& at) { return function.value(at.tet, at.weights); });
}

void ProjectedSystem::begin(std::vector<double> with_given_values) {
  take_up(shapes_.emplace_back(std::move(with_given_values)));
  for (const int tag : tested_) {
    std::vector<double> test(system_.size());
    for (std::size_t v = 0; v < test.size(); ++v)
      test[v] = system_.holder[v] == &system_.problem.surfaces.at(tag) ? 1 : 0;
    take_up(shapes_.emplace_back(std::move(test)));
  }
}

void ProjectedSystem::add(std::vector<double> shape) {
  for (std::size_t v = 0; v < shape.size(); ++v) shape[v] = system_.is_given(v) ? 0 : shape[v];
  take_up(shapes_.emplace_back(std::move(shape)));
}

bool ProjectedSystem::add_if_new(std::vector<double> shape, double rate, double least_share) {
  for (std::size_t v = 0; v < shape.size(); ++v) shape[v] = system_.is_given(v) ? 0 : shape[v];
  Team& team = system_.halo.team();
  std::vector<double> image = matrices_.stiffness(shape);
  add_scaled(rate, matrices_.mass(shape), image);
  const double energy =
      team.sum(std::transform_reduce(shape.begin(), shape.end(), image.begin(), 0.0));
  const Eigen::Index free = size() - fixed();
  const Column overlaps = column_of(inner_products(shapes_, image, team)).tail(free);
  const Matrix energies = (stiffness + rate * mass).bottomRightCorner(free, free);
  Column known = Column::Zero(size());
  if (free > 0) known.tail(free) = energies.ldlt().solve(overlaps);
  const double left = energy - known.tail(free).dot(overlaps);
  if (!decide(choices, left > least_share * least_share * energy) || !(left > 0)) return false;
  add_scaled(-1, combination(shapes_, list_of(known)), shape);
  for (double& value : shape) value /= std::sqrt(left);
  take_up(shapes_.emplace_back(std::move(shape)));
  return true;
}

std::vector<double> ProjectedSystem::surplus_of(const Column& values, const Column& slopes) const {
  std::vector<double> left = surplus_;
  add_scaled(-1, matrices_.stiffness(combination(shapes_, list_of(values))), left);
  add_scaled(-1, matrices_.mass(combination(shapes_, list_of(slopes))), left);
  return left;
}

/// The linear terms show well enough where a well's flow enters.
void ProjectedSystem::give_well_its_rate(const Outlet& outlet, double into, double from,
                                         Balance& balance) const {
  std::vector<double*> flows;
  for (const int tag : outlet.surfaces) flows.push_back(&balance.outflow[tag]);
  for (const int tag : outlet.lines) {
    const auto drain = system_.problem.drains.find(tag);
    if (drain == system_.problem.drains.end() || drain->second.kind != Drain::Kind::none) {
      flows.push_back(&balance.line_outflow[tag]);
    } else {
      balance.line_outflow[tag] = from - into;
    }
  }
  double sum = 0, size = 0;
  for (const double* flow : flows) {
    sum += *flow;
    size += std::abs(*flow);
  }
  for (double* flow : flows)
    *flow += (into - sum) * (size > 0 ? std::abs(*flow) / size : 1 / double(flows.size()));
}

Balance ProjectedSystem::balance(const Flows& flows) const {
  Balance sum = at_rest_;
  const Column linear = flows.time * of_level_ + readings_ * flows.values;
  Eigen::Index next = 0;
  for_each_flow(sum, [&](double& flow) { flow = linear[next++]; });
  for (Eigen::Index k = 1; k < fixed(); ++k)
    sum.outflow[tested_[k - 1]] +=
        flows.through_tests[k] - (flows.time * loads[k] - stiffness.row(k).dot(flows.values));
  for (Eigen::Index w = 0; w < std::ssize(wells_); ++w)
    give_well_its_rate(wells_[w].outlet, flows.into_wells[w], flows.from_wells[w], sum);
  sum.gross_source = std::max(std::abs(sum.source), flows.time * at_rest_.gross_source);
  sum.throughflow = throughflow_by_tags(sum);
  sum.imbalance = 0;
  return sum;
}

GoalReader::Values ProjectedSystem::goals(const Column& values, const Balance& rates,
                                          const Column& in_wells) const {
  GoalReader::Values found(reader_.goals().size());
  for (std::size_t g = 0; g < found.size(); ++g) {
    const Goal& goal = reader_.goals()[g];
    found[g].assign(reader_.places(g).size(), level_);
    for (Eigen::Index k = 0; k < values.size() && !found[g].empty(); ++k)
      add_scaled(values[k], at_probes_[k][g], found[g]);
    if (goal.kind == Goal::Kind::rate) found[g] = {goal.outlet.rate(rates)};
    if (goal.kind == Goal::Kind::well_value) found[g] = {in_wells[goal.well]};
  }
  return found;
}

}  // namespace anisotet
