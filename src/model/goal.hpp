#pragma once

#include <string>
#include <string_view>

#include "model/control.hpp"
#include "model/problem.hpp"
#include "model/rates.hpp"
#include "model/well_path.hpp"

namespace anisotet {

/// The summary's groups of results.
inline constexpr std::string_view kWellGroup = "wells", kFractureGroup = "fractures",
                                  kOutflowGroup = "outflow", kPatchGroup = "patches",
                                  kProbeGroup = "probes", kInflowGroup = "inflow",
                                  kCrossflowGroup = "crossflow";

/// A result whose error is wanted.
struct Goal {
  enum class Kind {
    rate,        ///< Through `outlet`.
    well_value,  ///< Of the well of fixed rate that has the number `well`.
    probe,       ///< u at `points`.
    total_flux,  ///< The three components of the flux, integrated over the domain.
    inflow,      ///< Through `outlet`, in each interval of `path`. No tolerance applies to it.
    crossflow,   ///< What a well takes in and gives back. The goal before it is the well's inflow.
  };
  Kind kind = Kind::rate;
  std::string_view group{};
  std::string name{};  ///< The user's own text.
  Outlet outlet{};
  int well = 0;
  std::vector<Vec3> points{};
  std::optional<double> level{};  ///< In time, what a well's value is counted from.
  WellPath path{};

  bool is_value_of_u() const { return kind == Kind::probe || kind == Kind::well_value; }
  bool is_along_well() const { return kind == Kind::inflow || kind == Kind::crossflow; }
};

/// The goal of a well is what its control leaves open.
void pose_well_goals(const std::vector<Schedule>& wells, const std::vector<Control>& controls,
                     std::vector<Goal>& goals);

/// Whether the mesh has any say in it. It has none in a rate that is given, or that is all that
/// the given ones leave over because nothing is stored or taken up.
bool depends_on_mesh(const Goal& goal, const Problem& problem);

}  // namespace anisotet
