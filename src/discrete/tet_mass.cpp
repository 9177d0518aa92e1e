#include "discrete/tet_mass.hpp"

#include <utility>

namespace anisotet {

TetMass::TetMass(const Mesh& mesh, const Problem& problem, Term<double> term, Rule<4> rule,
                 int order)
    : totals(mesh.tets.size()), shapes(rule, order) {
  const auto is_constant = [&](const auto& entry) {
    return (entry.second.*term).is_constant_in_elements();
  };
  if (std::ranges::all_of(problem.materials, is_constant) && !has_curved_elements(mesh)) {
    parallel_for(totals.size(), [&](std::size_t t) {
      const auto p = corners(mesh, mesh.tets[t]);
      totals[t] = (law_of<4>(mesh, problem, t).*term)(centroid(p)) * volume(p);
    });
    return;
  }
  shares.resize(rule.size() * totals.size());
  is_even_.resize(totals.size());
  for_each_batch(first_elements(totals.size()), [&](Batch tets) {
    const std::vector<double> values = sample_term(mesh, problem, term, tets, rule);
    for (std::size_t i = 0; i < tets.size(); ++i) {
      const Cell<4> cell(mesh, tets[i], shapes);
      is_even_[tets[i]] =
          !cell.is_curved() && (law_of<4>(mesh, problem, tets[i]).*term).is_constant();
      double &total = totals[tets[i]], *own = &shares[rule.size() * tets[i]];
      for (std::size_t q = 0; q < rule.size(); ++q)
        total += own[q] = cell.weight(q) * values[rule.size() * i + q];
      for (std::size_t q = 0; q < rule.size(); ++q)
        own[q] = total > 0 ? own[q] / total : rule[q].weight;
    }
  });
}

void TetMass::add_entries(Batch tets, std::span<double> entries, double factor) const {
  const int size = shapes.basis.size();
  const std::vector<double>& means = ElementTables::of_order(shapes.basis.degree()).mass;
  for (double* own = entries.data(); const std::size_t t : tets) {
    for (int i = 0, k = 0; i < size && is_even(t); ++i) {
      for (int j = 0; j <= i; ++j) own[k++] += factor * totals[t] * means[i * size + j];
    }
    for (std::size_t q = 0; q < shapes.rule.size() && !is_even(t); ++q) {
      const auto values = shapes.values(q);
      for (int i = 0, k = 0; i < size; ++i) {
        const double of_row = factor * weight(t, q) * values[i];
        for (int j = 0; j <= i; ++j) own[k++] += of_row * values[j];
      }
    }
    own += entries.size() / tets.size();
  }
}

LocalValues TetMass::row_sums(std::size_t t) const {
  LocalValues sums(shapes.basis.size());
  if (is_even(t)) std::ranges::fill(sums, totals[t] / sums.count);
  for (std::size_t q = 0; q < shapes.rule.size() && !is_even(t); ++q) {
    for (int i = 0; i < sums.count; ++i) sums[i] += weight(t, q) * shapes.values(q)[i];
  }
  return sums;
}

LocalValues TetMass::diagonal(std::size_t t) const {
  const int size = shapes.basis.size();
  const std::vector<double>& means = ElementTables::of_order(shapes.basis.degree()).mass;
  LocalValues entries(size);
  for (int i = 0; i < size && is_even(t); ++i) entries[i] = totals[t] * means[i * size + i];
  for (std::size_t q = 0; q < shapes.rule.size() && !is_even(t); ++q) {
    for (int i = 0; i < size; ++i)
      entries[i] += weight(t, q) * shapes.values(q)[i] * shapes.values(q)[i];
  }
  return entries;
}

void TetMass::add_product(std::size_t first, std::size_t count, double factor, const PackValues& x,
                          PackValues& y) const {
  if (factor == 0) return;
  std::array<double, kPackSize> factors{};
  bool are_even = true;
  for (std::size_t k = 0; k < count; ++k) are_even &= is_even(first + k);
  if (are_even) {
    for (std::size_t k = 0; k < count; ++k) factors[k] = factor * totals[first + k];
    return add_mass_product(ElementTables::of_order(shapes.basis.degree()), factors, x, y);
  }
  for (std::size_t q = 0; q < shapes.rule.size(); ++q) {
    for (std::size_t k = 0; k < count; ++k) factors[k] = factor * weight(first + k, q);
    add_point_product(shapes.values(q), factors, x, y);
  }
}

}  // namespace anisotet
