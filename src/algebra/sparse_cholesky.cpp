#include "algebra/sparse_cholesky.hpp"

#include <algorithm>
#include <cmath>

#include "core/memory.hpp"
#include "core/parallel.hpp"
#include "core/watch.hpp"

namespace anisotet {
namespace {

/// The factor may take a third of the memory.
constexpr double kBytesPerFactorEntry = 3 * 10;
/// Of the matrix's own diagonal.
constexpr double kLeastPivot = 1e-15;
/// One thread takes a subtree with at most this share of the work. Above those, the threads share
/// the panels of each block, so many at a time.
constexpr double kSubtreeShare = 0.03;
constexpr Index kPanelsOfTask = 12;

}  // namespace

double SparseCholesky::operations() const {
  return plan_->entries > most_that_fit(kBytesPerFactorEntry) ? kInfinity : plan_->multiplications;
}

void SparseCholesky::lay_out() {
  places_.resize(plan_->order.size());
  for (Index k = 0; k < std::ssize(places_); ++k) places_[plan_->order[k]] = k;
  std::vector<Index> first_blocks, block_of(places_.size());
  std::size_t size = kPanelRows;
  for (const Elimination::Supernode& node : plan_->supernodes) {
    first_blocks.push_back(Index(blocks_.size()));
    for (Index done = 0; done < node.columns; done += kWidestBlock) {
      const FactorBlock block{std::min(kWidestBlock, node.columns - done),
                              std::span(node.rows).subspan(done)};
      std::fill_n(&block_of[block.first()], block.columns, Index(blocks_.size()));
      size += std::size_t(block.panels()) * kPanelRows * block.columns;
      blocks_.push_back(block);
    }
  }
  first_blocks.push_back(Index(blocks_.size()));
  allocate(values_, size);
  void* start = values_.data();
  size *= sizeof(double);
  auto* next = static_cast<double*>(std::align(kPanelRows * sizeof(double), 0, start, size));
  updates_.resize(blocks_.size());
  for (Index b = 0; b < std::ssize(blocks_); ++b) {
    FactorBlock& block = blocks_[b];
    block.values = next;
    next = block.panel(block.panels());
    for (Index begin = block.columns, end = begin; begin < std::ssize(block.rows); begin = end) {
      const Index target = block_of[block.rows[begin]];
      while (end < std::ssize(block.rows) && block_of[block.rows[end]] == target) ++end;
      updates_[target].push_back({b, {begin, end}});
    }
  }
  share_out(first_blocks);
}

void SparseCholesky::share_out(const std::vector<Index>& first_blocks) {
  const auto& nodes = plan_->supernodes;
  std::vector<Subtree> below(nodes.size());
  for (std::size_t s = 0; s < nodes.size(); ++s)
    below[s] = {first_blocks[s], first_blocks[s + 1], 0};
  for (std::size_t s = 0; s < nodes.size(); ++s) {
    below[s].cost += nodes[s].columns * std::pow(double(nodes[s].rows.size()), 2) / 2;
    if (nodes[s].parent == kNone) continue;
    Subtree& above = below[nodes[s].parent];
    above.begin = std::min(above.begin, below[s].begin);
    above.cost += below[s].cost;
  }
  const double most = kSubtreeShare * plan_->multiplications;
  for (std::size_t s = 0; s < nodes.size(); ++s) {
    if (below[s].cost > most) {
      for (Index b = first_blocks[s]; b < first_blocks[s + 1]; ++b) trunk_.push_back(b);
    } else if (nodes[s].parent == kNone || below[nodes[s].parent].cost > most) {
      Subtree* last = subtrees_.empty() ? nullptr : &subtrees_.back();
      if (last && last->end == below[s].begin && last->cost + below[s].cost <= most) {
        *last = {last->begin, below[s].end, last->cost + below[s].cost};
      } else {
        subtrees_.push_back(below[s]);
      }
    }
  }
  std::ranges::stable_sort(subtrees_, std::greater(), &Subtree::cost);
}

void SparseCholesky::factorise_block(Index b, const Laplacian& matrix, std::vector<Index>& offsets,
                                     bool on_threads) {
  heed_stop();
  const FactorBlock& block = blocks_[b];
  for (Index i = 0; i < std::ssize(block.rows); ++i) offsets[block.rows[i]] = block.offset(i);
  for (Index j = 0; j < block.columns; ++j) {
    const Index own = block.first() + j;
    double *column = block.values + kPanelRows * j, diagonal = matrix.leak[plan_->order[own]];
    matrix.for_row(plan_->order[own], [&](Index other, double w) {
      diagonal += w;
      if (places_[other] > own) column[offsets[places_[other]]] = -w;
    });
    column[offsets[own]] = diagonal;
    inverse_pivots_[own] = std::max(kLeastPivot * diagonal, std::numeric_limits<double>::min());
  }
  const auto update = [&](std::size_t begin, std::size_t end) {
    const Index lowest = block.rows[kPanelRows * begin],
                highest = block.rows[std::min(kPanelRows * end, block.rows.size()) - 1];
    for (const auto& [from, columns] : updates_[b]) {
      const FactorBlock& source = blocks_[from];
      RowRun rows{columns.begin, Index(source.rows.size())};
      if (on_threads) {
        rows = {Index(std::ranges::lower_bound(source.rows, lowest) - source.rows.begin()),
                Index(std::ranges::upper_bound(source.rows, highest) - source.rows.begin())};
      }
      if (rows.begin < rows.end) subtract_products(source, rows, columns, block, offsets.data());
    }
  };
  const Index diagonal = block.diagonal_panels();
  if (!on_threads) {
    update(0, block.panels());
    return factorise_panels(block, 0, block.panels(), inverse_pivots_.data());
  }
  parallel_blocks(block.panels(), update,
                  std::max(kPanelsOfTask, block.panels() / (3 * thread_count())));
  factorise_panels(block, 0, diagonal, inverse_pivots_.data());
  parallel_blocks(
      block.panels() - diagonal,
      [&](std::size_t begin, std::size_t end) {
        factorise_panels(block, diagonal + Index(begin), diagonal + Index(end),
                         inverse_pivots_.data());
      },
      kPanelsOfTask);
}

void SparseCholesky::factorise(const Laplacian& matrix) {
  blocks_.empty() ? lay_out() : void(std::ranges::fill(values_, 0.0));
  inverse_pivots_.resize(places_.size());
  parallel_tasks(
      subtrees_.size(),
      [&](std::size_t k) {
        std::vector<Index> offsets(places_.size());
        for (Index b = subtrees_[k].begin; b < subtrees_[k].end; ++b)
          factorise_block(b, matrix, offsets, false);
      },
      TaskLength::any);
  std::vector<Index> offsets(places_.size());
  for (const Index b : trunk_) factorise_block(b, matrix, offsets, thread_count() > 1);
}

void SparseCholesky::solve(std::span<const double> b, std::span<double> x) const {
  std::vector<double> ordered(b.size());
  for (std::size_t k = 0; k < b.size(); ++k) ordered[k] = b[plan_->order[k]];
  for (const FactorBlock& block : blocks_)
    substitute_forward(block, inverse_pivots_.data(), ordered.data());
  for (auto block = trunk_.rbegin(); block != trunk_.rend(); ++block)
    substitute_backward(blocks_[*block], inverse_pivots_.data(), ordered.data());
  parallel_tasks(subtrees_.size(), [&](std::size_t k) {
    for (Index own = subtrees_[k].end; own-- > subtrees_[k].begin;)
      substitute_backward(blocks_[own], inverse_pivots_.data(), ordered.data());
  });
  for (std::size_t k = 0; k < b.size(); ++k) x[plan_->order[k]] = ordered[k];
}

}  // namespace anisotet
