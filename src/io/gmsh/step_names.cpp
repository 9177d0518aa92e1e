#include "io/gmsh/step_names.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <map>

#include "io/text.hpp"

namespace anisotet {
namespace {

/// Instances of assemblies can multiply without end.
constexpr std::size_t kMostStepVisits = 100'000;

/// One numbered instance of ISO 10303-21, with its texts and references in their order.
struct StepInstance {
  std::string type;  ///< Empty for one of several types.
  std::vector<std::string> texts;
  std::vector<long> references;
};

void append_code_point(unsigned code, std::string& text) {
  const int further = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += char(further == 0 ? code : (0xFF80U >> further) | code >> 6 * further);
  for (int k = further; k-- > 0;) text += char(0x80U | (code >> 6 * k & 0x3FU));
}

/// Without the format's escapes for other characters than ASCII's.
std::string unescaped(std::string_view rest) {
  std::string text;
  const auto take_code = [&](std::size_t digits) {
    unsigned code = '?';
    std::from_chars(rest.data(), rest.data() + std::min(digits, rest.size()), code, 16);
    rest.remove_prefix(std::min(digits, rest.size()));
    append_code_point(
        code < ' ' || (code >= 0xD800 && code < 0xE000) || code > 0x10FFFF ? '?' : code, text);
  };
  const auto skips = [&](std::string_view start) {
    return rest.starts_with(start) && (rest.remove_prefix(start.size()), true);
  };
  while (!rest.empty()) {
    if (const std::size_t digits = skips("\\X2\\") ? 4 : skips("\\X4\\") ? 8 : 0; digits > 0) {
      while (!rest.empty() && !skips("\\X0\\")) take_code(digits);
    } else if (skips("\\X\\")) {
      take_code(2);
    } else if (rest.size() > 3 && skips("\\S\\")) {
      append_code_point(0x80U | static_cast<unsigned char>(rest[0]), text);
      rest.remove_prefix(1);
    } else {
      if (rest[0] != '\n' && rest[0] != '\r') text += rest[0];
      rest.remove_prefix(rest.starts_with("''") || rest.starts_with("\\\\") ? 2 : 1);
    }
  }
  return to_utf8(text);
}

class StepGraph {
 public:
  explicit StepGraph(std::string_view rest) {
    while (!rest.empty()) read_record(rest);
    for (const long number : order_) {
      for (const long other : records_[number].references) users_[other].push_back(number);
    }
  }

  std::vector<SolidNames> solids() {
    for (const long number : order_) {
      const auto is_parent = [&](long usage) { return reference(usage, 1) == number; };
      if (at(number).type.starts_with("PRODUCT_DEFINITION") &&
          !at(number).type.ends_with("SHAPE") &&
          at(reference(number, 0)).type.starts_with("PRODUCT_DEFINITION_FORMATION") &&
          std::ranges::none_of(users_of(number, "NEXT_ASSEMBLY_USAGE_OCCURRENCE"), is_parent))
        visit_part(number, 0);
    }
    return std::move(solids_);
  }

 private:
  /// Up to the next semicolon. Most of a file is points and curves, which are of no use here.
  void read_record(std::string_view& rest) {
    StepInstance record;
    long number = 0;
    bool has_begun = false;
    std::size_t k = 0;
    for (; k < rest.size() && rest[k] != ';'; ++k) {
      if (rest.substr(k).starts_with("/*")) {
        k = std::min(rest.find("*/", k + 2), rest.size()) + 1;
      } else if (rest[k] == '\'') {
        const std::size_t first = k + 1;
        do k = std::min(rest.find('\'', k + 1), rest.size());
        while (k + 1 < rest.size() && rest[k + 1] == '\'' && ++k > 0);
        record.texts.emplace_back(rest.substr(first, k - first));
      } else if (rest[k] == '#') {
        std::from_chars(rest.data() + k + 1, rest.data() + rest.size(),
                        has_begun ? record.references.emplace_back() : number);
      } else if (has_begun |= rest[k] == '(';
                 !has_begun &&
                 (std::isalpha(static_cast<unsigned char>(rest[k])) != 0 || rest[k] == '_')) {
        record.type += char(std::toupper(static_cast<unsigned char>(rest[k])));
      }
    }
    rest.remove_prefix(std::min(k + 1, rest.size()));
    const auto holds = [&](std::string_view word) {
      return record.type.find(word) != std::string::npos;
    };
    if (number == 0 ||
        std::ranges::none_of(
            std::array{"PRODUCT", "ASSEMBLY", "REPRESENTATION", "BREP", "SHELL", "FACE"}, holds))
      return;
    if (records_.emplace(number, std::move(record)).second) order_.push_back(number);
  }

