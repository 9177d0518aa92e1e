#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "core/sym3.hpp"
#include "core/vec3.hpp"

namespace anisotet {

/// Where and when a coefficient is wanted.
struct Points {
  std::span<const Vec3> places;
  double time = 0;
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

  Variation operator|(const Variation& other) const {
    Variation both{in_space || other.in_space, in_time || other.in_time, may_jump || other.may_jump,
                   is_opaque || other.is_opaque, sharp_parts};
    for (const auto& part : other.sharp_parts) {
      if (std::ranges::count(sharp_parts, part) == 0) both.sharp_parts.push_back(part);
    }
    return both;
  }
};

/// A number or tensor that may vary in space and time. Its functions are called from many threads,
/// and throw InputError where a value is not allowed. A call may be costly whatever its size, so
/// whatever visits a whole mesh asks for batches.
template <class T>
class Coefficient {
 public:
  /// At least one of the two.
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
  /// Whether it is that at all times.
  bool is_fixed() const { return !functions_; }
  bool is_zero() const { return is_fixed() && constant == T{}; }

  /// The time at which the calls that are given none evaluate it.
  double time() const { return time_; }
  void set_time(double time) {
    time_ = time;
    if (is_fixed() || varies.in_space) return;
    constant = (*this)({}, time);
    is_constant_ = true;
  }

  T operator()(const Vec3& p) const { return is_constant_ ? constant : (*this)(p, time_); }
  T operator()(const Vec3& p, double time) const {
    if (is_fixed()) return constant;
    if (functions_->single) return functions_->single(p, time);
    T value{};
    functions_->batch({{&p, 1}, time}, {&value, 1});
    return value;
  }

  std::vector<T> operator()(const Points& points) const {
    constexpr std::size_t kWorthABatch = 8;
    std::vector<T> values(points.places.size(), constant);
    if (is_fixed() || values.empty()) return values;
    if (functions_->batch && (!functions_->single || values.size() >= kWorthABatch)) {
      functions_->batch(points, values);
    } else {
      for (std::size_t i = 0; i < values.size(); ++i)
        values[i] = functions_->single(points.places[i], points.time);
    }
    return values;
  }
  std::vector<T> at_all(std::span<const Vec3> places) const {
    return is_constant_ ? std::vector<T>(places.size(), constant) : (*this)(Points{places, time_});
  }

  T constant{};
  Variation varies{};

 private:
  std::shared_ptr<const Functions> functions_;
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

/// The coefficient whose value is make(place, the parts' values...). The place only serves
/// messages: it varies as the parts do.
template <class Make, class... Parts>
auto combined(Make make, const Coefficient<Parts>&... parts) {
  using T = std::invoke_result_t<Make, Vec3, Parts...>;
  if ((parts.is_fixed() && ...)) return Coefficient<T>(make(Vec3{}, parts.constant...));
  const auto single = [=](const Vec3& p, double time) { return make(p, parts(p, time)...); };
  const auto batch = [=](const Points& points, std::span<T> values) {
    const auto make_all = [&](const std::vector<Parts>&... of) {
      for (std::size_t i = 0; i < values.size(); ++i) values[i] = make(points.places[i], of[i]...);
    };
    make_all(parts(points)...);
  };
  const Variation varies = (parts.varies | ...);
  typename Coefficient<T>::Functions functions{{}, batch};
  if (!varies.is_opaque) functions.single = single;
  return Coefficient<T>(std::move(functions), varies, std::max({parts.time()...}));
}

}  // namespace anisotet
