#pragma once

#include <map>
#include <optional>
#include <string>

#include "casefile/entry.hpp"
#include "formula/formula.hpp"
#include "transient/timeline.hpp"

namespace anisotet {

/// Where a case has used t.
struct TimeUse {
  enum class Effect { none, data, matrix };
  Clock clock = std::make_shared<double>();
  std::set<Effect> effects;
  std::vector<std::pair<Formula, Entry>> formulas;  ///< Those that have an effect.
};

/// Reads numbers and expressions, with the constants of one case.
class Scope {
 public:
  /// The constants may use each other in any order, and x, y and z.
  explicit Scope(const Entry& constants, bool in_time = false);

  /// One whose expressions may use t as well, if the case is in time.
  Scope timed(TimeUse::Effect effect) const;
  /// One in which t is zero for good.
  Scope at_start() const;
  /// Null unless the case is in time. All scopes of a case share it.
  const TimeUse* time_use() const { return time_.get(); }

  /// A number, or an expression that may vary in space.
  Coefficient<double> coefficient(const Entry& entry) const;
  /// The functions whose zeros hold the border of where an expression is true.
  std::vector<Coefficient<double>> borders(const Entry& entry) const;
  Coefficient<double> non_negative(const Entry& entry) const;
  /// A number, or an expression without x, y and z.
  double number(const Entry& entry) const;
  double positive(const Entry& entry) const;
  std::optional<double> positive_if_given(const Entry& entry) const;
  /// A whole number within limits.
  long count(const Entry& entry, long least, long most) const;
  /// A number of elements that a solve can hold in memory.
  std::size_t elements(const Entry& entry) const;
  Vec3 point(const Entry& entry) const;
  /// A list of points, or one.
  std::vector<Vec3> points(const Entry& entry) const;
  /// The `min` and `max` of a table. A flat box may have no thickness in one direction.
  Bounds3 box(const Entry& table, bool may_be_flat = false) const;
  /// The same, where either may be left out.
  Bounds3 box(const Entry& table, const Bounds3& usual, bool may_be_flat = false) const;

 private:
  void define(const Entry& constant, const Entry& all, std::vector<std::string>& waiting);
  void note_time(const Formula& formula, const Entry& entry) const;
  Formula lookup(const std::string& name, const Entry& user) const;
  Formula formula_of(const Entry& entry) const;

  std::vector<std::string> names_;
  std::map<std::string, Formula> formulas_;
  std::shared_ptr<TimeUse> time_;
  std::optional<TimeUse::Effect> effect_;  ///< Without it, t is refused.
};

/// Fails unless the entry is a list of three; `what` says what they should be.
void require_three(const Entry& entry, std::string_view what);

}  // namespace anisotet
