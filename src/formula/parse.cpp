#include "formula/parse.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <numbers>
#include <optional>

#include "formula/tokens.hpp"

namespace anisotet {
namespace {

constexpr auto kFunctions = std::to_array<std::pair<std::string_view, Op>>(
    {{"not", Op::negation}, {"sin", Op::sin},     {"cos", Op::cos},     {"tan", Op::tan},
     {"asin", Op::asin},    {"acos", Op::acos},   {"atan", Op::atan},   {"atan2", Op::atan2},
     {"sinh", Op::sinh},    {"cosh", Op::cosh},   {"tanh", Op::tanh},   {"asinh", Op::asinh},
     {"acosh", Op::acosh},  {"atanh", Op::atanh}, {"exp", Op::exp},     {"log", Op::log},
     {"ln", Op::log},       {"log2", Op::log2},   {"log10", Op::log10}, {"sqrt", Op::sqrt},
     {"pow", Op::power},    {"hypot", Op::hypot}, {"abs", Op::abs},     {"sign", Op::sign},
     {"floor", Op::floor},  {"ceil", Op::ceil},   {"mod", Op::mod},     {"min", Op::min},
     {"max", Op::max},      {"erf", Op::erf},     {"erfc", Op::erfc}});

/// From the loosest to the tightest. No operator reaches past the first three.
enum class Binding { group, call, question, choice, either, both, comparison, sum, product, power };

struct Operator {
  std::string_view token;
  Op op;
  Binding binding;
};

constexpr auto kOperators = std::to_array<Operator>({{"+", Op::add, Binding::sum},
                                                     {"-", Op::subtract, Binding::sum},
                                                     {"*", Op::multiply, Binding::product},
                                                     {"/", Op::divide, Binding::product},
                                                     {"^", Op::power, Binding::power},
                                                     {"**", Op::power, Binding::power},
                                                     {"<", Op::less, Binding::comparison},
                                                     {">", Op::less, Binding::comparison},
                                                     {"<=", Op::at_most, Binding::comparison},
                                                     {">=", Op::at_most, Binding::comparison},
                                                     {"==", Op::equal, Binding::comparison},
                                                     {"!=", Op::unequal, Binding::comparison},
                                                     {"and", Op::both, Binding::both},
                                                     {"&&", Op::both, Binding::both},
                                                     {"or", Op::either, Binding::either},
                                                     {"||", Op::either, Binding::either}});

/// Dijkstra's shunting yard. It does not recurse, so no depth of parentheses can harm it.
class Parser {
 public:
  Parser(std::string_view text, const NameLookup& lookup, const Lookups& tables)
      : text_(text), rest_(text), lookup_(lookup), tables_(tables), built_(tables) {}

  Formula parse() {
    do {
      read_operand();
    } while (read_operator());
    reduce_from(Binding::choice);
    if (!waiting_.empty()) fail_unclosed();
    return built_.take(operands_.back());
  }

 private:
  struct Waiting : Operator {
    std::size_t first_operand = 0;  ///< Of a call.
  };

  [[noreturn]] void refuse(std::string_view why) const {
    throw SyntaxError(fmt::format("\"{}\" {}", text_, why));
  }
  [[noreturn]] void fail(std::string_view why) const {
    throw SyntaxError(
        fmt::format("cannot read \"{}\": {}; write it like \"2*x^2 + sin(pi*y)\"", text_, why));
  }
  [[noreturn]] void fail_at(std::string_view token) const {
    if (token == "=") refuse("has a single =; compare with ==");
    fail(token.empty() ? "it ends too soon" : fmt::format("unexpected \"{}\"", token));
  }
  [[noreturn]] void fail_unclosed() const {
    fail(is_in(Binding::question) ? "a ? has no :" : "a parenthesis is not closed");
  }
  bool is_in(Binding binding) const {
    return !waiting_.empty() && waiting_.back().binding == binding;
  }

  std::optional<double> table_number(std::string_view name) const {
    if (!tables_) return {};
    const auto found = std::ranges::find(*tables_, name, &Lookup::name);
    return found == tables_->end() ? std::nullopt : std::optional(double(found - tables_->begin()));
  }

  /// With the signs, parentheses and calls that open before it.
  void read_operand() {
    for (;;) {
      const std::string_view token = next_token(rest_);
      const auto* function =
          std::ranges::find(kFunctions, token, &decltype(kFunctions)::value_type::first);
      if (token == "-") {
        waiting_.push_back({{token, Op::negate, Binding::product}});
      } else if (token == "(") {
        waiting_.push_back({{token, {}, Binding::group}});
      } else if (function != kFunctions.end() || table_number(token)) {
        if (next_token(rest_) != "(") fail(fmt::format("{} needs parentheses", token));
        const Op op = function != kFunctions.end() ? function->second : Op::table;
        waiting_.push_back({{token, op, Binding::call}, operands_.size()});
      } else if (token != "+") {
        return operands_.push_back(is_number_token(token) ? number(token) : named(token));
      }
    }
  }

