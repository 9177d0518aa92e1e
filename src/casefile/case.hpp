#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "adapt/options.hpp"
#include "casefile/numbering.hpp"
#include "model/measured.hpp"
#include "model/problem.hpp"
#include "model/timeline.hpp"
#include "reservoir/grid_rock.hpp"
#include "reservoir/production.hpp"

namespace anisotet {

struct Probe {
  std::string name;
  std::vector<Vec3> points;
};

/// A plane on which the solution is drawn.
struct Plane {
  std::string name;
  Vec3 normal;
  std::optional<Vec3> point;
};

/// A case, ready to be solved. Its mesh, problem and outlets use working numbers.
struct Case {
  std::string title;
  std::string origin;             ///< What a message about it begins with.
  std::uint64_t fingerprint = 0;  ///< As that of its Document.
  double seconds = 0;             ///< That loading it has taken.
  Mesh mesh;
  std::filesystem::path mesh_file;  ///< The file that it came from, if any.
  Problem problem;
  Numbering numbering;
  AdaptOptions adapt;
  Outlets outlets;  ///< The boundaries, by the user's names or numbers.
  Outlets patches;  ///< What each [[boundary]] with a name of its own selects.
  std::optional<Completions> reservoir;
  std::optional<Timeline> timeline;  ///< Unless it is steady.
  std::vector<Probe> probes;
  std::vector<Plane> sections;
  std::vector<std::string> warnings;
  std::vector<std::string> files_read;  ///< What each table file has given.
  bool follows_where = true;   ///< False if a rule's border cuts through elements or faces.
  bool estimate_holds = true;  ///< False if a warning tells of what no estimate covers.
  /// The names of a STEP file that the case does not use. Their flows go by their numbers.
  std::set<std::string> unused_names;
  bool has_moved_surfaces = false;  ///< Whether facets of the starting mesh stand for curved ones.

  std::shared_ptr<const GridRock> grid;
  std::shared_ptr<const std::vector<Measured>> measured;
  /// The functions whose zeros hold the borders of all rules' `where`.
  std::vector<Coefficient<double>> borders;
  /// Of a steady case on one rank: the mesh as it was given, without its fields.
  std::shared_ptr<const Mesh> given_cells;
};

}  // namespace anisotet
