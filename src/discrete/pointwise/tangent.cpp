#include "discrete/pointwise/tangent.hpp"

#include <algorithm>

#include "discrete/assembly.hpp"
#include "discrete/system.hpp"
#include "mesh/adjacency.hpp"

namespace anisotet {

Tangent::Tangent(const System& system) : system_(system), layout_(system.terms->layout) {}

std::span<const float> Tangent::of_pack(std::size_t pack) const {
  const std::size_t each = data.at_points.size() / layout_.packs();
  return std::span(data.at_points).subspan(pack * each, each);
}

void Tangent::add_product(double factor, std::span<const double> x, std::span<double> y,
                          double rate) const {
  const TangentPart part{factor, rate,
                         is_transposed ? TangentPart::Form::transposed : TangentPart::Form::whole,
                         true, damping};
  layout_.add_loads(1, y, [&](const PointLayout::Run& run, double* loads) {
    PackValues own;
    for (std::size_t k = 0; k < run.packs; ++k) {
      gather_pack(layout_.nodes_of(run.first + k), x.data(), own);
      apply_tangent(layout_.tables, of_pack(run.first + k), part, own,
                    loads + k * layout_.nodes_each());
    }
  });
  for (const FaceEntry& entry : data.on_faces) {
    const auto [row, column] =
        is_transposed ? Edge{entry.column, entry.row} : Edge{entry.row, entry.column};
    if (counts_here(row, column))
      y[row] +=
          (factor * (entry.value + damping * entry.symmetric) + rate * entry.stored) * x[column];
  }
}

bool Tangent::counts_here(Index row, Index column) const {
  if (!system_.is_drain(row)) return system_.halo.owns(row);
  return system_.is_drain(column) || system_.halo.owns(column);
}

std::vector<double> Tangent::diagonal(double rate) const {
  std::vector<double> sums(system_.size());
  layout_.add_loads(1, sums, [&](const PointLayout::Run& run, double* loads) {
    for (std::size_t k = 0; k < run.packs; ++k)
      tangent_diagonal(layout_.tables, of_pack(run.first + k), rate,
                       loads + k * layout_.nodes_each());
  });
  for (const FaceEntry& entry : data.on_faces) {
    if (entry.row == entry.column && counts_here(entry.row, entry.row))
      sums[entry.row] += entry.symmetric + rate * entry.stored;
  }
  return sums;
}

Tangent::Pattern Tangent::pattern_with(const Laplacian& others) const {
  std::vector<Edge> pairs;
  system_.terms->faces.for_each_contact_pair([&](Index a, Index b) { pairs.push_back({a, b}); });
  const Rows pairs_at = elements_at_vertices(pairs, others.size());
  const Laplacian beside = build_laplacian(others.size(), [&](std::size_t node, RowTerms& row) {
    for (const Index k : pairs_at[node]) row.add(std::max(pairs[k][0], pairs[k][1]), 0);
    for (const Index other : others.graph[node]) row.add(other, 0);
    return 0.0;
  });
  Pattern pattern{add_tet_couplings(system_.mesh, system_.space, {}, beside), {}};
  keep_own_couplings(pattern.zeros, system_.halo, system_.space.size(system_.mesh));
  const std::size_t size = layout_.tables.basis.size(), each = size * layout_.nodes_each();
  pattern.places.resize(each * layout_.packs());
  parallel_for(
      layout_.packs(),
      [&](std::size_t pack) {
        const std::span<const Index> nodes = layout_.nodes_of(pack);
        for (std::size_t j = 0, k = pack * each; j < size; ++j) {
          for (std::size_t n = 0; n < nodes.size(); ++n)
            pattern.places[k++] =
                pattern.zeros.place_of(nodes[n], nodes[kPackSize * j + n % kPackSize]);
        }
      },
      kPackSize);
  return pattern;
}

Laplacian Tangent::assembled(TangentPart part, const Laplacian& others) const {
  part.damping = damping;
  const Pattern& pattern = pattern_ ? *pattern_ : pattern_.emplace(pattern_with(others));
  Laplacian matrix = pattern.zeros;
  const auto add = [&](Index place, double entry) {
    if (place != kNone) matrix.weights[place] -= entry;
  };
  const std::size_t size = layout_.tables.basis.size(), each = size * layout_.nodes_each();
  const auto columns_of = [&](Batch packs) {
    std::vector<double> entries(each * packs.size());
    PackValues unit;
    for (std::size_t k = 0; k < size * packs.size(); ++k) {
      for (std::size_t i = 0; i < size; ++i) unit.of[i] = Eight{} + (i == k % size ? 1.0 : 0.0);
      apply_tangent(layout_.tables, of_pack(packs[k / size]), part, unit,
                    &entries[k * layout_.nodes_each()]);
    }
    return entries;
  };
  gather_batches(
      first_elements(layout_.packs()), columns_of,
      [&](Batch packs, const std::vector<double>& entries) {
        for (std::size_t k = 0; k < entries.size(); ++k)
          add(pattern.places[each * packs[0] + k], entries[k]);
      },
      1 + kBlockSize * kPackSize / each);

  // The sums of the rows are found from a constant, for which diffusion gives exactly zero.
  matrix.leak = others.leak;
  layout_.add_loads(1, matrix.leak, [&](const PointLayout::Run& run, double* loads) {
    PackValues ones;
    for (std::size_t i = 0; i < size; ++i) ones.of[i] = Eight{} + 1.0;
    for (std::size_t k = 0; k < run.packs; ++k)
      apply_tangent(layout_.tables, of_pack(run.first + k), part, ones,
                    loads + k * layout_.nodes_each());
  });
  for (const FaceEntry& entry : data.on_faces) {
    const double value =
        (part.form == TangentPart::Form::symmetric ? entry.symmetric : entry.value) +
        damping * entry.symmetric + part.rate * entry.stored;
    add(matrix.place_of(entry.row, entry.column), value);
    if (counts_here(entry.row, entry.column)) matrix.leak[entry.row] += value;
  }
  for (std::size_t i = 0; i < others.size(); ++i)
    others.for_row(i, [&](Index j, double weight) { add(matrix.place_of(i, j), -weight); });
  return matrix;
}

std::vector<double> Tangent::energies_of(const TangentPart& part, std::span<const double> x) const {
  std::vector<double> all(system_.mesh.tets.size());
  parallel_tasks(layout_.runs.size(), [&](std::size_t number) {
    const PointLayout::Run& run = layout_.runs[number];
    PackValues own;
    std::vector<double> loads(layout_.nodes_each());
    for (std::size_t pack = run.first; pack < run.first + run.packs; ++pack) {
      gather_pack(layout_.nodes_of(pack), x.data(), own);
      for (int i = layout_.tables.basis.size(); i-- > 0 && !part.takes_up;) own.of[i] -= own.of[0];
      apply_tangent(layout_.tables, of_pack(pack), part, own, loads.data());
      for (std::size_t n = 0; n < loads.size(); ++n) {
        const Index t = layout_.tets[kPackSize * pack + n % kPackSize];
        if (t != kNone && t < Index(own_tets(system_.mesh)))
          all[t] += own.of[n / kPackSize][n % kPackSize] * loads[n];
      }
    }
  });
  return all;
}

std::vector<double> Tangent::energies(std::span<const double> x) const {
  return energies_of({1, 0, TangentPart::Form::symmetric, false}, x);
}

std::vector<double> Tangent::uptakes(std::span<const double> x) const {
  std::vector<double> all = energies_of({1, 0, TangentPart::Form::symmetric}, x);
  std::ranges::transform(all, energies(x), all.begin(), std::minus());
  return all;
}

void Tangent::add_slopes_of_outflows(const std::map<int, double>& weights,
                                     std::span<double> loads) const {
  for (const FaceEntry& entry : data.on_faces) {
    const auto weight = weights.find(entry.tag);
    if (weight != weights.end() && system_.halo.owns(entry.column))
      loads[entry.column] += weight->second * entry.value;
  }
}

}  // namespace anisotet
