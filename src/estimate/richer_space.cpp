#include "estimate/richer_space.hpp"

#include <bit>
#include "algebra/conjugate_gradients.hpp"
#include "algebra/subspace.hpp"
#include "core/memory.hpp"
#include "core/parallel.hpp"
#include "estimate/tuning.hpp"

namespace anisotet {
namespace {

double inner_product_on(const System& system, std::span<const double> values,
                        std::span<const double> loads) {
  return system.halo.team().sum(
      parallel_sum(values.size(), [&](std::size_t i) { return values[i] * loads[i]; }));
}

}  // namespace

bool RicherSpace::has_settled(const std::vector<double>& gained, int direct_steps, Care care,
                              std::size_t earlier) {
  const auto [fewest, share] = care == Care::full ? tuning::kFullSettling : tuning::kRoughSettling;
  const std::size_t count = gained.size();
  if (direct_steps > 0) return direct_steps > 1 && gained[count - 2] > (1 - share) * gained.back();
  return count > fewest &&
         gained[(2 * count - std::min(earlier, count)) / 3] > (1 - share) * gained.back();
}

RicherSpace::RicherSpace(const System& poorer, LinearSolver* solver, Progress progress)
    : poorer_(poorer),
      solver_(solver),
      progress_(std::move(progress)),
      system_(poorer.mesh, poorer.problem, poorer.space.order() + 1, Assembly::surfaces),
      elements_(system_, Assembly::surfaces),
      tet_halo_(tet_halo(poorer.mesh)),
      parents_(find_parents()),
      from_solver_(from_solver()),
      inverse_diagonal_(system_.unknowns().count) {
  if (!system_.terms) find_diagonal();
}

const ElementOperator& RicherSpace::in_elements() const {
  return tangent_ ? static_cast<const ElementOperator&>(*tangent_) : elements_;
}

std::vector<double> RicherSpace::on_all_ranks(std::vector<double> energies) const {
  tet_halo_.add_up(energies);
  for (double& energy : energies) energy = std::abs(energy);  // Rounding may turn a zero over.
  return energies;
}

void RicherSpace::find_diagonal() {
  x_at_nodes_ = in_elements().diagonal(rate_);
  y_at_nodes_ = diagonal_of(system_.matrix);
  for (std::size_t v = 0; v < y_at_nodes_.size(); ++v)
    y_at_nodes_[v] = x_at_nodes_[v] + (system_.halo.owns(v) ? y_at_nodes_[v] : 0);
  const std::vector<double> other = diagonal_of(other_capacity_);
  for (std::size_t v = 0; v < other.size(); ++v)
    y_at_nodes_[v] += system_.halo.owns(v) ? rate_ * other[v] : 0;
  system_.constraints.to_unknowns(y_at_nodes_, inverse_diagonal_);
  system_.unknowns().halo.refresh(inverse_diagonal_);
  for (double& entry : inverse_diagonal_) entry = 1 / entry;
}

void RicherSpace::shift(const Capacity& capacity, double rate, LinearSolver& solver) {
  solver_ = &solver;
  if (std::exchange(rate_, rate) == rate) return;
  factorised_.reset();
  if (!elements_.storage) {
    elements_.storage.emplace(capacity.of_tets(), system_.space.order());
    other_capacity_ = capacity.matrix(system_, Assembly::surfaces);
  }
  if (!system_.terms || (tangent_ && !system_.traits.is_nonlinear)) find_diagonal();
}

template <class Visit>
void RicherSpace::for_each_node(const Visit& visit) const {
  const std::size_t order = system_.space.order();
  for (std::size_t node = 0; node < system_.size(); ++node) {
    if (parents_[order * node] != kNone)
      visit(Index(node), std::span(parents_).subspan(order * node, order));
  }
}

std::vector<Index> RicherSpace::find_parents() const {
  const Mesh& mesh = system_.mesh;
  const int order = system_.space.order();
  const Basis &basis = basis_of(4, order), &below = basis_of(4, order - 1);
  std::array<Basis::Factors, kMostLocalNodes> local_parents{};
  for (int i = 0; i < basis.size(); ++i) {
    for (int k = 0; k < order; ++k) {
      Basis::Factors others = basis.factors(i);
      std::swap(others[k], others[order - 1]);
      local_parents[i][k] = below.find(others);
    }
  }
  std::vector<Index> parents(order * system_.size(), kNone);
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    const LocalNodes own = system_.space.of_tet(mesh, t), poorer = poorer_.space.of_tet(mesh, t);
    for (int i = 0; i < own.count; ++i) {
      Index* row = &parents[order * std::size_t(own[i])];
      if (*row != kNone) continue;
      for (int k = 0; k < order; ++k) row[k] = poorer[local_parents[i][k]];
    }
  }
  for (std::size_t node = system_.space.size(mesh); node < system_.size(); ++node)
    std::fill_n(&parents[order * node], order, Index(poorer_.size() - (system_.size() - node)));
  return parents;
}

