#pragma once

#include <map>
#include <optional>
#include <string>

#include "casefile/entry.hpp"
#include "casefile/fields.hpp"
#include "formula/formula.hpp"
#include "model/coefficient.hpp"

namespace anisotet {

/// Where a case's coefficients have used t.
struct TimeUse {
  double end = 0;  ///< Until they are posed at another time, they are evaluated at this one.
  std::optional<double> start;  ///< The date of t = 0, in seconds since 1970.
  double unit = 1;              ///< Of time, in seconds.
  std::vector<std::pair<Formula, Entry>> formulas;
  std::optional<std::string>
      function;  ///< The origin of a caller's function of t, if there is one.
};

/// Reads numbers and expressions, with the constants of one case.
class Scope {
 public:
  /// The constants may use each other in any order, the tables, and x, y, z, t and u.
  explicit Scope(const Entry& constants, bool in_time = false,
                 const std::filesystem::path& folder = {}, const Entry& tables = {});

  /// One for the equation's coefficients. They may be fields and functions too, and use t if the
  /// case is in time. In a region, only that part of the starting mesh's fields counts.
  Scope of_equation(std::optional<int> region = {}) const;
  /// The same for the terms of a law, which may use u too.
  Scope of_law() const;
  /// The same for what the steps need not follow, such as the exact solution.
  Scope of_comparison() const;

  /// What has been read of the tables' files.
  std::vector<std::string> files_read, warnings;

  /// Null unless the case is in time. All scopes of a case share these two.
  TimeUse* time_use() const { return time_.get(); }
  FieldReader& fields() const { return *fields_; }

  /// A number, or something that may vary in space.
  Coefficient<double> coefficient(const Entry& entry) const;

  /// Nothing unless the entry is a field or a function. T is double, Vec3 or Sym3.
  template <class T>
  std::optional<Coefficient<T>> field_or_function(const Entry& entry) const;

  /// The functions whose zeros hold the border of where an expression is true.
  std::vector<Coefficient<double>> borders(const Entry& entry) const;
  /// Of an entry that is text.
  Formula formula_of(const Entry& entry) const;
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
  void require_time(const Entry& entry) const;
  void require_u(const Entry& entry) const;
  Formula lookup(const std::string& name, const Entry& user) const;

  std::vector<std::string> names_;
  std::map<std::string, Formula> formulas_;
  std::shared_ptr<TimeUse> time_;
  std::shared_ptr<FieldReader> fields_;
  enum class Use { constant, equation, comparison };
  Use use_ = Use::constant;
  std::optional<int> region_;
  bool allows_u_ = false;
  Lookups tables_;
};

/// Fails unless the entry is a list of three; `what` says what they should be.
void require_three(const Entry& entry, std::string_view what);

}  // namespace anisotet
