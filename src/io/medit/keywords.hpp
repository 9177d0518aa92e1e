#pragma once

#include <array>
#include <string_view>

namespace anisotet::medit {

/// A section of a Medit file: its name in text, and its code in binary as libMeshb numbers them.
struct Keyword {
  std::string_view name;
  int code = 0;
};

inline constexpr Keyword kVersion{"MeshVersionFormatted", 1}, kDimension{"Dimension", 3},
    kVertices{"Vertices", 4}, kEdges{"Edges", 5}, kTriangles{"Triangles", 6},
    kTetrahedra{"Tetrahedra", 8}, kRequiredTetrahedra{"RequiredTetrahedra", 12},
    kCorners{"Corners", 13}, kRidges{"Ridges", 14}, kRequiredVertices{"RequiredVertices", 15},
    kRequiredEdges{"RequiredEdges", 16}, kRequiredTriangles{"RequiredTriangles", 17},
    kEnd{"End", 54}, kSolAtVertices{"SolAtVertices", 62}, kSolAtTetrahedra{"SolAtTetrahedra", 66},
    kPrecision{"FloatingPointPrecision", 155};

/// The numbers in a row of a .sol field, by its type: scalar, vector, symmetric and full tensor.
inline constexpr std::array kComponentsOfType{0, 1, 3, 6, 9};

}  // namespace anisotet::medit
