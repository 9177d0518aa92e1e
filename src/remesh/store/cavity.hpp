#pragma once

#include <algorithm>
#include <vector>

#include "remesh/quality/distortion.hpp"
#include "remesh/store/cell_store.hpp"

namespace anisotet::remeshing {

template <std::size_t N>
struct Replacement {
  std::vector<Index> removed;
  std::vector<Cell<N>> added;

  void clear() {
    removed.clear();
    added.clear();
  }

  /// Halves the cells at the edge ab.
  void split(const CellStore<N>& cells, Index a, Index b, Index middle) {
    cells.find_all(a, b, removed);
    for (const Index c : removed) {
      added.push_back(cells[c].with(a, middle));
      added.push_back(cells[c].with(b, middle));
    }
  }

  /// Draws the cells at v to `target`. Those that also hold `partner` vanish.
  void contract(const CellStore<N>& cells, Index v, Index partner, Index target) {
    const bool partner_done = !removed.empty();
    for (const Index c : cells.at(v)) {
      if (!cells[c].has(partner)) {
        added.push_back(cells[c].with(v, target));
      } else if (partner_done) {
        continue;
      }
      removed.push_back(c);
    }
  }
};

/// A piece of the mesh and what would take its place. Every operator but moving fills one.
struct Cavity {
  Replacement<4> tets;
  Replacement<3> triangles;
  Replacement<2> segments;

  void clear() {
    tets.clear();
    triangles.clear();
    segments.clear();
  }
};

}  // namespace anisotet::remeshing
