#include "formula/jumps.hpp"

namespace anisotet {
namespace {

/// Ranges never rule out a jump of `t - t < 0`. So the search trusts them for only so many halvings
/// in each piece of the time, and for as many again after each find.
constexpr int kHalvingsForJump = 400;
constexpr double kPiecesForJumps = 4096;

class JumpSearch {
 public:
  JumpSearch(const Formula& steps, const Bounds3& box, double end, std::size_t most)
      : steps_(steps), box_(box), piece_(end / kPiecesForJumps), most_(most) {
    search(0, end);
  }

  std::vector<double> found;

 private:
  Interval at(double time) const {
    if ((steps_.variables() & kSpace) != 0) return range_over(steps_, box_, {time, time});
    const double value = steps_({0, 0, 0, time});
    return std::isnan(value) ? Interval{0, 0, true} : Interval{value, value};
  }
  bool differ(double from, double to) const { return at(from) != at(to); }

  bool may_differ(double from, double to) const {
    const Interval all = range_over(steps_, box_, {from, to});
    const bool is_crossing = (steps_.variables() & kSpace) != 0 && all == at(from) && all == at(to);
    return !all.is_one_value() && !is_crossing;
  }

  void search(double from, double to) {
    if (found.size() > most_) return;
    if (to - from > piece_ / 2) halvings_left_ = kHalvingsForJump;
    const bool may_jump = --halvings_left_ > 0 ? may_differ(from, to) : differ(from, to);
    if (!may_jump) return;
    const double middle = from + (to - from) / 2;
    if (from < middle && middle < to && to > 1e-30 * piece_) {
      search(from, middle);
      search(middle, to);
    } else if (from > 0 && differ(from, to)) {
      found.push_back(to);
      halvings_left_ = kHalvingsForJump;
    }
  }

  const Formula& steps_;
  const Bounds3& box_;
  double piece_;
  std::size_t most_;
  int halvings_left_ = 0;
};

}  // namespace

Interval range_over(const Formula& formula, const Bounds3& box, const Interval& times) {
  return formula.range(
      {{{box.min.x, box.max.x}, {box.min.y, box.max.y}, {box.min.z, box.max.z}, times}});
}

std::optional<std::vector<double>> jump_times(const Formula& steps, const Bounds3& box,
                                              double longest, double end, std::size_t most) {
  std::vector<double> times = JumpSearch(steps, box, end, most).found;
  if (times.size() > most) return {};
  const auto is_crossing = [&](double time) {
    return !range_over(steps, box, {time, time}).is_one_value();
  };
  if ((steps.variables() & kSpace) != 0)
    std::erase_if(times, [&](double time) {
      return is_crossing(time - longest) || is_crossing(time + longest);
    });
  return times;
}

}  // namespace anisotet
