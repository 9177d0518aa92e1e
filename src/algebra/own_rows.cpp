#include "algebra/own_rows.hpp"

namespace anisotet {

void for_each_own_row(const Laplacian& matrix, std::span<const Global> numbers,
                      const std::function<void(Index, std::span<const GlobalTerm>)>& visit) {
  const Halo& halo = matrix.halo;
  struct Foreign {
    Global row;
    GlobalTerm term;
  };
  std::vector<Foreign> foreign;
  std::vector<int> owners;
  for (const Index i : halo.ghosts()) {
    matrix.for_row(i, [&](Index j, double w) { foreign.push_back({numbers[i], {numbers[j], w}}); });
    owners.resize(foreign.size(), halo.owner(i));
  }
  foreign =
      Route(halo.team(), owners.size(), [&](std::size_t k) { return owners[k]; }).carry(foreign);
  std::ranges::stable_sort(foreign, {}, &Foreign::row);

  auto next = foreign.begin();
  std::vector<GlobalTerm> terms, sums;
  for (Index i = 0; i < std::ssize(matrix.leak); ++i) {
    if (!halo.owns(i)) continue;
    terms.clear();
    sums.clear();
    matrix.for_row(i, [&](Index j, double w) { terms.push_back({numbers[j], w}); });
    for (; next != foreign.end() && next->row == numbers[i]; ++next) terms.push_back(next->term);
    std::ranges::sort(terms, {}, [](const GlobalTerm& term) {
      return std::pair{term.column, term.weight};
    });
    for (const auto& [column, weight] : terms) {
      if (sums.empty() || sums.back().column != column) sums.push_back({column, 0});
      sums.back().weight += weight;
    }
    visit(i, sums);
  }
}

GatheredMatrix::GatheredMatrix(const Laplacian& spread)
    : halo_(spread.halo), to_leader_(halo_.team(), spread.size(), [&](std::size_t i) {
        return halo_.owns(i) ? 0 : -1;
      }) {
  std::vector<double> leak = spread.leak;
  halo_.collect(leak);
  leak = to_leader_.carry(leak);
  std::vector<std::vector<GlobalTerm>> rows;
  for_each_own_row(spread, halo_.numbers(spread.size()),
                   [&](Index, auto terms) { rows.emplace_back(terms.begin(), terms.end()); });
  rows = halo_.team().joined_at_leader(std::move(rows));
  whole_.leak = std::move(leak);
  for (const std::vector<GlobalTerm>& row : rows) {
    for (const auto& [column, weight] : row) {
      whole_.graph.items.push_back(Index(column));
      whole_.weights.push_back(weight);
    }
    whole_.graph.offsets.push_back(Index(whole_.weights.size()));
  }
}

void GatheredMatrix::solve(std::span<const double> b, std::span<double> x,
                           const Solver& solver) const {
  const std::vector<double> whole_b = to_leader_.carry(b);
  std::vector<double> whole_x(whole_b.size());
  if (halo_.team().leads()) solver(whole_b, whole_x);
  to_leader_.answer_into(x, whole_x);
  halo_.refresh(x);
}

}  // namespace anisotet
