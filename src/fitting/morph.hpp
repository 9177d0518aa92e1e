#pragma once

#include <optional>

#include "casefile/case.hpp"
#include "fitting/displacement.hpp"
#include "fitting/features.hpp"
#include "fitting/renumbering.hpp"

namespace anisotet {

/// Moves the vertices of any mesh of one case, so that it fits a slightly different case. Its
/// faces, their rims and its line wells follow those of the case, and its connections stay as they
/// are.
class Morph {
 public:
  /// Both cases have their starting meshes, and must outlive it.
  Morph(const Case& from, const Case& to, Renumbering numbers);

  /// Returns the largest relative change in the volume of an element or the length of an edge.
  double apply(Mesh& mesh) const;

 private:
  /// Each is true if it knows where the feature goes.
  bool follow_sheet(const Mesh& mesh, const Feature& feature, std::vector<Hold>& holds) const;
  bool follow_border(const Mesh& mesh, const Feature& feature, std::vector<Hold>& holds) const;
  void follow_facets(const Mesh& mesh, const Feature& feature, std::vector<Hold>& holds) const;
  void follow_wells(const Mesh& mesh, std::vector<Hold>& holds) const;
  void stay_at_probes(const Mesh& mesh, std::vector<Hold>& holds) const;

  const Case &from_, &to_;
  Renumbering numbers_;
  /// Of both starting meshes, in the numbers of the second. None if those are the same.
  std::optional<std::array<Features, 2>> features_;
  std::map<int, int> earlier_tags_;
};

}  // namespace anisotet
