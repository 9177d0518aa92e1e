#include "grids/grid_mesh.hpp"

#include <fmt/format.h>

#include <set>

#include "anisotet/error.hpp"
#include "core/memory.hpp"
#include "core/parallel.hpp"
#include "mesh/keep_vertices.hpp"
#include "mesh/part_contacts.hpp"

namespace anisotet {
namespace {

/// Twists are followed, with four times the elements, if flat faces miss this share of the volume.
constexpr double kMostMissedVolume = 5e-4;
constexpr std::size_t kMostCellsToFollow = 50'000;

/// Pillars are first turned towards each other, and then upright.
constexpr int kTurnsTogether = 4, kMostTurns = 10;

class GridMesher {
 public:
  GridMesher(const CornerGrid& grid, bool follows_twists)
      : grid_(grid), options_{{}, grid.is_active, follows_twists} {
    for (Index pillar = 0; pillar < std::ssize(grid.pillars); ++pillar)
      options_.leans.push_back(grid.lean_of(pillar));
    for (int attempt = 0;; ++attempt) {
      Columns columns = stack_columns(grid, options_);
      found_ = {{}, {}, columns.overlapping, columns.inverted, columns.parted};
      FilledColumns filled = fill_columns(grid, std::move(columns));
      if (filled.tangled.empty()) {
        mesh = std::move(filled.mesh);
        break;
      }
      for (const Index cell : std::set(filled.tangled.begin(), filled.tangled.end()))
        mend(cell, attempt);
    }
  }

  /// As a share of that of the cells. Zero if those overlap.
  double missed_volume() const {
    if (found_.overlapping.count + found_.inverted.count > 0) return 0;
    const double of_cells = parallel_sum(grid_.size(), [&](std::size_t c) {
      return grid_.is_active[c] ? cell_volume(grid_.corners(grid_.all()[c])) : 0;
    });
    const double own = parallel_sum(
        mesh.tets.size(), [&](std::size_t t) { return volume(corners(mesh, mesh.tets[t])); });
    return std::abs(own / of_cells - 1);
  }

  void add_warnings(std::vector<std::string>& warnings) const {
    const auto warn = [&](const Mended& mended, std::string_view what) {
      if (mended.count == 0) return;
      warnings.push_back(fmt::format("{}: in {} {}, such as {}, {}", grid_.name, mended.count,
                                     mended.count == 1 ? "cell" : "cells",
                                     describe_cell(grid_.all()[mended.cell]), what));
    };
    warn(found_.overlapping,
         "the top lies above the base of the cell over it, and is lowered to that");
    warn(found_.inverted, "the base lies above the top, and is lowered to that");
    warn(found_.parted,
         "there is a gap to the cell over it, which passes no flow; PINCH closes gaps up to a "
         "given height");
    warn({turned_.size(), turned_.empty() ? kNone : *turned_.begin()},
         "the pillars are too skew for a valid mesh, and are turned a little");
    warn(dropped_, "the corners enclose no proper volume, so the cell is left out");
  }

  Mesh mesh;

 private:
  void mend(Index cell, int attempt) {
    if (attempt >= kMostTurns) {
      options_.is_active[cell] = 0;
      turned_.erase(cell);
      dropped_.note(cell);
      return;
    }
    const CellPlace at = grid_.all()[cell];
    Vec3 aim{0, 0, 1};
    for (int post = 0; post < 4 && attempt < kTurnsTogether; ++post)
      aim += 0.25 * (options_.leans[grid_.pillar_of(at, post)] - Vec3{0, 0, 1});
    for (int post = 0; post < 4; ++post) {
      // The outline of the grid stays for as long as it can.
      const int i = at[0] + (post & 1), j = at[1] + post / 2;
      if (attempt < kTurnsTogether && (i % grid_.counts[0] == 0 || j % grid_.counts[1] == 0))
        continue;
      Vec3& lean = options_.leans[grid_.pillar_of(at, post)];
      if (lean != aim) turned_.insert(cell);
      lean = attempt == kMostTurns - 1 ? aim : 0.5 * (lean + aim);
    }
  }

  const CornerGrid& grid_;
  ColumnOptions options_;
  Columns found_;
  std::set<Index> turned_;
  Mended dropped_;
};

}  // namespace

Mesh mesh_of_grid(const CornerGrid& grid, std::vector<std::string>& warnings) {
  require_memory_for(6 * double(std::ranges::count(grid.is_active, 1)), 100);
  std::optional<GridMesher> made(std::in_place, grid, false);
  if (made->mesh.tets.empty())
    throw InputError(grid.name +
                     ": no active cell has a volume; check ACTNUM, PORO and the corners");
  if (const double missed = made->missed_volume();
      missed > kMostMissedVolume && grid.size() <= kMostCellsToFollow) {
    if (GridMesher finer(grid, true); finer.missed_volume() < missed)
      made.emplace(std::move(finer));
  }
  made->add_warnings(warnings);
  if (const double missed = made->missed_volume(); missed > 2 * kMostMissedVolume)
    warnings.push_back(
        fmt::format("{}: the mesh's volume differs from that of the cells by {:.2g}%, which no "
                    "stated error covers",
                    grid.name, 100 * missed));
  Mesh mesh = std::move(made->mesh);
  drop_unused_points(mesh);
  part_contacts(mesh);
  return mesh;
}

}  // namespace anisotet
