#pragma once

#include "remesh/operators/limits.hpp"
#include "remesh/surface/on_surface.hpp"
#include "remesh/tuning.hpp"

namespace anisotet::remeshing {

/// The directions in which a vertex may move.
struct Freedom {
  std::array<Vec3, 3> axes;
  int count = 0;
};

Freedom freedom_of(const Part& part, Index v, const Support& support);

/// The same directions, made orthonormal in a tensor. Those past the count are zero.
std::array<Vec3, 3> orthonormal(Freedom freedom, const Sym3& tensor);

/// Copies the tetrahedra at v to the cavity's added ones, each turned so that v comes first.
/// Returns their score.
Score gather_ball(Part& part, Index v);

const Stride& usual_stride(const Part& part);

/// One step of an open vertex towards its best place. Returns the distance moved, in the metric.
double move_vertex(Part& part, Index v, const Stride& stride);
/// The same for all vertices that have this work pending.
void move_vertices(Part& part, const Stride& stride);

/// Moves a vertex that is no corner by a step within its freedom.
bool shift_vertex(Part& part, Index v, const Vec3& step, const Limits& limits);
/// The same to any point that the surfaces' tolerances allow.
bool place_vertex(Part& part, Index v, const Vec3& point, const Limits& limits);

/// The same by steps, which are given for all vertices. It asks the surfaces on threads. Returns
/// the vertices that have moved, in ascending order.
std::vector<Index> place_vertices(Part& part, std::span<const Index> vertices,
                                  std::span<const Vec3> steps, const Limits& limits);

}  // namespace anisotet::remeshing