Interpolation RicherSpace::from_solver() const {
  const Grouping &fine = system_.unknowns(), &coarse = poorer_.unknowns();
  const int order = system_.space.order();
  std::vector<Index> all(order * fine.count, kNone);
  for_each_node([&](Index node, std::span<const Index> parents) {
    if (system_.holder[node] || system_.is_given(node)) return;
    for (int k = 0; k < order; ++k) all[order * fine.group[node] + k] = coarse.group[parents[k]];
  });
  for (const auto& [number, well] : system_.wells) {
    std::fill_n(&all[order * fine.group[well.node]], order,
                coarse.group[poorer_.wells.at(number).node]);
  }
  return {std::move(all), order, coarse.count, coarse.halo};
}

FineValues RicherSpace::lifted(const FineValues& poorer) const {
  const std::size_t size = system_.holder.size();
  FineValues values{std::vector<double>(size), std::vector<double>(size)};
  for_each_node([&](Index node, std::span<const Index> parents) {
    double offset = 0;
    for (const Index p : parents) offset += (poorer.u[p] - poorer.u[parents[0]]) + poorer.low[p];
    values.set(node, poorer.u[parents[0]]);
    values.add(node, offset / double(parents.size()));
  });
  system_.halo.refresh(values.u);
  system_.halo.refresh(values.low);
  return values;
}

std::vector<double> RicherSpace::restricted(std::span<const double> loads) const {
  std::vector<double> sums(poorer_.size());
  for_each_node([&](Index node, std::span<const Index> parents) {
    for (const Index p : parents) sums[p] += loads[node] / double(parents.size());
  });
  return sums;
}

std::vector<double> RicherSpace::surplus(const FineValues& values) const {
  std::vector<double> left = tangent_ ? surplus_there_ : surplus_at_nodes(system_, values);
  if (tangent_) {
    multiply_nodes(difference_of(values, linearised_at_), y_at_nodes_, 0);
    add_scaled(-1, y_at_nodes_, left);
  } else {
    elements_.add_product(-1, values.u, left, 0);
    elements_.add_product(-1, values.low, left, 0);
  }
  system_.halo.collect(left);
  return left;
}

void RicherSpace::multiply_nodes(std::span<const double> x, std::span<double> y,
                                 double rate) const {
  parallel_for(y.size(), [&](std::size_t v) { y[v] = system_.matrix.row_times(v, x); });
  in_elements().add_product(1, x, y, rate);
  parallel_for(other_capacity_.size(),
               [&](std::size_t v) { y[v] += rate * other_capacity_.row_times(v, x); });
}

void RicherSpace::add_stored(double factor, std::span<const double> x, std::span<double> y) const {
  in_elements().add_product(0, x, y, factor);
  parallel_for(y.size(), [&](std::size_t v) { y[v] += factor * other_capacity_.row_times(v, x); });
}

std::vector<double> RicherSpace::energies(std::span<const double> error) const {
  std::vector<double> all = energies_of_solution(error);

  if (!system_.problem.traits_of_regions().may_fix_level) return all;
  const std::vector<double> squares = on_all_ranks(in_elements().uptakes(error));
  for (std::size_t t = 0; t < all.size(); ++t) all[t] += squares[t];
  return all;
}

std::vector<double> RicherSpace::adjoint_energies(std::span<const double> error) const {
  std::vector<double> all = energies(error);
  if (conductions_.empty()) return all;
  const std::vector<double> plain = on_all_ranks(element_energies(system_, in_elements(), error));
  for (std::size_t t = 0; t < all.size(); ++t)
    all[t] = std::abs(all[t] + (1 / conductions_[t] - conductions_[t]) * plain[t]);
  return all;
}

double RicherSpace::diffusion_energy(std::span<const double> u) const {
  return sum_over_tets(system_.mesh, in_elements().energies(u));
}

