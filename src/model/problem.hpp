#pragma once

#include <map>
#include <set>

#include "mesh/periodic.hpp"
#include "model/drain.hpp"
#include "model/substitution.hpp"
#include "model/surface.hpp"

namespace anisotet {

/// The laws and conditions of a case, by the region numbers and surface tags of a mesh.
struct Problem {
  std::map<int, Law> materials;     ///< One for every region.
  std::map<int, Surface> surfaces;  ///< Tags that are left out are sealed.
  /// Those that set u: wells on the mouths of fractures, by edge tag, and on the nodes of the
  /// drains.
  std::map<int, Surface> lines;
  std::optional<Coefficient<double>> exact;
  std::map<int, Drain> drains{};     ///< By their tags in `lines`, which no edge has.
  std::set<int> inactive_regions{};  ///< They stand for ones that let nothing through.
  bool is_in_time = false;           ///< Otherwise nothing is stored.

  /// The share of a rate that may come from following horizons loosely.
  double error_of_shape = 0;
  double error_of_holes = 0;  ///< The same for the flat sides of boreholes.
  /// The initial values, for as long as the mesh must resolve them.
  std::optional<Coefficient<double>> initial{};

  /// A typical u. Whatever needs only the size or the shape of a law takes it there.
  double level = 0;
  /// At one end of the data D all but vanishes, or there is a latent heat. So u may have a sharp
  /// front that runs into a bound.
  bool has_front = false;
  Substitution variable{};
  double copies = 1;  ///< Its laws are those of so many domains like this one.
  /// u is the same on opposite sides of the bounding box across these. The mesh lists their faces.
  PeriodicAxes periodic{};
  /// If given, it is u less this times the place that is periodic, and the level of u is arbitrary.
  std::optional<Vec3> mean_gradient{};

  /// What no finer mesh can take away, as a share.
  double error_of_model() const { return error_of_shape + error_of_holes + error_of_drains(); }
  double error_of_drains() const;

  Traits traits_of_regions() const;
  /// With those of the surfaces.
  Traits traits() const;

  /// The tags of the surfaces that have a transmissibility.
  std::set<int> barriers() const;

  /// Poses all coefficients at this time.
  void set_time(double time);
  void set_level(double u);
};

/// Calls visit(coefficient, tag, whether that is a region's) for all but the velocities.
template <class Visit>
void for_each_coefficient(const Problem& problem, const Visit& visit) {
  for (const auto& entry : problem.materials) {
    for_each_term([&](auto term) { visit(entry.second.*term, entry.first, true); });
    if (problem.initial) visit(*problem.initial, entry.first, true);
  }
  for (const auto& entry : problem.surfaces) {
    for_each_term([&](auto term) { visit(entry.second.law.*term, entry.first, false); });
    visit(entry.second.value, entry.first, false);
  }
}

/// Throws InputError for a region that has none.
const Law& material_of(const Problem& problem, int region);

/// What holds on a triangle of the mesh; a sealed surface if the problem says nothing.
const Surface& surface_of(const Mesh& mesh, const Problem& problem, std::size_t triangle);

}  // namespace anisotet
