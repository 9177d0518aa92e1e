#include "discrete/tet_mass.hpp"

#include <utility>

namespace anisotet {
namespace {

/// The means over a tetrahedron of the products of two polynomials, row by row.
const double* mass_table(int order) {
  static const auto tables = [] {
    std::array<std::vector<double>, kHighestOrder + 1> all;
    for (int degree = 1; degree <= kHighestOrder; ++degree) {
      const Basis& basis = basis_of(4, degree);
      for (int i = 0; i < basis.size(); ++i) {
        for (int j = 0; j < basis.size(); ++j) all[degree].push_back(basis.mass(i, j));
      }
    }
    return all;
  }();
  return tables[order].data();
}

template <int Order>
void add_table_product(double factor, const LocalValues& x, LocalValues& y) {
  constexpr int kSize = (Order + 1) * (Order + 2) * (Order + 3) / 6;
  const double* table = mass_table(Order);
  std::array<double, kSize> sums{};
  for (int j = 0; j < kSize; ++j) {
    for (int i = 0; i < kSize; ++i) sums[i] += table[j * kSize + i] * x[j];
  }
  for (int i = 0; i < kSize; ++i) y[i] += factor * sums[i];
}

constexpr auto kTableProducts = []<int... Below>(std::integer_sequence<int, Below...>) {
  return std::array{add_table_product<Below + 1>...};
}
(std::make_integer_sequence<int, kHighestOrder>());

}  // namespace

TetMass::TetMass(const Mesh& mesh, const Problem& problem, Term<double> term, Rule<4> rule,
                 int order)
    : totals(mesh.tets.size()), shapes(rule, order) {
  const auto is_even = [&](const auto& entry) { return (entry.second.*term).is_constant(); };
  if (std::ranges::all_of(problem.materials, is_even)) {
    parallel_for(totals.size(), [&](std::size_t t) {
      totals[t] =
          (law_of<4>(mesh, problem, t).*term).constant * volume(corners(mesh, mesh.tets[t]));
    });
    return;
  }
  shares.resize(rule.size() * totals.size());
  for_each_batch(first_elements(totals.size()), [&](Batch tets) {
    const std::vector<double> values = sample_term(mesh, problem, term, tets, rule);
    for (std::size_t i = 0; i < tets.size(); ++i) {
      const Cell<4> cell(mesh, tets[i], shapes);
      double &total = totals[tets[i]], *own = &shares[rule.size() * tets[i]];
      for (std::size_t q = 0; q < rule.size(); ++q)
        total += own[q] = cell.weight(q) * values[rule.size() * i + q];
      for (std::size_t q = 0; q < rule.size(); ++q)
        own[q] = total > 0 ? own[q] / total : rule[q].weight;
    }
  });
}

LocalValues TetMass::row(std::size_t t, int i) const {
  const int size = shapes.basis.size();
  LocalValues entries(size);
  if (shares.empty()) {
    const double* means = mass_table(shapes.basis.degree()) + i * size;
    for (int j = 0; j < size; ++j) entries[j] = totals[t] * means[j];
    return entries;
  }
  for (std::size_t q = 0; q < shapes.rule.size(); ++q) {
    const auto values = shapes.values(q);
    const double own = totals[t] * shares[shapes.rule.size() * t + q] * values[i];
    for (int j = 0; j < size; ++j) entries[j] += own * values[j];
  }
  return entries;
}

LocalValues TetMass::diagonal(std::size_t t) const {
  const int size = shapes.basis.size();
  const double* means = mass_table(shapes.basis.degree());
  LocalValues entries(size);
  for (int i = 0; i < size && shares.empty(); ++i) entries[i] = totals[t] * means[i * size + i];
  for (std::size_t q = 0; q < shapes.rule.size() && !shares.empty(); ++q) {
    const double weight = totals[t] * shares[shapes.rule.size() * t + q];
    for (int i = 0; i < size; ++i) entries[i] += weight * shapes.values(q)[i] * shapes.values(q)[i];
  }
  return entries;
}

void TetMass::add_product(std::size_t t, double factor, const LocalValues& x,
                          LocalValues& y) const {
  factor *= totals[t];
  if (factor == 0) return;
  if (shares.empty()) return kTableProducts[shapes.basis.degree() - 1](factor, x, y);
  for (std::size_t q = 0; q < shapes.rule.size(); ++q) {
    const auto values = shapes.values(q);
    const double own = factor * shares[shapes.rule.size() * t + q] *
                       std::inner_product(values.begin(), values.end(), x.begin(), 0.0);
    for (int i = 0; i < x.count; ++i) y[i] += own * values[i];
  }
}

}  // namespace anisotet
