#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "anisotet/io.hpp"
#include "mesh/clean.hpp"
#include "mesh/curved_edges.hpp"

namespace anisotet {

/// A kind of element that a file may hold. Every format lists an element's corners first.
struct ElementKind {
  int code = 0;  ///< In its format.
  int dimension = 0;
  int nodes = 0;  ///< Zero where the format says it for each element.
  /// What to call these if they are not simplices, and so cannot be used.
  const char* unusable = nullptr;

  int corners() const { return dimension + 1; }
  bool is_unusable_volume() const { return unusable && dimension == 3; }
};

/// Why a mesh with this kind of volume element is refused, and what to do.
std::string only_tetrahedra(const ElementKind& kind);

/// The values as tags, if all are whole numbers that fit.
std::optional<std::vector<int>> whole_numbers(const std::vector<double>& values);

/// The vertex field that holds Medit's vertex references in other formats.
inline constexpr std::string_view kPointTagField = "anisotet:vertex_reference";

/// Takes out the field of this name, in either case, if it holds whole numbers.
std::optional<std::vector<int>> take_integers(std::vector<Field>& fields, std::string_view name);

/// The ends of the edges that the last six nodes of a 10-node tetrahedron lie on.
using MidNodeOrder = std::array<std::array<int, 2>, 6>;
inline constexpr MidNodeOrder kUsualMidNodes{{{0, 1}, {1, 2}, {0, 2}, {0, 3}, {1, 3}, {2, 3}}},
    kGmshMidNodes{{{0, 1}, {1, 2}, {0, 2}, {0, 3}, {2, 3}, {1, 3}}};

/// A mesh as its file gives it, before cleaning.
struct Draft {
  Mesh mesh;
  std::vector<std::string> warnings;
  std::vector<EdgeOnCurve> curves;  ///< Where a file of 10-node elements says so.
  std::string unit;                 ///< Of its lengths, if it says.
  bool high_order = false;
  bool has_our_mid_nodes = false;  ///< We have asked Gmsh for them, so they need no warning.
  bool has_our_numbers =
      false;  ///< A piece that we wrote, whose global numbers give the vertices' order.
  std::set<std::string> skipped;  ///< Kinds of surface elements that were left out.

  /// Adds an element of `nodes` nodes by its first ones. A point becomes a required vertex.
  void add(const ElementKind& kind, int nodes, const Tet& corners, int tag);

  /// Notes the curved edges of a tetrahedron, from the places of its ten nodes.
  void add_mid_nodes(const std::array<Vec3, 10>& nodes, const MidNodeOrder& order);
};

std::string unused_points_warning(std::size_t count);

/// Cleans the mesh and gathers the warnings, each after the file's `name`. If `found` is given, it
/// receives what the cleaning has found.
MeshFile finish_draft(Draft draft, std::string_view name, Tangles tangles = Tangles::mend,
                      Cleaning* found = nullptr);

}  // namespace anisotet
