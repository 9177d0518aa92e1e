#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace anisotet {

/// Position in one of a mesh's arrays, from zero.
using Index = std::int32_t;

struct Vec3 {
  double x = 0, y = 0, z = 0;
  friend bool operator==(const Vec3&, const Vec3&) = default;
};

/// A symmetric 3 x 3 tensor: the upper triangle, row by row.
struct Sym3 {
  double xx = 0, xy = 0, xz = 0, yy = 0, yz = 0, zz = 0;
  friend bool operator==(const Sym3&, const Sym3&) = default;
};

using Tet = std::array<Index, 4>;
using Triangle = std::array<Index, 3>;
using Edge = std::array<Index, 2>;

/// Values on the vertices or on the tetrahedra, `components` in a row for each.
/// Six components are a symmetric tensor in the order of Sym3.
struct Field {
  std::string name;
  int components = 1;
  std::vector<double> values;
  friend bool operator==(const Field&, const Field&) = default;
};

/// A numbered set of regions (dimension 3), surface tags (2) or edge tags (1), with its name if
/// it has one. Usually `tags` is just `{number}`; it differs where a file puts one entity in
/// several groups.
struct Group {
  int dimension = 3;
  int number = 0;
  std::string name;
  std::vector<int> tags;
  friend bool operator==(const Group&, const Group&) = default;
};

/// An edge of a 10-node tetrahedron that is not straight.
struct CurvedEdge {
  Vec3 centre;  ///< Exactly half the sum of its ends, by which it is known.
  Vec3 node;
  friend bool operator==(const CurvedEdge&, const CurvedEdge&) = default;
};

struct Share;
struct Curving;

/// A tetrahedral mesh as flat arrays.
struct Mesh {
  std::vector<Vec3> points;
  std::vector<Tet> tets;     ///< Each of positive volume.
  std::vector<int> regions;  ///< One for each tetrahedron.

  /// Tagged faces, on the boundary or inside. Faces with no tag need not be listed.
  std::vector<Triangle> triangles;
  std::vector<int> triangle_tags;

  /// Tagged or sharp edges, which remeshing keeps as lines.
  std::vector<Edge> edges;
  std::vector<int> edge_tags;

  /// What remeshing must leave as it is, as positions in the arrays above.
  struct Required {
    std::vector<Index> points, edges, triangles, tets;
    friend bool operator==(const Required&, const Required&) = default;
  } required;

  std::vector<Group> groups;
  std::vector<Field> point_fields, cell_fields;

  /// Medit's vertex references: one for each vertex, or none. Remeshing keeps those of the vertices
  /// that stay where they are, and gives the others zero. With any other length they are dropped.
  std::vector<int> point_tags{};

  /// Smooth surfaces pass through these. They are neither written nor kept by remeshing.
  std::vector<CurvedEdge> curved_edges{};
  /// The library's own. Empty in every mesh that it takes or returns.
  std::shared_ptr<const Share> share{};
  std::shared_ptr<const Curving> curving{};

  friend bool operator==(const Mesh&, const Mesh&) = default;
};

}  // namespace anisotet
