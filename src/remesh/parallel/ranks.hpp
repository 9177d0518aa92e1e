#pragma once

#include "remesh/store/metric_source.hpp"

/// A working mesh on several ranks. Each works with its border frozen, as a thread does with its
/// part, and between the passes the borders move. On one rank these calls do nothing. `values` at
/// the vertices, if any, are kept in step.
namespace anisotet::remeshing {

/// How far borders move: enough to free each edge, or the Delaunay cavity of each point.
enum class Swing { narrow, wide };

/// Takes one that has just been made from a spread mesh, and still has its ghosts.
void deal_out(WorkMesh& mesh, MetricSource& source, std::vector<double>* values = nullptr);

/// Frees the vertices of the borders. They go to one side of their planes, to the other, and back
/// to the planes, which are laid anew if the loads are uneven.
void move_borders(WorkMesh& mesh, MetricSource& source, Swing swing = Swing::narrow,
                  std::vector<double>* values = nullptr);

/// After a change to the number of cells.
void count_other_ranks(WorkMesh& mesh);

}  // namespace anisotet::remeshing