std::vector<double> RicherSpace::energies_of_solution(std::span<const double> u) const {
  std::vector<double> all = on_all_ranks(element_energies(system_, in_elements(), u));
  for (std::size_t t = 0; t < conductions_.size(); ++t) all[t] *= conductions_[t];
  if (rate_ == 0) return all;
  const std::vector<double> squares = stored_squares(u);
  for (std::size_t t = 0; t < all.size(); ++t) all[t] += rate_ * squares[t];
  return all;
}

std::vector<double> RicherSpace::on_nodes(std::span<const double> unknowns) const {
  std::vector<double> values = std::move(x_at_nodes_);
  values.resize(system_.holder.size());
  system_.constraints.to_nodes(unknowns, values);
  return values;
}

double RicherSpace::multiply(std::span<const double> x, std::span<double> y) const {
  x_at_nodes_ = on_nodes(x);
  multiply_nodes(x_at_nodes_, y_at_nodes_);
  system_.constraints.to_unknowns(y_at_nodes_, y);
  return inner_product_on(system_, x, y);
}

void RicherSpace::correct_coarsely(std::vector<double>& x, std::vector<double>& residual) const {
  std::vector<double> coarse(from_solver_.coarse_count());
  from_solver_.to_coarse(residual, coarse);
  const auto solved = solver_->solve(std::move(coarse), {.reduction = tuning::kCoarseReduction});
  if (!solved) return;
  std::vector<double> direction(x.size()), image(x.size());
  from_solver_.add_to_fine(*solved, direction);
  // Where D varies, the two orders take it at different points, and so the step is not quite one.
  const double curvature = multiply(direction, image);
  if (!tangent_ && !(curvature > kLeastEnergy)) return;
  const double step = tangent_ ? 1 : inner_product_on(system_, direction, residual) / curvature;
  parallel_for(x.size(), [&](std::size_t i) {
    x[i] += step * direction[i];
    residual[i] -= step * image[i];
  });
}

bool RicherSpace::factorise_within(double iterations) const {
  const std::optional<double> poorer = solver_->factor_operations();
  if (factorised_ || !poorer) return false;
  // The separators grow as the square of the order, and their cost as the cube of that.
  const double order = system_.space.order(), tets = double(element_count(system_.mesh));
  const double local = std::pow(basis_of(4, system_.space.order()).size(), 2) * tets;
  const double cost =
      *poorer * std::pow(order / (order - 1), 6) + tuning::kAssemblyOperations * local;
  const double iteration =
      tuning::kIterationOperations * local + tuning::kSolveOperations * std::pow(*poorer, 2.0 / 3);
  if (cost > iterations * iteration || local > most_that_fit(tuning::kBytesPerLocalEntry))
    return false;
  Laplacian others = system_.matrix;
  if (other_capacity_.size() > 0) {
    const auto both = on_one_graph(others, other_capacity_);
    others = sum_on_one_graph(both[0], rate_, both[1]);
  }
  const Grouping& unknowns = system_.unknowns();
  LinearSystem linear{select_rows(in_elements().assembled(rate_, std::move(others)), unknowns),
                      {},
                      turns_of_unknowns(system_, poorer_.dissection.get(), unknowns)};
  if (tangent_) linear.unsymmetric = {{}, [this] { return factorised_->linear.matrix; }};
  factorised_ = std::make_unique<Factorised>(std::move(linear));
  factorised_->solver.is_transposed = solver_->is_transposed;
  if (!factorised_->solver.factorise_within(std::numeric_limits<double>::max()))
    factorised_.reset();
  return factorised_ != nullptr;
}

