#pragma once

#include <array>
#include <functional>
#include <vector>

#include "report/history.hpp"

namespace anisotet {

using CurvePoints = std::vector<std::array<double, 2>>;
using StepValue = std::function<double(const StepRecord&)>;

/// What a value does at a change.
enum class AtChange { goes_on, jumps };

/// A value against time, without the steps that only lead up to a well's earliest time. One that
/// jumps is drawn upright at the change, to its first value after it.
CurvePoints time_curve(const History& history, const StepValue& value, AtChange at_change);

/// Few enough for a chart. Of each stretch it keeps the ends and the extremes, so no peak is lost.
CurvePoints thinned(const CurvePoints& points);

}  // namespace anisotet
