#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "discrete/defect_correction.hpp"
#include "discrete/solve.hpp"
#include "mesh/locator.hpp"

namespace anisotet {

/// The tags of the faces and edges through which one named rate leaves.
struct Outlet {
  std::set<int> surfaces, lines;

  double rate(const Balance& balance) const;
};

/// The summary's groups of results.
inline constexpr std::string_view kWellGroup = "wells", kFractureGroup = "fractures",
                                  kOutflowGroup = "outflow", kPatchGroup = "patches",
                                  kProbeGroup = "probes";

/// A result whose error is wanted.
struct Goal {
  enum class Kind {
    rate,        ///< Through `outlet`.
    well_value,  ///< Of the well of fixed rate that has the number `well`.
    probe,       ///< u at `points`.
    total_flux,  ///< The three components of the flux, integrated over the domain.
  };
  Kind kind = Kind::rate;
  std::string_view group{};
  std::string name{};  ///< The user's own text.
  Outlet outlet{};
  int well = 0;
  std::vector<Vec3> points{};
  double slack = 0;  ///< How far outside the facets of a curved body a point may lie.
};

/// Whether the mesh has any say in it. It has none in a rate that is given, or that is all that
/// the given ones leave over.
bool depends_on_mesh(const Goal& goal, const Problem& problem);

/// Nothing for a point outside the domain. One that another rank reads has no tetrahedron.
using ProbePlaces = std::vector<std::optional<Location>>;
ProbePlaces locate_probe(const Mesh& mesh, const Locator& locator, const std::vector<Vec3>& points,
                         double slack);

/// What `read` gives at each place, on the rank that has it.
std::vector<double> read_at(const Mesh& mesh, const std::vector<Location>& places,
                            const std::function<double(const Location&)>& read);

/// The values of goals for any solution on one mesh. The arguments must outlive it.
class GoalReader {
 public:
  GoalReader(const Mesh& mesh, const Problem& problem, const std::vector<Goal>& goals);

  /// For each goal one value, or three, or one for each of its places.
  using Values = std::vector<std::vector<double>>;
  Values read(const MeshFunction& u, const Balance& balance,
              const std::map<int, double>& well_values) const;

  Values read(const System& system, const FineValues& values,
              std::span<const double> surplus) const;
  const std::vector<Goal>& goals() const { return goals_; }
  /// Those of a probe's points that lie in the domain.
  const std::vector<Location>& places(std::size_t goal) const { return places_[goal]; }

 private:
  const Problem& problem_;
  const std::vector<Goal>& goals_;
  std::vector<std::vector<Location>> places_;
};

}  // namespace anisotet