RicherSpace::Change RicherSpace::correction(std::vector<double> residual, Care care, double energy,
                                            Gain before) const {
  std::vector<double> coarse_r(from_solver_.coarse_count()), coarse_z(coarse_r.size());
  const auto precondition = [&](std::span<const double> r, std::span<double> z) {
    if (factorised_) return factorised_->solver.precondition(r, z);
    from_solver_.to_coarse(r, coarse_r);
    solver_->precondition(coarse_r, coarse_z);
    parallel_for(r.size(), [&](std::size_t i) { z[i] = inverse_diagonal_[i] * r[i]; });
    from_solver_.add_to_fine(coarse_z, z);
    system_.unknowns().halo.refresh(z);
  };
  if (tangent_)
    return unsymmetric_correction(std::move(residual), care, energy, before, precondition);
  ConjugateGradients search(std::move(residual), system_.halo.team());
  std::vector<double> gained{before.energy};
  const bool is_linear = poorer_.space.is_linear();
  const int most_iterations = tuning::of_order(poorer_.space.order()).most_iterations;
  // A rough steady solve may yet have to go on.
  const double usual =
      care == Care::rough && rate_ > 0 ? tuning::kUsualRoughIterations : tuning::kUsualIterations;
  bool settled = false;
  int direct_steps = 0;
  while (!settled && std::ssize(gained) <= most_iterations) {
    notify(progress_, "estimate", 1 - 30.0 / double(30 + gained.size()));
    if (std::has_single_bit(gained.size()) &&
        factorise_within(std::max(usual, 2.0 * double(gained.size()))))
      search.restart();
    const double left = search.precondition(precondition).energy;
    settled = !(left > kLeastEnergy + tuning::kNegligibleEnergy * (energy + gained.back()));
    if (settled) break;
    gained.push_back(gained.back() + search.step([&](auto x, auto y) { return multiply(x, y); }));
    direct_steps += factorised_ ? 1 : 0;
    settled = has_settled(gained, direct_steps, care, before.iterations);
    if (is_linear && energy > 0 && gained.back() > energy &&
        gained.size() > tuning::kHopelessIterations)
      break;
  }
  auto [x, rest] = std::move(search).solution_and_residual();
  if (gained.size() > 1 && !factorised_) correct_coarsely(x, rest);
  return {std::move(x), settled, {gained.back(), gained.size()}};
}

FineValues RicherSpace::start_from(const FineValues& poorer) const {
  FineValues values = lifted(poorer);
  for (const auto& [node, value] : system_.constraints.given) values.set(node, value);
  for (std::size_t v = 0; v < values.u.size(); ++v) {
    if (!system_.holder[v] || system_.is_given(v)) continue;
    const Index well = poorer_.wells.at(system_.holder[v]->well).node;
    values.u[v] = poorer.u[well];
    values.low[v] = poorer.low[well];
  }
  return values;
}

RicherSpace::Solved RicherSpace::solve(const FineValues& poorer, Care care,
                                       const Solved* before) const {
  FineValues values = before ? before->values : start_from(poorer);
  const double energy = diffusion_energy(values.u);
  const auto [change, settled, gained] =
      correction(residual_of(system_, system_.unknowns(), surplus(values)), care, energy,
                 before ? before->gained : Gain{});
  const std::vector<double> at_nodes = on_nodes(change);
  parallel_for(at_nodes.size(), [&](std::size_t v) { values.add(v, at_nodes[v]); });
  return {std::move(values), settled, care == Care::full || factorised_, gained};
}

RicherSpace::Change RicherSpace::change_for(std::span<const double> surplus, double energy,
                                            std::span<const double> earlier, Care care) const {
  std::vector<double> residual = residual_of(system_, system_.unknowns(), surplus);
  std::vector<double> guess(residual.size()), image(residual.size());
  for (std::size_t v = 0; v < earlier.size(); ++v) {
    if (!system_.is_given(v)) guess[system_.unknowns().group[v]] = earlier[v];
  }
  const double curvature = system_.halo.team().any(!earlier.empty()) ? multiply(guess, image) : 0;
  const double share =
      curvature > kLeastEnergy ? inner_product_on(system_, guess, residual) / curvature : 0;
  parallel_for(residual.size(), [&](std::size_t i) { residual[i] -= share * image[i]; });
  Change change = correction(std::move(residual), care, energy, {share * share * curvature});
  parallel_for(guess.size(), [&](std::size_t i) { change.values[i] += share * guess[i]; });
  return {on_nodes(change.values), change.settled};
}

std::vector<double> RicherSpace::error_of(const FineValues& given,
                                          std::span<const double> loads) const {
  transpose(true);
  multiply_nodes(lifted(given).u, y_at_nodes_);
  for (std::size_t v = 0; v < loads.size(); ++v) y_at_nodes_[v] = loads[v] - y_at_nodes_[v];
  std::vector<double> residual(system_.unknowns().count), poorer(residual.size());
  system_.constraints.to_unknowns(y_at_nodes_, residual);
  correct_coarsely(poorer, residual);
  if (!solver_->factor_operations() || !system_.problem.traits_of_regions().is_constant_in_cells)
    correct_coarsely(poorer, residual);
  const Change found = correction(std::move(residual), Care::rough, 0, {});
  transpose(false);
  return on_nodes(found.values);
}

}  // namespace anisotet
