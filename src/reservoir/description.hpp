#pragma once

#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "geometry/sheet.hpp"
#include "mesh/elements.hpp"
#include "model/problem.hpp"
#include "model/timeline.hpp"
#include "reservoir/borehole.hpp"
#include "reservoir/fluid/pseudo_pressure.hpp"
#include "reservoir/turn.hpp"
#include "reservoir/units.hpp"

/// A reservoir as its user describes it. Each `origin` is how a message about that part begins.
namespace anisotet {

/// A well runs along a fracture, and not through it, if the sine of their angle is below this.
inline constexpr double kLeastCrossing = 0.45;

/// A surface that the mesh must follow.
struct Horizon {
  std::function<double(const Vec3&)> above;  ///< Positive on one side, and negative on the other.
  bool has_heights = true;  ///< It has one z for each x and y, and `above` is the height over that.
  Sheet sheet{};            ///< Only if it is smooth. It is never turned.
};

/// Langmuir's isotherm.
struct Sorption {
  double volume;  ///< The most that a unit of rock holds, in the unit of the rates' volume.
  double pressure;
};

/// The blocks between a rock's natural fractures.
struct DualPorosity {
  Coefficient<double> pores, storage;  ///< As those of a zone.
  double permeability;
  /// For slabs, the inverse square of half their thickness.
  double shape_factor;
  bool are_slabs;
};

/// How a rock responds to the pressure.
struct RockLaws {
  double modulus = 0;
  std::optional<Sorption> sorption{};
  std::optional<DualPorosity> blocks{};
};

struct Zone {
  std::string name, origin;
  std::vector<Bounds3> boxes;
  Coefficient<Sym3> permeability;
  Coefficient<double> storage{};  ///< For a unit of volume and of pressure.
  /// It lies above the one and below the other. They are positions in the list of horizons.
  int base = kNone, top = kNone;
  bool is_inactive = false;
  std::function<bool(const Vec3&)> where{};  ///< Narrows it further, by the centres of elements.
  bool may_vanish =
      false;  ///< Its permeability may be zero in part, and the mesh follows its jumps.
  Coefficient<double> pores{};  ///< In a unit of volume, in the unit of the rates' volume.
  RockLaws laws{};
};

/// How a fracture becomes a volume.
struct Widening {
  double width = 0;
  std::optional<Vec3> direction;  ///< In place of the normal: a stage widens along its well.
  std::optional<double> across, along_dip;  ///< The volume's permeabilities, where they are given.
};

struct Fracture {
  std::string name, origin;
  Polygon outline;
  double conductivity = 0;  ///< Aperture times permeability. Zero seals.
  std::optional<double> aperture{};
  bool meant_as_barrier = false;
  std::optional<Widening> widening{};  ///< Without it, the fracture is a surface.
  std::optional<double> storage{};     ///< Its own, for a unit of its volume.

  double pores = 0;  ///< With that storage, as those of a zone.
  double modulus = 0;
  double start = 0;  ///< It conducts only from then on.

  /// Only with a widening.
  Prism volume() const;
};

struct Well {
  std::string name, origin;
  WellPath path;
  /// Without it, the well lies in a side of the box, and drains the mouths of its fractures there.
  std::optional<double> radius{};
  bool is_line = false;        ///< It needs no hole in the mesh.
  bool has_own_model = false;  ///< The user has said which.
  bool open_hole = true;       ///< Otherwise only fractures reach it.
  HoleShape hole{};
  bool must_stay_inside = false;
  double skin = 0, storage = 0;
  double non_darcy = 0;         ///< The further skin for a unit of its rate.
  Schedule schedule{{}, {{}}};  ///< A steady well has one control.

  bool has_hole() const { return radius && !is_line; }
  /// Only with a hole. A negative skin widens it.
  Borehole borehole() const {
    return {path, radius.value_or(0) * std::exp(std::max(0.0, -skin)), hole};
  }
};

/// A part of the boundary with an exact outline.
struct Patch {
  std::string origin;
  std::variant<Bounds3, Polygon> shape;
  Turn turn{};  ///< Of a box.

  bool contains(const Vec3& p, double slack) const;
};

class GridRock;

struct Reservoir {
  std::string origin;
  Units units;
  double viscosity = 1;
  Fluid fluid;
  std::optional<double> datum;  ///< Only with gravity.
  double symmetry = 1;
  std::optional<Coefficient<double>> initial_pressure;
  bool is_in_time = false;
  // These two come from fill_with_fluid.
  std::shared_ptr<const PseudoPressure> pressures;
  double volume_scale = 1;  ///< From a volume in the box to that of the whole at the surface.
  /// With one, the box is that around it, and the first zone is its rock.
  std::shared_ptr<const GridRock> grid;
  Bounds3 box;
  Turn turn;  ///< Takes the box, and those of the zones, to where all else is given.
  std::vector<Horizon> horizons;
  int base = kNone, top = kNone;  ///< As for a zone.
  double tolerance = 0.01;        ///< Of the results. It decides how closely horizons are followed.
  double fineness = 1;            ///< A factor on how far facets may be from a border in the rock.
  std::vector<Zone> zones;        ///< The last that holds a place wins.
  std::vector<Fracture> fractures;
  std::vector<Well> wells;
  std::vector<Patch> patches;
  std::optional<double> mesh_size, fracture_mesh_size;  ///< Of the starting mesh.
  double size_factor = 1;                               ///< On `mesh_size`, or what stands for it.
  bool is_curved = false;    ///< Its elements may be, onto horizons and boreholes.
  bool is_remeshed = false;  ///< Then the quality of the starting mesh hardly matters.
  std::vector<std::string> warnings;
  std::vector<std::string> files_read;  ///< What each table file has given.

  /// The distance within which places are the same.
  double slack() const { return kCoincident * norm(box.size()); }
  /// Turns a permeability into a diffusion.
  double mobility() const { return volume_scale * units.darcy / viscosity; }
};

/// Lengthens each well that ends in a fracture until it is through, so that a stage at the end
/// of a well has as large a mouth as the others.
void drill_through_last_fractures(Reservoir& reservoir);

/// Its surfaces and wells, turned back so that its box lies along the axes.
Reservoir in_own_axes(Reservoir reservoir);

/// Exact at multiples of 90 degrees, so that upright fractures lie exactly in their planes.
double sine_of_degrees(double degrees);

/// Horizontal, and then downhill: two directions in the plane of this normal.
std::array<Vec3, 2> strike_and_dip(const Vec3& normal);

/// A rectangle by its strike, in degrees clockwise from y, and its dip to the right of that.
Outline fracture_rectangle(const Vec3& centre, double half_length, double height, double strike,
                           double dip);

}  // namespace anisotet
