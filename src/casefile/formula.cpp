#include "casefile/formula.hpp"

#include <muParser.h>
#include <tbb/enumerable_thread_specific.h>

#include <cctype>
#include <memory>
#include <numbers>

#include "anisotet/error.hpp"
#include "casefile/formula_functions.hpp"
#include "core/format.hpp"

namespace anisotet {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) {
  const auto byte = static_cast<unsigned char>(c);
  return std::isalpha(byte) != 0 || c == '_' || byte > 127;
}

/// Takes a number, a name or an operator off the front of a text.
std::string_view next_token(std::string_view& text) {
  std::size_t end = 1;
  const auto at = [&](std::size_t i) { return i < text.size() ? text[i] : '\0'; };
  if (is_digit(text[0]) || text[0] == '.') {
    while (is_digit(at(end)) || at(end) == '.') ++end;
    const std::size_t digits = end + (at(end + 1) == '-' || at(end + 1) == '+' ? 2 : 1);
    if ((at(end) == 'e' || at(end) == 'E') && is_digit(at(digits))) {
      for (end = digits; is_digit(at(end));) ++end;
    }
  } else if (is_letter(text[0])) {
    while (is_letter(at(end)) || is_digit(at(end))) ++end;
  } else {
    for (const std::string_view pair : {"**", "<=", ">=", "==", "!=", "&&", "||"}) {
      if (text.starts_with(pair)) end = 2;
    }
  }
  const std::string_view token = text.substr(0, end);
  text.remove_prefix(end);
  return token;
}

bool is_among(std::string_view token, const Words& words) {
  return std::ranges::find(words, token) != words.end();
}

/// Refuses what muparser would take, with a meaning that the user did not intend.
class TrapDetector {
 public:
  explicit TrapDetector(const Entry& entry) : entry_(entry) {}

  void see(std::string_view token) {
    if (token == "=") refuse("has a single =; compare with ==");
    if (token == "," && compared_.size() == 1) refuse("has a stray comma; write decimals like 0.5");
    if (token == "(") compared_.push_back(false);
    if (token == ")" && compared_.size() > 1) compared_.pop_back();
    if (is_among(token, {"&&", "||", "?", ":", ","})) compared_.back() = false;
    if (!is_among(token, {"<", ">", "<=", ">=", "==", "!="})) return;
    if (compared_.back()) refuse("chains comparisons; write a < x < b as a < x and x < b");
    compared_.back() = true;
  }

 private:
  void refuse(std::string_view why) const {
    entry_.fail(fmt::format("\"{}\" {}", entry_.string, why));
  }

  const Entry& entry_;
  std::vector<bool> compared_{false};  ///< For each open parenthesis.
};

/// A parser holds the addresses of its variables and a stack, so each thread needs its own.
class Evaluator {
 public:
  Evaluator(const std::string& formula, Clock clock) : clock_(std::move(clock)) {
    if (clock_) parser_.DefineVar("t", clock_.get());
    parser_.DefineVar("x", &place_.x);
    parser_.DefineVar("y", &place_.y);
    parser_.DefineVar("z", &place_.z);
    parser_.DefineConst("pi", std::numbers::pi);
    define_functions(parser_);
    // muparser folds these two through int, where 0.5 is false and 1e10 overflows.
    parser_.EnableOptimizer(formula.find_first_of("&|") == formula.npos);
    parser_.SetExpr(formula);
  }
  Evaluator(const Evaluator&) = delete;
  Evaluator& operator=(const Evaluator&) = delete;

  bool varies() const { return !parser_.GetUsedVar().empty(); }
  double operator()(const Vec3& p) {
    place_ = p;
    return parser_.Eval();
  }

 private:
  Clock clock_;
  Vec3 place_;
  mu::Parser parser_;
};

bool has_steps(std::string_view formula) {
  const Words stepping{"<",   ">",    "=",     "?",    "&",   "|",
                       "not", "sign", "floor", "ceil", "mod", "atan2"};
  return std::ranges::any_of(stepping,
                             [&](auto word) { return formula.find(word) != formula.npos; });
}

/// muparser's words, without its positions, which count in the translated formula.
std::string parser_complaint(const mu::ParserError& error) {
  std::string words = error.GetMsg();
  for (const std::string_view tail : {" found at", " at expression position", " at position"}) {
    words = words.substr(0, words.find(tail));
  }
  return words;
}

}  // namespace

const Words& formula_words() {
  static const Words words{"x",     "y",     "z",     "pi",    "and",  "or",    "not",   "sin",
                           "cos",   "tan",   "asin",  "acos",  "atan", "atan2", "sinh",  "cosh",
                           "tanh",  "asinh", "acosh", "atanh", "exp",  "log",   "ln",    "log2",
                           "log10", "sqrt",  "pow",   "hypot", "abs",  "sign",  "floor", "ceil",
                           "mod",   "min",   "max",   "erf",   "erfc"};
  return words;
}

std::string translate_formula(const Entry& entry, const ConstantLookup& constant) {
  std::string formula;
  TrapDetector traps(entry);
  for (std::string_view rest = entry.text(); !rest.empty();) {
    std::string_view token = next_token(rest);
    token = token == "**" ? "^" : token == "and" ? "&&" : token == "or" ? "||" : token;
    traps.see(token);
    const bool blank = std::isspace(static_cast<unsigned char>(token[0])) != 0;
    if (is_letter(token[0]) && !is_among(token, formula_words())) {
      formula += "(" + constant(std::string(token)) + ")";
    } else if (!blank) {
      formula += token;
    } else if (!formula.empty() && !rest.starts_with('(') && !formula.ends_with(' ')) {
      formula += ' ';  // muparser allows none between a function and its parenthesis.
    }
    if (formula.size() >= mu::MaxLenExpression) {
      entry.fail(
          fmt::format("with its constants written out, it has over {} characters; shorten it",
                      mu::MaxLenExpression));
    }
  }
  return formula;
}

bool mentions(std::string_view formula, std::string_view variable) {
  while (!formula.empty()) {
    if (next_token(formula) == variable) return true;
  }
  return false;
}

Coefficient<double> compile_formula(const std::string& formula, const Entry& entry,
                                    std::optional<double> fallback, const Clock& clock) {
  const auto not_finite = [origin = entry.origin(), text = entry.string](double value,
                                                                         const std::string& at) {
    return InputError(
        fmt::format("{}: \"{}\" gives {}{}; look for a division by zero, or a root or logarithm of "
                    "a negative number",
                    origin, text, std::isnan(value) ? "NaN" : "an infinite value", at));
  };
  try {
    Evaluator trial(formula, clock);
    const bool varies = trial.varies();
    const double value = trial({});
    if (!varies && !std::isfinite(value) && !fallback) throw not_finite(value, "");
    if (!varies) return {value};
  } catch (const mu::ParserError& error) {
    entry.fail(fmt::format("cannot read \"{}\": {}; write it like \"2*x^2 + sin(pi*y)\"",
                           entry.string, parser_complaint(error)));
  }
  const auto evaluators =
      std::make_shared<tbb::enumerable_thread_specific<Evaluator>>(formula, clock);
  return {0,
          [evaluators, not_finite, fallback, clock](const Vec3& p) {
            const double value = evaluators->local()(p);
            if (std::isfinite(value)) return value;
            if (fallback) return value < 0 ? -*fallback : *fallback;
            throw not_finite(
                value, " at " + describe(p) + (clock ? fmt::format(" and t = {:g}", *clock) : ""));
          },
          has_steps(formula)};
}

}  // namespace anisotet
