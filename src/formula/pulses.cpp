#include "formula/pulses.hpp"
#include "formula/jumps.hpp"

#include <span>

namespace anisotet {
namespace {

/// Between two samples. Ranges never rule out a pulse in `sin(t) - sin(t)`.
constexpr int kHalvingsForPulse = 400;
/// A pulse stands out from its surroundings by this share of the spread of all samples.
constexpr double kLeastPulseShare = 0.1;
/// A difference below this share of the values may be rounding.
constexpr double kValueRounding = 1e-9;
/// Of the time. Steps can follow no briefer pulse.
constexpr double kBriefestPulse = 1e-10;
/// Within so many half-widths, a step must be short beside the pulse for its error to show.
constexpr double kReachOfPulse = 20;

struct Pulse {
  double time = 0;
  double half_width = 0;  ///< It is half gone this long before or after.
};

/// For the crests of the highest value in the box, or of the negative of the lowest.
class CrestSearch {
 public:
  CrestSearch(const Formula& formula, const Bounds3& box, bool of_lowest)
      : formula_(formula), box_(box), of_lowest_(of_lowest) {}

  void add_pulses(const Interval& period, double spacing, std::vector<Pulse>& pulses) {
    const int pieces = std::max(1, int(std::ceil((period.high - period.low) / spacing)));
    std::vector<Sample> even;
    for (int k = 0; k <= pieces; ++k)
      even.push_back(sample(std::lerp(period.low, period.high, double(k) / pieces)));
    const auto [least, most] = std::ranges::minmax(even, {}, &Sample::height);
    if (!std::isfinite(most.height - least.height)) return;
    margin_ = std::max(kLeastPulseShare * (most.height - least.height),
                       kValueRounding * std::abs(most.height));
    samples_ = {even[0]};
    for (int k = 0; k < pieces; ++k) {
      halvings_left_ = kHalvingsForPulse;
      sample_between(even[k], even[k + 1]);
    }
    for (std::size_t k = 0; k < samples_.size(); ++k) {
      const bool is_crest =
          (k == 0 || samples_[k].height > samples_[k - 1].height) &&
          (k + 1 == samples_.size() || samples_[k].height >= samples_[k + 1].height);
      const double width = is_crest ? half_width(samples_[k], period, spacing) : spacing;
      if (width < spacing / 4) pulses.push_back({samples_[k].time, width});
    }
  }

 private:
  struct Sample {
    double time, height;
  };

  double highest(double from, double to) const {
    const Interval range = range_over(formula_, box_, {from, to});
    return of_lowest_ ? -range.low : range.high;
  }
  Sample sample(double time) const { return {time, highest(time, time)}; }

  /// Adds samples after the first until nothing can stand out between two of them.
  void sample_between(const Sample& first, const Sample& last) {
    const double seen = std::max(first.height, last.height);
    if (--halvings_left_ < 0 || last.time - first.time < kBriefestPulse * last.time ||
        !(highest(first.time, last.time) > seen + margin_))
      return samples_.push_back(last);
    const Sample middle = sample((first.time + last.time) / 2);
    if (middle.height > seen && std::isfinite(middle.height))
      margin_ = std::max(margin_, kLeastPulseShare * (middle.height - seen));
    sample_between(first, middle);
    sample_between(middle, last);
  }

  /// `spacing` if the crest is too low to matter.
  double half_width(const Sample& crest, const Interval& period, double spacing) const {
    const auto drop_within = [&](double width) {
      return crest.height - std::min(sample(std::max(crest.time - width, period.low)).height,
                                     sample(std::min(crest.time + width, period.high)).height);
    };
    const double drop = drop_within(spacing), briefest = kBriefestPulse * (crest.time + spacing);
    double width = spacing;
    if (!(drop > margin_ / 2) || !std::isfinite(drop)) return width;
    while (width > briefest && drop_within(width) > 0.6 * drop) width /= 2;
    return width > briefest ? width : spacing;
  }

  const Formula& formula_;
  const Bounds3& box_;
  bool of_lowest_;
  double margin_ = 0;
  int halvings_left_ = 0;
  std::vector<Sample> samples_;
};

}  // namespace

PulseFinder::PulseFinder(const std::vector<Formula>& formulas, const Bounds3& box, double spacing)
    : parts_(formulas), formulas_(formulas.size()), box_(box), spacing_(spacing) {
  // Each exponential counts on its own too, so that a low pulse is found beside a high one.
  for (const Formula& formula : formulas) {
    const FormulaBuilder built(formula);
    for (int k = 0; k + 1 < std::ssize(formula.nodes()); ++k) {
      if (built[k].op == Op::exp && (built[k].variables & only(Variable::t)) != 0)
        parts_.push_back(built.take(k));
    }
  }
}

void PulseFinder::add_stops(const Interval& period, std::vector<double>& stops) const {
  const double spacing = std::min(spacing_, period.high - period.low);
  if (!(spacing > 0)) return;
  std::vector<Pulse> pulses;
  for (const Formula& part : parts_) {
    for (const bool of_lowest : {false, true})
      CrestSearch(part, box_, of_lowest).add_pulses(period, spacing, pulses);
  }
  std::map<double, double> gaps;  // By time. Several parts may show the same pulse.
  for (const auto& [time, half_width] : pulses) {
    for (double gap = half_width / 2, away = gap / 2; away < spacing; away += gap) {
      for (const double stop : {time - away, time + away}) gaps.emplace(stop, gap);
      gap = away < kReachOfPulse * half_width ? std::max(gap, away / 3) : 3 * away;
    }
  }
  double last = period.low;
  for (const auto& [stop, gap] : gaps) {
    if (stop - last > gap / 3 && period.high - stop > gap / 3) stops.push_back(last = stop);
  }
}

bool PulseFinder::add_stops_towards(double end, double other_end, double share,
                                    std::vector<double>& stops) const {
  constexpr double kRatio = 2, kLeastGrowth = 1.03;
  const double first =
      std::copysign(std::min(spacing_, std::abs(other_end - end) / kRatio), other_end - end);
  const double nearest = std::max(kBriefestPulse * end, 1e-80 * spacing_);
  int needed = 0;
  bool is_reached = true;
  for (const Formula& formula : std::span(parts_).first(formulas_)) {
    const auto size_at = [&](double way) {
      const double time = end + way;
      const Interval range = range_over(formula, box_, {time, time});
      return std::max(-range.low, range.high);
    };
    const double near = std::copysign(std::max(nearest, 1e-12 * spacing_), first),
                 growth = size_at(near) / size_at(kRatio * near);
    if (!(growth > kLeastGrowth) || !std::isfinite(growth)) continue;
    double sum = 0, left = kInfinity;
    int count = 0;
    for (double way = first; left > share * sum && std::abs(way) > nearest;
         way /= kRatio, ++count) {
      const double own = size_at(way) * std::abs(way);
      sum += own;
      if (growth < kRatio) left = own / (1 - growth / kRatio);
    }
    needed = std::max(needed, count);
    is_reached &= left <= share * sum;
  }
  for (int k = 0; k < needed; ++k) stops.push_back(end + first / std::pow(kRatio, k));
  return is_reached;
}

}  // namespace anisotet
