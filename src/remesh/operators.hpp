#pragma once

#include "remesh/part.hpp"

namespace anisotet::remeshing {

/// What a change may leave behind. It may also leave a distortion up to `worsening` times that of
/// the worst element that it replaces.
struct Limits {
  double shortest = 0, longest = kInfinity;  ///< Of new edges.
  double distortion = 0;
  double worsening = 1;

  bool allow(const Score& before, const Score& after) const {
    return after.worst < kInverted && after.worst <= std::max(distortion, worsening * before.worst);
  }
};

// Each takes an open vertex first. Those that return an index give the vertex that they made or
// kept, or kNone if they changed nothing.

Index split_edge(Part& part, Index a, Index b, const Limits& limits, double share = 0.5);

/// Joins the ends of an edge at one of them or halfway, whichever gives the best elements.
Index collapse_edge(Part& part, Index a, Index b, const Limits& limits);
/// Removes v by drawing it to its neighbour.
bool collapse_onto(Part& part, Index v, Index neighbour, const Limits& limits);

/// Removes an edge and fills its shell anew, if that raises the cost by less than `allowance`.
bool swap_edge(Part& part, Index a, Index b, double allowance = 0, double longest = kLongest);
/// The same for the face of a tetrahedron opposite its vertex k: two elements become three.
bool swap_face(Part& part, Index tet, int k, double allowance = 0);
/// Swaps the edges and faces at a vertex while that pays.
void reconnect_around(Part& part, Index v);

/// One step towards the best place. Returns the distance moved, in the metric.
double move_vertex(Part& part, Index v);

/// Moves a vertex that is no corner by a step within its freedom.
bool shift_vertex(Part& part, Index v, const Vec3& step, const Limits& limits);

// Sweeps over the vertices that have such work pending. Some return how many they added or removed.

std::size_t split_long_edges(Part& part);
/// The same, but it spares slightly long edges among small elements: reconnecting cures most of
/// those, and splitting them would overshoot the count.
std::size_t refine_edges(Part& part);
std::size_t collapse_short_edges(Part& part);
enum class Effort { quick, thorough };
void reconnect_elements(Part& part, Effort effort);
void move_vertices(Part& part);
/// Adds and removes vertices until the mean edge length is one, neighbourhood by neighbourhood,
/// and besides changes their number by the share `growth`.
std::size_t balance_density(Part& part, double growth);
/// Tries compound changes on the worst elements.
void polish_worst(Part& part);

}  // namespace anisotet::remeshing
