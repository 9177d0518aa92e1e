#pragma once

#include "adapt/adaptive_mesh.hpp"

namespace anisotet {

/// Something for the goals, and the same for the solution as a whole.
struct Shares {
  double goals = 0, field = 0;
};

/// What the estimate has found on one mesh.
struct Finding {
  Shares excess;               ///< Each error over what it may be.
  bool is_of_norm = false;     ///< No goal steers the mesh.
  bool is_locked = false;      ///< Finer meshes will gain nothing until they are fine enough.
  bool is_unresolved = false;  ///< It takes thinner elements, and the error does not say how many.
  bool is_early = false;       ///< More is allowed now than will be soon.
  bool precedes_change = false;           ///< It says nothing of what the next stage will need.
  bool is_enforced = false;               ///< The errors include what keeping the bounds has cost.
  bool is_out_of_reach = false;           ///< It would take smaller elements than rounding allows.
  double roughness = 1;                   ///< As ratio_of_changes.
  double excess_of_shape = 0;             ///< Which is in `excess` too.
  double excess_of_elements = kInfinity;  ///< Without that, if it is known.
};

/// One solve, which is tried on one mesh after another until it stands. A steady case is a single
/// stage. A case in time has one for each step.
class Stage {
 public:
  virtual ~Stage() = default;

  virtual void solve() = 0;
  /// Brings the solution within its bounds, if that is asked for and not yet done.
  virtual void keep_bounds() = 0;
  virtual void remesh(const MeshOrder& order, const Shares& weights) = 0;

  /// A stage may keep its most accurate mesh, and go back to it if none is accurate enough.
  virtual void remember() {}
  virtual void go_back() {}

  enum class Outcome { again, next, finished };
  /// Gives out the solution and moves on, unless it must be solved again for a reason of its own.
  virtual Outcome conclude(Ending ending) = 0;

  // What the control of the mesh may ask, after `solve`. Most of it is costly.

  virtual double elements() const = 0;
  virtual bool is_first() const = 0;
  virtual Finding finding() = 0;
  /// Of the elements' errors. The weights say how much each kind of error matters.
  virtual double unevenness(const Shares& weights) = 0;
  /// As that of round_plan.hpp, for the metric that `remesh` would take.
  virtual double metric_change() { return kInfinity; }
};

}  // namespace anisotet
