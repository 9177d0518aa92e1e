#include "casefile/scope.hpp"

#include <numbers>

#include "anisotet/error.hpp"
#include "casefile/formula.hpp"
#include "casefile/functions.hpp"
#include "casefile/table_keys.hpp"
#include "core/format.hpp"
#include "core/memory.hpp"
#include "discrete/solve.hpp"
#include "formula/borders.hpp"

namespace anisotet {

void require_three(const Entry& entry, std::string_view what) {
  if (!entry.is(Entry::Kind::list) || entry.children.size() != 3) entry.fail_expecting(what);
}

Scope::Scope(const Entry& constants, bool in_time, const std::filesystem::path& folder,
             const Entry& tables)
    : time_(in_time ? std::make_shared<TimeUse>() : nullptr),
      fields_(std::make_shared<FieldReader>(folder)) {
  if (constants && !constants.is(Entry::Kind::table)) {
    constants.fail_expecting("a [constants] table with lines like k = 100");
  }
  for (const Entry& constant : constants.children) {
    if (std::ranges::count(formula_words(), constant.name) > 0 ||
        (in_time && constant.name == "t")) {
      constant.fail("this name already has a meaning in expressions; choose another");
    }
    names_.push_back(constant.name);
  }
  for (const Entry& table : tables.children) {
    if (std::ranges::count(formula_words(), table.name) > 0 || constants[table.name] ||
        table.name == "t" || table.name == "u")
      table.fail("this name already has a meaning in expressions; choose another");
  }
  tables_ = read_tables(tables, folder, files_read, warnings);
  std::vector<std::string> waiting;
  for (const Entry& constant : constants.children) define(constant, constants, waiting);
}

void Scope::define(const Entry& constant, const Entry& all, std::vector<std::string>& waiting) {
  constexpr std::size_t kDeepest = 100;
  if (formulas_.contains(constant.name)) return;
  if (std::ranges::count(waiting, constant.name) > 0 || waiting.size() > kDeepest) {
    constant.fail(fmt::format("it is defined by itself, through {}; give one of them a value",
                              listing({waiting.begin(), waiting.end()})));
  }
  if (!constant.is(Entry::Kind::text)) {
    formulas_[constant.name] = Formula(number(constant));
    return;
  }
  waiting.push_back(constant.name);
  const Formula formula = read_formula(
      constant,
      [&](const std::string& name) {
        if (all[name]) define(all[name], all, waiting);
        return lookup(name, constant);
      },
      tables_);
  waiting.pop_back();
  formulas_[constant.name] =
      formula.variables() == 0 ? Formula(as_coefficient(formula, constant).constant) : formula;
}

Formula Scope::formula_of(const Entry& entry) const {
  return read_formula(
      entry, [&](const std::string& name) { return lookup(name, entry); }, tables_);
}

Formula Scope::lookup(const std::string& name, const Entry& user) const {
  if (const auto found = formulas_.find(name); found != formulas_.end()) return found->second;
  if (name == "e") return Formula(std::numbers::e);
  if (name == "u") return Formula(Variable::u);
  if (name == "t" && time_) return Formula(Variable::t);
  if (name == "t") {
    user.fail(fmt::format(
        "unknown name \"t\" in \"{}\"; add a [time] table, or define it under [constants]",
        user.string));
  }
  Words known(names_.begin(), names_.end());
  for (const Lookup& table : *tables_) known.emplace_back(table.name);
  known.insert(known.end(), formula_words().begin(), formula_words().end());
  user.fail(fmt::format("unknown name \"{}\" in \"{}\"; {}(define your own under [constants])",
                        name, user.string, suggestion(name, known)));
}

Scope Scope::of_equation(std::optional<int> region) const {
  Scope copy = *this;
  copy.use_ = Use::equation;
  if (region) copy.region_ = region;
  return copy;
}

Scope Scope::of_law() const {
  Scope copy = of_equation();
  copy.allows_u_ = true;
  return copy;
}

void Scope::require_u(const Entry& entry) const {
  if (allows_u_) return;
  entry.fail(
      "this cannot depend on u, which may stand in a diffusion, a storage, a source, a reaction, "
      "an inflow, a Robin coefficient, an emissivity and a contact's conductance");
}

Scope Scope::of_comparison() const {
  Scope copy = *this;
  copy.use_ = Use::comparison;
  return copy;
}

void Scope::require_time(const Entry& entry) const {
  if (!time_) entry.fail("this changes with t, and the case is steady; add a [time] table");
  if (use_ != Use::constant) return;
  entry.fail(
      "this cannot change with t; put the t into a coefficient or a boundary's value, or give a "
      "well a schedule");
}

template <class T>
std::optional<Coefficient<T>> Scope::field_or_function(const Entry& entry) const {
  if (use_ == Use::constant) return {};
  if (const Function* function = entry.get<Function>()) {
    if (function->values_with_u) require_u(entry);
    if (function->varies_in_time) require_time(entry);
    if (function->varies_in_time && use_ == Use::equation) time_->function = entry.origin();
    return function_coefficient<T>(*function, entry, time_ ? time_->end : 0);
  }
  if (!is_field(entry)) return {};
  if (entry.is(Entry::Kind::table)) entry.allow({"field", "file", "scale"});
  return fields_->read<T>(entry, positive_if_given(entry["scale"]).value_or(1), region_);
}

template std::optional<Coefficient<Vec3>> Scope::field_or_function(const Entry&) const;
template std::optional<Coefficient<Sym3>> Scope::field_or_function(const Entry&) const;

Coefficient<double> Scope::coefficient(const Entry& entry) const {
  if (auto given = field_or_function<double>(entry)) return *given;
  if (entry.is(Entry::Kind::text)) {
    Formula formula = formula_of(entry);
    if (formula.has(Variable::u)) require_u(entry);
    if (!formula.has(Variable::t)) return as_coefficient(std::move(formula), entry);
    require_time(entry);
    const auto is_this = [&](const auto& used) { return used.second.key == entry.key; };
    if (use_ == Use::equation && std::ranges::none_of(time_->formulas, is_this)) {
      for (Formula& part : parts_without_u(formula)) {
        if (part.has(Variable::t)) time_->formulas.emplace_back(std::move(part), entry);
      }
    }
    return as_coefficient(std::move(formula), entry, {}, time_->end);
  }
  if (!entry.is(Entry::Kind::number)) entry.fail_expecting("a number, or an expression in quotes");
  if (!std::isfinite(entry.number)) entry.fail_expecting("a finite number");
  return {entry.number};
}

std::vector<Coefficient<double>> Scope::borders(const Entry& entry) const {
  if (!entry.is(Entry::Kind::text)) return {};
  std::vector<Coefficient<double>> all;
  for (Formula& border : border_formulas(formula_of(entry))) {
    if ((border.variables() & kSpace) != 0 && !border.has(Variable::t))
      all.push_back(as_coefficient(std::move(border), entry, 1));
  }
  return all;
}

Coefficient<double> Scope::non_negative(const Entry& entry) const {
  Coefficient<double> given = coefficient(entry);
  if (given.is_constant() && given.constant < 0) entry.fail_expecting("zero or more");
  const auto checked = [origin = entry.origin()](const Vec3& p, double value) {
    if (value >= 0) return value;
    throw InputError(
        fmt::format("{}: it is {} at {}; give zero or more", origin, value, describe(p)));
  };
  return checked_by(checked, given);
}

double Scope::number(const Entry& entry) const {
  const Coefficient<double> value = coefficient(entry);
  if (!value.is_constant()) entry.fail_expecting("a value that does not depend on x, y or z");
  return value.constant;
}

double Scope::positive(const Entry& entry) const {
  const double value = number(entry);
  if (value <= 0) entry.fail(fmt::format("it is {}; give a value above zero", value));
  return value;
}

std::optional<double> Scope::positive_if_given(const Entry& entry) const {
  return entry ? std::optional(positive(entry)) : std::nullopt;
}

long Scope::count(const Entry& entry, long least, long most) const {
  const double value = number(entry);
  if (value != std::floor(value) || value < double(least) || value > double(most)) {
    entry.fail(fmt::format("it is {}; give a whole number from {} to {}", value, least, most));
  }
  return static_cast<long>(value);
}

std::size_t Scope::elements(const Entry& entry) const {
  const double wanted = std::round(number(entry));
  if (wanted < 1) entry.fail_expecting("a count of at least 1");
  entry.blame([&] { require_memory_for(wanted, solve_bytes_per_element(1)); });
  return static_cast<std::size_t>(wanted);
}

Vec3 Scope::point(const Entry& entry) const {
  require_three(entry, "three coordinates, as in [0, 0.5, 1]");
  return {number(entry.children[0]), number(entry.children[1]), number(entry.children[2])};
}

std::vector<Vec3> Scope::points(const Entry& entry) const {
  if (entry.children.empty() || !entry.children[0].is(Entry::Kind::list)) return {point(entry)};
  std::vector<Vec3> all;
  all.reserve(entry.children.size());
  for (const Entry& child : entry.children) all.push_back(point(child));
  return all;
}

Bounds3 Scope::box(const Entry& table, bool may_be_flat) const {
  table.require("min", "[0, 0, 0]");
  table.require("max", "[1, 1, 1]");
  return box(table, Bounds3{}, may_be_flat);
}

Bounds3 Scope::box(const Entry& table, const Bounds3& usual, bool may_be_flat) const {
  const Bounds3 extent{table["min"] ? point(table["min"]) : usual.min,
                       table["max"] ? point(table["max"]) : usual.max};
  const Vec3 size = extent.size();
  const int flat = (size.x == 0) + (size.y == 0) + (size.z == 0);
  if (std::min({size.x, size.y, size.z}) < 0 || flat > (may_be_flat ? 1 : 0)) {
    table.fail(fmt::format("the box from {} to {} is empty; max must exceed min in x, y and z",
                           describe(extent.min), describe(extent.max)));
  }
  return extent;
}

}  // namespace anisotet
