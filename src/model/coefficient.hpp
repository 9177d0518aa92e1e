#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "anisotet/error.hpp"
#include "core/sym3.hpp"
#include "core/vec3.hpp"

namespace anisotet {

/// Where and when a coefficient is wanted.
struct Points {
  std::span<const Vec3> places;
  double time = 0;
  std::span<const double> u{};  ///< Without it, a coefficient takes its own level.
  /// A difference quotient steps up by so much, or down where that would pass the highest u.
  double nudge = 0, highest = kInfinity;
};

/// A call of a table in a formula.
struct TableUse {
  std::string name;
  double first = 0, last = 0;  ///< The arguments of its first and its last row.
  std::function<double(const Vec3& place, double time, double u)> argument;
};

/// A part of a formula that may rise or fall far more narrowly than any quadrature would see.
struct SharpPart {
  std::function<double(const Vec3& place, double time)> value;
  /// The least and the most that it may be in a box at a time.
  std::function<std::array<double, 2>(const Bounds3& box, double time)> range;
  std::function<double(const Vec3& place, double time)> whole;  ///< The formula itself.
  std::string origin;                                           ///< Of that, for messages.
};

/// What is known of a coefficient without evaluating it.
struct Variation {
  bool in_space = false, in_time = false;
  bool may_jump = false;   ///< From one place to the next.
  bool is_opaque = false;  ///< It is a user's function, whose jumps only samples can show.

  std::vector<std::shared_ptr<const SharpPart>> sharp_parts{};

  bool in_u = false;
  bool jumps_in_u = false;
  std::vector<std::shared_ptr<const TableUse>> tables{};
  /// The least and the most that it may be between two values of u. Only a formula knows that.
  std::function<std::array<double, 2>(const Vec3& place, double time, double low, double high)>
      range_in_u{};
  /// It varies in space only across faces that the mesh keeps. That does not count as `may_jump`.
  bool is_cellwise = false;

  bool varies_in_elements() const { return in_space && !is_cellwise; }

  Variation operator|(const Variation& other) const {
    const auto joined = [](auto all, const auto& more) {
      for (const auto& item : more) {
        if (std::ranges::count(all, item) == 0) all.push_back(item);
      }
      return all;
    };
    return {
        in_space || other.in_space,
        in_time || other.in_time,
        may_jump || other.may_jump,
        is_opaque || other.is_opaque,
        joined(sharp_parts, other.sharp_parts),
        in_u || other.in_u,
        jumps_in_u || other.jumps_in_u,
        joined(tables, other.tables),
        {},
        (is_cellwise || other.is_cellwise) && !varies_in_elements() && !other.varies_in_elements()};
  }
};

/// Throws the error again, and says at which u it has happened.
[[noreturn]] void fail_at_u(const InputError& error, double u);

/// A number or tensor that may vary in space, in time and with u. Its functions are called from
/// many threads, and throw InputError where a value is not allowed. A call may be costly whatever
/// its size, so whatever visits a whole mesh asks for batches.
template <class T>
class Coefficient {
 public:
  /// At least one of the two, and only the second if it varies with u.
  struct Functions {
    std::function<T(const Vec3& place, double time)> single;
    std::function<void(const Points&, std::span<T> values)> batch;
  };

  Coefficient(T value = {}) : constant(value) {}
  Coefficient(Functions functions, Variation variation, double time = 0)
      : varies(std::move(variation)),
        functions_(std::make_shared<const Functions>(std::move(functions))),
        time_(time),
        is_constant_(false) {}
  /// A smooth function of the place.
  template <std::invocable<const Vec3&> Function>
  Coefficient(Function function)
      : Coefficient(
            {[function = std::move(function)](const Vec3& p, double) { return function(p); }, {}},
            {.in_space = true}) {}

  /// Whether it is `constant` everywhere, at least at its time.
  bool is_constant() const { return is_constant_; }
  bool is_constant_in_elements() const {
    return is_constant_ || (varies.is_cellwise && !varies.in_u);
  }
  /// Whether it is one constant at all times.
  bool is_fixed() const { return !functions_; }
  bool is_zero() const { return is_fixed() && constant == T{}; }

  /// The time at which the calls that are given none evaluate it.
  double time() const { return time_; }
  void set_time(double time) {
    time_ = time;
    if (is_fixed() || varies.in_space || varies.in_u) return;
    constant = (*this)({}, time);
    is_constant_ = true;
  }

  /// The u at which the calls that are given none evaluate it.
  double level = 0;

