#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "mesh/elements.hpp"

namespace anisotet {

/// What tells a user which surface a tag is.
struct TagSurvey {
  std::vector<std::string> names;
  double area = 0;
  Vec3 centre;
  /// Only if it is flat. It points out of the body, or out of the region with the lower number.
  std::optional<Vec3> normal;
  std::set<int> regions;     ///< Those that it bounds.
  std::set<int> neighbours;  ///< The tags that share an edge with it.
};

/// Tetrahedra that hang together by their faces.
struct PartSurvey {
  std::size_t elements = 0;
  Bounds3 box;
  std::set<int> regions;
};

struct Survey {
  Bounds3 box;
  std::vector<PartSurvey> parts;
  std::map<int, std::vector<std::string>> region_names;
  std::map<int, TagSurvey> tags;
};

/// Of a whole mesh. Areas and centres follow its curved edges, which must be sorted.
Survey survey_mesh(const Mesh& mesh);

}  // namespace anisotet
