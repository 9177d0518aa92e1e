#include "adapt/loop.hpp"

namespace anisotet {

void take_stages(Stage& stage, MeshControl& control) {
  for (;;) {
    stage.solve();
    // Keeping the bounds may cost accuracy, so it comes before the last look at the errors.
    if (control.is_met(stage)) stage.keep_bounds();
    std::optional<MeshOrder> order = control.retry(stage);
    if (order) {
      if (control.was_best()) stage.remember();
    } else {
      if (!control.was_best()) stage.go_back();
      stage.keep_bounds();
      const Stage::Outcome outcome = stage.conclude(control.ending());
      if (outcome == Stage::Outcome::finished) return;
      if (outcome == Stage::Outcome::next) order = control.prepare(stage);
    }
    if (order) stage.remesh(*order, control.pressing());
  }
}

}  // namespace anisotet