  /// Its derivative by u. That is a difference quotient unless it has been given one.
  Coefficient slope() const {
    if (!varies.in_u || slope_) return slope_ ? *slope_ : Coefficient();
    const auto quotient = [own = *this](Points points, std::span<T> slopes) {
      const std::vector<T> here = own(points);
      std::vector<double> near(points.u.begin(), points.u.end());
      for (double& u : near) u += u + points.nudge > points.highest ? -points.nudge : points.nudge;
      const std::span<const double> u = std::exchange(points.u, near);
      const std::vector<T> there = own(points);
      for (std::size_t i = 0; i < slopes.size(); ++i)
        slopes[i] = near[i] == u[i] ? T{} : (1 / (near[i] - u[i])) * (there[i] - here[i]);
    };
    return {{{}, quotient}, varies, time_};
  }
  Coefficient with_slope(Coefficient slope) && {
    if (varies.in_u) slope_ = std::make_shared<const Coefficient>(std::move(slope));
    return std::move(*this);
  }

  T operator()(const Vec3& p) const { return is_constant_ ? constant : (*this)(p, time_); }
  T operator()(const Vec3& p, double time) const {
    if (is_fixed()) return constant;
    if (functions_->single) return functions_->single(p, time);
    T value{};
    functions_->batch({{&p, 1}, time, {&level, 1}}, {&value, 1});
    return value;
  }

  std::vector<T> operator()(const Points& points) const {
    constexpr std::size_t kWorthABatch = 8;
    std::vector<T> values(points.places.size(), constant);
    if (is_fixed() || values.empty()) return values;
    if (varies.in_u && points.u.empty())
      return (*this)({points.places, points.time, std::vector(values.size(), level)});
    if (functions_->batch && (!functions_->single || values.size() >= kWorthABatch)) {
      functions_->batch(points, values);
    } else {
      for (std::size_t i = 0; i < values.size(); ++i)
        values[i] = functions_->single(points.places[i], points.time);
    }
    return values;
  }
  std::vector<T> at_all(std::span<const Vec3> places, std::span<const double> u = {}) const {
    return is_constant_ ? std::vector<T>(places.size(), constant)
                        : (*this)(Points{places, time_, u});
  }

  T constant{};
  Variation varies{};

 private:
  std::shared_ptr<const Functions> functions_;
  std::shared_ptr<const Coefficient> slope_;
  double time_ = 0;
  bool is_constant_ = true;
};

/// The same values, for `combined` to use where `make` itself depends on the place.
template <class T>
Coefficient<T> varying_in_space(const Coefficient<T>& given) {
  return {{[given](const Vec3& p, double time) { return given(p, time); },
           [given](const Points& points, std::span<T> values) {
             std::ranges::copy(given(points), values.begin());
           }},
          given.varies | Variation{.in_space = true},
          given.time()};
}

/// The same at its level, whatever u is.
template <class T>
Coefficient<T> at_its_level(const Coefficient<T>& given) {
  if (!given.varies.in_u) return given;
  if (!given.varies.in_space && !given.varies.in_time) return given(Vec3{});
  Variation varies = given.varies;
  varies.in_u = varies.jumps_in_u = false;
  return {{[given](const Vec3& p, double time) { return given(p, time); },
           [given](const Points& points, std::span<T> values) {
             std::ranges::copy(given({points.places, points.time}), values.begin());
           }},
          varies,
          given.time()};
}

/// The coefficient whose value is make(place, the parts' values...). The place only serves
/// messages: it varies as the parts do.
template <class Make, class... Parts>
auto combined(Make make, const Coefficient<Parts>&... parts) {
  using T = std::invoke_result_t<Make, Vec3, Parts...>;
  if ((parts.is_fixed() && ...)) return Coefficient<T>(make(Vec3{}, parts.constant...));
  const auto single = [=](const Vec3& p, double time) { return make(p, parts(p, time)...); };
  const Variation varies = (parts.varies | ...);
  const auto batch = [=, has_u = varies.in_u](const Points& points, std::span<T> values) {
    const auto make_all = [&](const std::vector<Parts>&... of) {
      std::size_t i = 0;
      try {
        for (; i < values.size(); ++i) values[i] = make(points.places[i], of[i]...);
      } catch (const InputError& error) {
        if (has_u) fail_at_u(error, points.u[i]);
        throw;
      }
    };
    make_all(parts(points)...);
  };
  typename Coefficient<T>::Functions functions{{}, batch};
  if (!varies.is_opaque && !varies.in_u) functions.single = single;
  Coefficient<T> made(std::move(functions), varies, std::max({parts.time()...}));
  ((made.level = parts.varies.in_u ? parts.level : made.level), ...);
  return made;
}

/// As `combined`, for a `make` that is linear in its values, and so makes the slope from theirs.
template <class Make, class... Parts>
auto linear_in(Make make, const Coefficient<Parts>&... parts) {
  return combined(make, parts...).with_slope(combined(make, parts.slope()...));
}

inline Coefficient<double> times(double factor, const Coefficient<double>& given) {
  return factor == 1 ? given
                     : linear_in([factor](const Vec3&, double own) { return factor * own; }, given);
}

/// As `combined`, for a `check` that returns the value that it is given, or throws.
template <class Check, class T>
Coefficient<T> checked_by(Check check, const Coefficient<T>& given) {
  return combined(check, given).with_slope(given.slope());
}

}  // namespace anisotet
