#pragma once

#include <set>

#include "model/coefficient.hpp"
#include "model/law.hpp"

namespace anisotet {

/// A straight part of a well. Its `reach` is the radius of the tube that stands for it, at each
/// end.
struct WellSegment {
  Vec3 from, to;
  std::array<double, 2> reach{};
  double distance = 0;  ///< Of `from`, along the well.
};

/// Joins a well to the domain through a resistance: see tube.hpp. It has a node of its own.
struct Drain {
  enum class Kind {
    tube,  ///< Draws from the regions `tags`, around the segments.
    disc,  ///< Draws from the conducting surfaces `tags`, through which its one segment passes.
    wall,  ///< Draws through the skin of a borehole, whose surfaces are `tags`.
    none,  ///< Only stores.
  };
  Kind kind = Kind::none;
  std::set<int> tags{};
  std::vector<WellSegment> segments{};  ///< At least one. Each begins where the last ends.
  double radius = 0, skin = 0;
  double storage = 0;                      ///< Only in time.
  Coefficient<double> wall_coefficient{};  ///< As that of a Robin condition.
  double error = 0;  ///< The share by which it may draw otherwise than the well that it stands for.
  double lag = 0;    ///< In time: by about how much a tube is ahead of it or behind.

  Law law{};               ///< Its storage is a factor on that of the well.
  bool is_absent = false;  ///< The well has yet to be drilled, and nothing reaches its node.

  /// Of a tube: what the length that it has beyond each end of the well depends on.
  struct End {
    double axial_stretch = 0;  ///< Zero unless the end is free.
    double radius = 1;
  };
  std::array<End, 2> ends{};

  bool has_reach() const { return kind == Kind::tube || kind == Kind::disc; }
};

}  // namespace anisotet
