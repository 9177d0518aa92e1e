#include "casefile/borders.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

namespace anisotet {
namespace {

/// Reads the formula once, with a stack of the parentheses that are open.
class BorderFinder {
 public:
  BorderFinder(const std::string& formula, bool with_steps)
      : text_(formula), with_steps_(with_steps) {
    for (std::size_t at = 0; at < text_.size(); ++at) see(at);
    end_term(text_.size());
  }

  std::vector<std::string> found;

 private:
  struct Level {
    std::string function;
    std::size_t argument_begin = 0, term_begin = 0;
    std::string compared{};  ///< The left side of a comparison that has begun.
    std::vector<std::string> arguments{};
  };

  void see(std::size_t at) {
    const char c = text_[at];
    if (c == '(') {
      std::size_t name = at;
      while (name > 0 && std::isalnum(static_cast<unsigned char>(text_[name - 1])) != 0) --name;
      levels_.push_back({text_.substr(name, at - name), at + 1, at + 1});
    } else if (c == '<' || c == '>') {
      Level& level = levels_.back();
      level.compared = text_.substr(level.term_begin, at - level.term_begin);
      level.term_begin = at + (text_[at + 1] == '=' ? 2 : 1);
    } else if (std::string_view("&|?:,)").find(c) != std::string_view::npos) {
      end_term(at);
      if (c == ',' || c == ')') end_argument(at);
      if (c == ')') close_level();
    }
  }

  void end_term(std::size_t at) {
    Level& level = levels_.back();
    if (!level.compared.empty())
      add(level.compared, text_.substr(level.term_begin, at - level.term_begin));
    level.compared.clear();
    level.term_begin = at + 1;
  }

  void end_argument(std::size_t at) {
    Level& level = levels_.back();
    level.arguments.push_back(text_.substr(level.argument_begin, at - level.argument_begin));
    level.argument_begin = at + 1;
  }

  void close_level() {
    const Level level = std::move(levels_.back());
    levels_.pop_back();
    if (level.function == "abs") add(level.arguments[0], "0");
    if (with_steps_ && level.function == "sign") add(level.arguments[0], "0");
    if (with_steps_ &&
        (level.function == "floor" || level.function == "ceil" || level.function == "mod")) {
      add(fmt::format("sin(pi*({})/({}))", level.arguments[0],
                      level.function == "mod" ? level.arguments.back() : "1"),
          "0");
    }
    if (level.function != "min" && level.function != "max") return;
    for (std::size_t i = 0; i < level.arguments.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) add(level.arguments[i], level.arguments[j]);
    }
  }

  void add(const std::string& left, const std::string& right) {
    std::string difference = fmt::format("({})-({})", left, right);
    if (std::ranges::count(found, difference) == 0) found.push_back(std::move(difference));
  }

  const std::string& text_;
  bool with_steps_;
  std::vector<Level> levels_{Level{}};
};

}  // namespace

std::vector<std::string> border_formulas(const std::string& formula) {
  std::vector<std::string> borders = BorderFinder(formula, false).found;
  if (formula.find_first_of("<>") == std::string::npos)
    borders.push_back(fmt::format("({}) ? -1 : 1", formula));
  return borders;
}

std::vector<std::string> break_formulas(const std::string& formula) {
  return BorderFinder(formula, true).found;
}

}  // namespace anisotet
