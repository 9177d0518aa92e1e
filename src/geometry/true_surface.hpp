#pragma once

#include <map>
#include <span>

#include "geometry/sheet.hpp"
#include "mesh/elements.hpp"

namespace anisotet {

/// No facet for curved elements turns by more than this angle.
inline constexpr double kMostTurn = 0.8;
/// Unless it is smaller than this share of the whole. Towards the apex of a cone that would not
/// end.
inline constexpr double kSmallestTurning = 1e-4;

/// Where two faces meet without an angle, their own sheets do not say where their border runs. A
/// wire is a sheet that crosses both there.
struct Wire {
  Sheet sheet;
  bool is_flat = false;
  std::optional<Bounds3> box{};  ///< Beyond it, it is no border.
};

/// What a listed triangle shows of itself at one of its edges.
struct FaceAtEdge {
  std::optional<int> tag;
  Vec3 normal;
};

/// What an edge of the surfaces lies on. The locus is empty if that is straight.
struct Course {
  Locus locus;
  Index wire = kNone;
};

/// The curved surfaces that a mesh's facets stand for, whatever they come from. It knows them by
/// the tags of the triangles, which remeshing keeps. All other faces are flat.
struct TrueSurface {
  std::map<int, Sheet> sheets;  ///< By tag.
  std::vector<Wire> wires;

  /// Null for a flat face.
  const Sheet* sheet_of(std::optional<int> tag) const {
    const auto found = tag ? sheets.find(*tag) : sheets.end();
    return found == sheets.end() ? nullptr : &found->second;
  }
  bool is_curved() const { return !sheets.empty() || !std::ranges::all_of(wires, &Wire::is_flat); }

  Course course_of(const Vec3& from, const Vec3& to, std::span<const FaceAtEdge> faces) const;

  /// Whether the mesh has all its tags. One from an earlier release may not.
  bool goes_with(const Mesh& mesh) const;
};

}  // namespace anisotet
