#include "algebra/interpolation.hpp"

#include "core/parallel.hpp"

namespace anisotet {

Interpolation::Interpolation(std::vector<Index> parents, int parents_each, std::size_t coarse_count,
                             Halo coarse_halo)
    : parents_(std::move(parents)),
      parents_each_(parents_each),
      coarse_halo_(std::move(coarse_halo)) {
  children_ = group_into_rows(coarse_count, [&](const auto& put) {
    for (std::size_t k = 0; k < parents_.size(); ++k) {
      if (parents_[k] != kNone) put(parents_[k], static_cast<Index>(k / parents_each_));
    }
  });
}

void Interpolation::add_to_fine(std::span<const double> coarse, std::span<double> fine) const {
  const double share = 1.0 / double(parents_each_);
  parallel_for(fine.size(), [&](std::size_t i) {
    double sum = 0;
    for (const Index parent : parents_of(i)) sum += parent == kNone ? 0 : coarse[parent];
    fine[i] += share * sum;
  });
}

void Interpolation::to_coarse(std::span<const double> fine, std::span<double> coarse) const {
  const double share = 1.0 / double(parents_each_);
  parallel_for(coarse.size(), [&](std::size_t parent) {
    double sum = 0;
    for (const Index i : children_[parent]) sum += fine[i];
    coarse[parent] = share * sum;
  });
  coarse_halo_.collect(coarse);
}

Laplacian Interpolation::coarse_matrix(const Laplacian& fine) const {
  const double share = 1.0 / double(parents_each_);
  std::vector<double> ones(fine.size());
  add_to_fine(std::vector<double>(coarse_count(), 1), ones);
  Laplacian coarse = build_laplacian(coarse_count(), [&](std::size_t parent, RowTerms& row) {
    const auto spread = [&](Index i, double weight) {
      for (const Index other : parents_of(i)) row.add(other, share * share * weight);
    };
    double leak = 0;
    for (const Index i : children_[parent]) {
      double diagonal = fine.leak[i];
      fine.for_row(i, [&](Index j, double w) {
        spread(j, w);
        diagonal += w;
      });
      spread(i, -diagonal);
      leak += share * fine.row_times(i, ones);
    }
    return leak;
  });
  coarse.halo = coarse_halo_;
  return coarse;
}

Interpolation Interpolation::part(const Grouping& kept) const {
  std::vector<Index> parents;
  std::size_t coarse = 0;
  for (std::size_t i = 0; i < kept.group.size(); ++i) {
    if (kept.group[i] == kNone) continue;
    if (i < coarse_count()) ++coarse;
    for (const Index p : parents_of(i)) parents.push_back(p == kNone ? kNone : kept.group[p]);
  }
  return {std::move(parents), static_cast<int>(parents_each_), coarse,
          coarse_halo_.of_groups(std::span(kept.group).first(coarse_count()), coarse)};
}

}  // namespace anisotet
