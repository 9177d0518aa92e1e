#include "formula/jumps.hpp"

namespace anisotet {
namespace {

/// Ranges never rule out a jump of `t - t < 0`. So the search trusts them for only so many halvings
/// in each piece of the time, and for as many again after each find.
constexpr int kHalvingsForJump = 400;
constexpr double kPiecesForJumps = 4096;

class JumpSearch {
 public:
  JumpSearch(const Formula& steps, double end, std::size_t most)
      : steps_(steps), piece_(end / kPiecesForJumps), most_(most) {
    search(0, end);
  }

  std::vector<double> found;

 private:
  bool differ(double from, double to) const {
    const double first = steps_({0, 0, 0, from}), last = steps_({0, 0, 0, to});
    return first != last && !(std::isnan(first) && std::isnan(last));
  }

  void search(double from, double to) {
    if (found.size() > most_) return;
    if (to - from > piece_ / 2) halvings_left_ = kHalvingsForJump;
    const bool may_jump = --halvings_left_ > 0
                              ? !steps_.range({{{}, {}, {}, {from, to}}}).is_one_value()
                              : differ(from, to);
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
  double piece_;
  std::size_t most_;
  int halvings_left_ = 0;
};

}  // namespace

std::optional<std::vector<double>> jump_times(const Formula& steps, double end, std::size_t most) {
  std::vector<double> times = JumpSearch(steps, end, most).found;
  return times.size() > most ? std::nullopt : std::optional(std::move(times));
}

}  // namespace anisotet