  int number(std::string_view token) {
    long double value = 0;  // So that 1e-400 is zero, and no error.
    double rounded = 0;
    const char* end = token.data() + token.size();
    const auto [read_to, error] = std::from_chars(token.data(), end, rounded);
    if (read_to != end) fail_at(token);
    if (error != std::errc{} &&
        (std::from_chars(token.data(), end, value).ec != std::errc{} || value > 1))
      fail(fmt::format("{} is out of range", token));
    return built_.number(rounded);
  }

  int named(std::string_view token) {
    if (!is_name_token(token) || token == "and" || token == "or") fail_at(token);
    if (token == "pi") return built_.number(std::numbers::pi);
    if (token == "x" || token == "y" || token == "z")
      return built_.insert(Formula(Variable(token[0] - 'x')));
    const auto [known, is_new] = names_.try_emplace(token);
    if (is_new) known->second = built_.insert(lookup_(std::string(token)));
    return known->second;
  }

  /// With the parentheses that close before it. False at the end of the text.
  bool read_operator() {
    std::string_view token = next_token(rest_);
    for (; token == ")"; token = next_token(rest_)) close_parenthesis();
    if (token.empty()) return false;
    if (token == "?") {
      reduce_from(Binding::either);
      waiting_.push_back({{token, Op::choose, Binding::question}});
    } else if (token == ":") {
      reduce_from(Binding::choice);
      if (!is_in(Binding::question)) fail_at(token);
      waiting_.back().binding = Binding::choice;
    } else if (token == ",") {
      reduce_from(Binding::choice);
      if (!is_in(Binding::call)) refuse("has a stray comma; write decimals like 0.5");
    } else {
      const auto* found = std::ranges::find(kOperators, token, &Operator::token);
      if (found == kOperators.end()) fail_at(token);
      reduce_from(Binding(int(found->binding) + 1));
      if (found->binding == Binding::comparison && is_in(Binding::comparison))
        refuse("chains comparisons; write a < x < b as a < x and x < b");
      if (found->binding != Binding::power) reduce_from(found->binding);
      waiting_.push_back({*found});
    }
    return true;
  }

  void close_parenthesis() {
    reduce_from(Binding::choice);
    if (waiting_.empty()) fail_at(")");
    if (is_in(Binding::question)) fail_unclosed();
    const Waiting open = waiting_.back();
    waiting_.pop_back();
    if (open.binding == Binding::group) return;
    const auto table = table_number(open.token);
    if (table) operands_.push_back(built_.number(*table));
    const auto given = int(operands_.size() - open.first_operand), wanted = operand_count(open.op);
    if (open.op != Op::min && open.op != Op::max && given != wanted)
      fail(fmt::format("{} takes {}", open.token,
                       wanted == 1 || table ? "one argument" : "two arguments"));
    for (int left = given - wanted; left >= 0; --left) apply(open);
  }

  /// Applies the waiting operators that bind at least so tightly.
  void reduce_from(Binding binding) {
    for (; !waiting_.empty() && waiting_.back().binding >= binding; waiting_.pop_back())
      apply(waiting_.back());
  }

  void apply(const Operator& given) {
    std::array<int, 3> of{};
    for (int k = operand_count(given.op); k-- > 0; operands_.pop_back()) of[k] = operands_.back();
    if (given.token.starts_with('>')) std::swap(of[0], of[1]);
    operands_.push_back(built_.add(given.op, of[0], of[1], of[2]));
  }

  std::string_view text_, rest_;
  const NameLookup& lookup_;
  Lookups tables_;
  FormulaBuilder built_;
  std::vector<int> operands_;
  std::vector<Waiting> waiting_;
  std::map<std::string_view, int> names_;
};

}  // namespace

const std::vector<std::string_view>& formula_words() {
  static const auto words = [] {
    std::vector<std::string_view> all{"x", "y", "z", "pi", "and", "or"};
    for (const auto& [name, op] : kFunctions) all.push_back(name);
    return all;
  }();
  return words;
}

Formula parse_formula(std::string_view text, const NameLookup& lookup, const Lookups& tables) {
  return Parser(text, lookup, tables).parse();
}

}  // namespace anisotet
