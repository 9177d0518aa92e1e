#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "anisotet/remesh.hpp"

/// Mmg's parameters and their meanings, which its command line and its C calls share.
namespace anisotet::mmg {

/// With Mmg's defaults.
struct Settings {
  std::optional<double> hmin, hmax, hsiz;
  double hausd = 0.01;
  double hgrad = 1.3, hgradreq = 2.3;  ///< Up to 1 for none.
  double angle = 45;
  bool detects_angles = true;
  bool anisotropic = false, optim = false, opnbdy = false, nosizreq = false;
  bool noinsert = false, noswap = false, nomove = false, nosurf = false;
  int subdomain = 0;  ///< If not zero, the only region to keep.

  bool cuts_volume = false, cuts_surface = false;
  double level = 0;
  int level_tag = 10;
  double smallest_island = 0;
  std::vector<LevelSides> materials;
  std::vector<int> base_references;

  std::vector<LocalLimits> local;

  /// This turns their detection on again.
  void detect_angles_above(double degrees) {
    angle = std::clamp(degrees, 0.0, 180.0);
    detects_angles = true;
  }
  /// Zero stands for the usual share, and less for none.
  void remove_islands_below(double share) {
    smallest_island = share == 0 ? 1e-5 : std::max(share, 0.0);
  }
  bool cuts() const { return cuts_volume || cuts_surface; }
};

/// The references of the two sides of a level, unless materials give others.
inline constexpr LevelSides kUsualSides{0, 3, 2};

/// Mmg takes a size or distance of zero or less for none.
inline std::optional<double> if_positive(double value) {
  return value <= 0 ? std::nullopt : std::optional(value);
}

}  // namespace anisotet::mmg