  const StepInstance& at(long number) const {
    static const StepInstance none;
    const auto found = records_.find(number);
    return found == records_.end() ? none : found->second;
  }
  long reference(long number, std::size_t k) const {
    return k < at(number).references.size() ? at(number).references[k] : 0;
  }

  std::vector<long> users_of(long number, std::string_view type) {
    std::vector<long> found;
    std::ranges::copy_if(users_[number], std::back_inserter(found),
                         [&](long user) { return at(user).type == type; });
    return found;
  }

  std::string name_of(long number, std::size_t k = 0) const {
    std::string name = k < at(number).texts.size() ? unescaped(at(number).texts[k]) : "";
    const std::string plain = lower_case(name);
    const bool is_none = plain.find_first_not_of(' ') == plain.npos || plain == "none" ||
                         plain == "solid" || plain.starts_with("open cascade");
    return is_none ? "" : name;
  }

  void visit_part(long definition, int depth) {
    if (depth > 50 || ++visits_ > kMostStepVisits) return;
    for (const long usage : users_of(definition, "NEXT_ASSEMBLY_USAGE_OCCURRENCE")) {
      if (reference(usage, 0) == definition) visit_part(reference(usage, 1), depth + 1);
    }
    const long product = reference(reference(definition, 0), 0);
    const std::string part = name_of(product, 1).empty() ? name_of(product) : name_of(product, 1);
    for (const long shape : users_of(definition, "PRODUCT_DEFINITION_SHAPE")) {
      for (const long link : users_of(shape, "SHAPE_DEFINITION_REPRESENTATION")) {
        const long first = reference(link, 1);
        add_solids(first, part);
        for (const long relation : users_of(first, "SHAPE_REPRESENTATION_RELATIONSHIP"))
          add_solids(reference(relation, 0) ^ reference(relation, 1) ^ first, part);
      }
    }
  }

  void add_solids(long representation, const std::string& part) {
    for (const long item : at(representation).references) {
      if (!at(item).type.ends_with("BREP") && at(item).type != "BREP_WITH_VOIDS") continue;
      SolidNames& solid = solids_.emplace_back();
      for (const std::string& name : {name_of(item), part}) {
        if (!name.empty() && std::ranges::count(solid.names, name) == 0)
          solid.names.push_back(name);
      }
      for (const long shell : at(item).references) {
        for (const long face :
             at(at(shell).type == "ORIENTED_CLOSED_SHELL" ? reference(shell, 0) : shell).references)
          solid.faces.push_back(name_of(face));
      }
    }
  }

  std::map<long, StepInstance> records_;
  std::vector<long> order_;
  std::map<long, std::vector<long>> users_;
  std::vector<SolidNames> solids_;
  std::size_t visits_ = 0;
};

}  // namespace

std::vector<SolidNames> step_names(std::string_view text) { return StepGraph(text).solids(); }

StepUnit step_unit(std::string text) {
  std::erase_if(text, [](char c) { return c == ' ' || c == '\n' || c == '\r' || c == '\t'; });
  text = lower_case(text);
  // Inches and feet are defined by a metric unit, so they come first.
  for (const auto& [words, unit] :
       {std::pair{"conversion_based_unit('inch", StepUnit{"INCH", "inch"}},
        {"conversion_based_unit('foot", {"FT", "ft"}},
        {"si_unit(.milli.,.metre.)", {"MM", "mm"}},
        {"si_unit(.centi.,.metre.)", {"CM", "cm"}},
        {"si_unit(.micro.,.metre.)", {"UM", "µm"}},
        {"si_unit(.kilo.,.metre.)", {"KM", "km"}},
        {"si_unit($,.metre.)", {"M", "m"}}}) {
    if (text.find(words) != text.npos) return unit;
  }
  return {"MM", "mm"};
}

}  // namespace anisotet
