#include <algorithm>
#include <bit>
#include <utility>

#include "formula/formula.hpp"

namespace anisotet {
namespace {

/// A node is evaluated for so many points at once, so that all nodes' values stay in the cache.
constexpr std::size_t kChunk = 128;

using Kernel = void (*)(std::size_t count, const double* a, const double* b, const double* c,
                        double* results);

template <Op op>
void apply_to_all(std::size_t count, const double* a, const double* b, const double* c,
                  double* results) {
  for (std::size_t i = 0; i < count; ++i) results[i] = result_of(op, a[i], b[i], c[i]);
}

constexpr auto kKernels = []<std::size_t... Ops>(std::index_sequence<Ops...>) {
  return std::array<Kernel, sizeof...(Ops)>{apply_to_all<Op(Ops)>...};
}
(std::make_index_sequence<std::size_t(Op::choose) + 1>());

}  // namespace

void Formula::evaluate(const ByVariable<Strided>& batch, std::span<double> results) const {
  Variables varying = 0;
  for (int v = 0; v < kVariableCount; ++v) varying |= batch[v].stride > 0 ? only(Variable(v)) : 0;
  const std::size_t width = std::min(kChunk, results.size());
  thread_local std::vector<double> kept;
  if (kept.size() < width * nodes_.size()) kept.resize(width * nodes_.size());
  const auto row = [&, rows = kept.data()](std::size_t node) { return rows + width * node; };

  for (std::size_t first = 0; first < results.size(); first += width) {
    const std::size_t count = std::min(width, results.size() - first);
    for (std::size_t k = 0; k < nodes_.size(); ++k) {
      const auto& [op, variables, of, value] = nodes_[k];
      const bool varies = (variables & varying) != 0;
      if (!varies && first > 0) continue;
      if (variables == 0) {
        *row(k) = value;
      } else if (op == Op::variable) {
        const auto [given, stride] = batch[std::countr_zero(variables)];
        for (std::size_t i = 0; i < count; ++i) row(k)[i] = given ? given[(first + i) * stride] : 0;
      } else if (looks_up(op)) {
        const Lookup& table = table_of(nodes_[k]);
        for (std::size_t i = 0; i < count; ++i) row(k)[i] = looked_up(op, table, row(of[0])[i]);
      } else {
        kKernels[std::size_t(op)](varies ? count : 1, row(of[0]), row(of[1]), row(of[2]), row(k));
      }
      if (!varies) std::fill_n(row(k) + 1, count - 1, *row(k));
    }
    std::copy_n(row(nodes_.size() - 1), count, &results[first]);
  }
}

}  // namespace anisotet
