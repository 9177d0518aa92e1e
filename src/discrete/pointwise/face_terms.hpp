#pragma once

#include <functional>
#include <span>
#include <vector>

#include "discrete/pointwise/limited_laws.hpp"
#include "space/cell.hpp"
#include "space/entities.hpp"

namespace anisotet {

struct System;

/// An entry of the derivative of what leaves the nodes through triangles.
struct FaceEntry {
  Index row, column;
  int tag;
  double value, symmetric;  ///< The second is that of TangentPart's symmetric form.
  double stored = 0;        ///< Both have the rate of a step times this too.
};

/// What passes triangles and is no fixed matrix: conditions that depend on u, what a velocity
/// carries through the boundary, and contacts whose conductance varies.
class FaceTerms {
 public:
  /// The system must outlive it.
  explicit FaceTerms(const System& system);

  /// After the time has changed. It notes the levels that its conditions draw u towards.
  void update(ValueRange& levels);

  /// Called with what leaves one of the rank's own nodes through a triangle of a tag.
  using Visitor = std::function<void(Index node, int tag, double outflow, bool is_contact)>;
  void evaluate(std::span<const double> u, const ValueRange& limits, double scale,
                const Visitor& visit, std::vector<FaceEntry>* tangent) const;

  /// Calls visit(a, b) for all nodes that a contact couples.
  void for_each_contact_pair(const std::function<void(Index, Index)>& visit) const;

 private:
  /// The triangles of one tag, and their points.
  struct Group {
    int tag = 0;
    bool is_contact = false;
    std::vector<Index> triangles{};
    std::vector<Index> nodes{};  ///< Of each in turn. A contact has those of its back after them.
    std::vector<Vec3> places{};
    std::vector<double> weights{};
    /// With a velocity: the tetrahedron at each triangle, or kNone if that is no boundary, and what
    /// is carried out at each point through a unit of area, for a unit of u.
    std::vector<Index> tets{};
    std::vector<double> speeds{};
  };
  struct Flows;
  Flows flows_of(const Group& group, std::span<const double> u, const ValueRange& limits,
                 double scale, bool with_slopes) const;
  void add_entries(const Group& group, const Flows& flows, std::vector<FaceEntry>& tangent) const;
  void find_speeds(Group& group) const;
  void add_triangle(Index t, Group& group) const;

  const System& system_;
  Shapes<3> shapes_;
  std::vector<Group> groups_;
};

}  // namespace anisotet
