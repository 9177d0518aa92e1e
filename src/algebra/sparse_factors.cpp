#include "algebra/sparse_factors.hpp"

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

double SparseFactors::operations() const {
  return plan_->entries > most_that_fit(factor_count_ * kBytesPerFactorEntry)
             ? kInfinity
             : factor_count_ * plan_->multiplications;
}

void SparseFactors::lay_out() {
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
  const std::size_t to_partner = (factor_count_ - 1) * size;
  allocate(values_, size + to_partner);
  void* start = values_.data();
  size *= sizeof(double);
  auto* next = static_cast<double*>(std::align(kPanelRows * sizeof(double), 0, start, size));
  updates_.resize(blocks_.size());
  for (Index b = 0; b < std::ssize(blocks_); ++b) {
    FactorBlock& block = blocks_[b];
    block.values = next;
    block.partner = next + to_partner;
    next = block.panel(block.panels());
    for (Index begin = block.columns, end = begin; begin < std::ssize(block.rows); begin = end) {
      const Index target = block_of[block.rows[begin]];
      while (end < std::ssize(block.rows) && block_of[block.rows[end]] == target) ++end;
      updates_[target].push_back({b, {begin, end}});
    }
  }
  share_out(first_blocks);
}

void SparseFactors::share_out(const std::vector<Index>& first_blocks) {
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

void SparseFactors::factorise_block(Index b, const Laplacian& matrix, std::vector<Index>& offsets,
                                    bool on_threads) {
  heed_stop();
  const FactorBlock& block = blocks_[b];
  for (Index i = 0; i < std::ssize(block.rows); ++i) offsets[block.rows[i]] = block.offset(i);
  for (Index j = 0; j < block.columns; ++j) {
    const Index own = block.first() + j;
    double *column = block.values + kPanelRows * j, diagonal = matrix.leak[plan_->order[own]];
    matrix.for_row(plan_->order[own], [&](Index other, double w) {
      diagonal += w;
      if (places_[other] <= own) return;
      const Index place = kPanelRows * j + offsets[places_[other]];
      block.partner[place] = -w;
      if (factor_count_ > 1)
        block.values[place] = -matrix.weights[matrix.place_of(other, plan_->order[own])];
    });
    column[offsets[own]] = diagonal;
    inverse_pivots_[own] =
        std::max(kLeastPivot * std::abs(diagonal), std::numeric_limits<double>::min());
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
      if (rows.begin >= rows.end) continue;
      subtract_products(source, rows, columns, block, offsets.data());
      if (factor_count_ > 1)
        subtract_products(source.other(), rows, columns, block.other(), offsets.data());
    }
  };
  const Index diagonal = block.diagonal_panels();
  const auto finish = [&](Index begin, Index end) {
    factorise_panels(block, begin, end, inverse_pivots_.data(),
                     &inverse_pivots_[(factor_count_ - 1) * places_.size()]);
  };
  if (!on_threads) {
    update(0, block.panels());
    return finish(0, block.panels());
  }
  parallel_blocks(block.panels(), update,
                  std::max(kPanelsOfTask, block.panels() / (3 * thread_count())));
  finish(0, diagonal);
  parallel_blocks(
      block.panels() - diagonal,
      [&](std::size_t begin, std::size_t end) {
        finish(diagonal + Index(begin), diagonal + Index(end));
      },
      kPanelsOfTask);
}

void SparseFactors::factorise(const Laplacian& matrix) {
  blocks_.empty() ? lay_out() : void(std::ranges::fill(values_, 0.0));
  inverse_pivots_.resize(factor_count_ * places_.size());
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

void SparseFactors::solve(std::span<const double> b, std::span<double> x, bool transposed) const {
  std::vector<double> ordered(b.size());
  for (std::size_t k = 0; k < b.size(); ++k) ordered[k] = b[plan_->order[k]];
  const double *first = inverse_pivots_.data(),
               *second = first + (factor_count_ - 1) * places_.size();
  if (transposed) std::swap(first, second);
  for (const FactorBlock& block : blocks_)
    substitute_forward(transposed ? block.other() : block, first, ordered.data());
  const auto go_back = [&](Index own) {
    substitute_backward(transposed ? blocks_[own] : blocks_[own].other(), second, ordered.data());
  };
  std::for_each(trunk_.rbegin(), trunk_.rend(), go_back);
  parallel_tasks(subtrees_.size(), [&](std::size_t k) {
    for (Index own = subtrees_[k].end; own-- > subtrees_[k].begin;) go_back(own);
  });
  for (std::size_t k = 0; k < b.size(); ++k) x[plan_->order[k]] = ordered[k];
}

}  // namespace anisotet
