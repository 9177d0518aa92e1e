#include "casefile/parameters.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "anisotet/error.hpp"
#include "casefile/scope.hpp"

namespace anisotet {
namespace {

Scope scope_of_constants(const Document& document) {
  const Entry& root = document.root;
  return Scope(root["constants"], bool(root["time"]), document.folder, root["tables"]);
}

bool holds_object(const Entry& entry) {
  return entry.is(Entry::Kind::object) || std::ranges::any_of(entry.children, holds_object);
}

/// Writes entries as TOML, with the paths of files as they are from another folder.
struct TomlWriter {
  std::filesystem::path from, to;

  std::string text_of(const Entry& entry) const {
    std::error_code failed;
    const std::filesystem::path file = from / entry.string;
    const bool may_be_file = entry.name != "name" && !entry.key.starts_with("constants.") &&
                             std::filesystem::path(entry.string).has_extension();
    if (!may_be_file || !std::filesystem::is_regular_file(file, failed)) return entry.string;
    return std::filesystem::proximate(file, to, failed).string();
  }

  template <class Put>
  void write(const Entry& entry, const Put& put) const {
    constexpr double kLargestWhole = 1e15;
    const double number = entry.number;
    switch (entry.kind) {
      case Entry::Kind::table:
        return put(table_of(entry));
      case Entry::Kind::list:
        return put(list_of(entry));
      case Entry::Kind::text:
        return put(text_of(entry));
      case Entry::Kind::boolean:
        return put(number != 0);
      case Entry::Kind::number:
        return number == std::round(number) && std::abs(number) < kLargestWhole
                   ? put(std::int64_t(number))
                   : put(number);
      default:
        return;
    }
  }

  toml::table table_of(const Entry& entry) const {
    toml::table table;
    for (const Entry& child : entry.children)
      write(child, [&](auto value) { table.insert(child.name, std::move(value)); });
    // Only the tables of the case itself get headings.
    table.is_inline(entry.key.find('.') != std::string::npos);
    return table;
  }

  toml::array list_of(const Entry& entry) const {
    toml::array list;
    for (const Entry& child : entry.children)
      write(child, [&](auto value) { list.push_back(std::move(value)); });
    return list;
  }
};

}  // namespace

double value_of_constant(const Document& document, const std::string& name) {
  const Entry& constants = document.root["constants"];
  if (constants[name]) return scope_of_constants(document).number(constants[name]);
  Words known;
  for (const Entry& constant : constants.children) known.emplace_back(constant.name);
  throw InputError(fmt::format(
      "the case has no constant \"{}\"; {}(define it under [constants], and use it in the case)",
      name, suggestion(name, known)));
}

void set_constant(const std::string& name, double value, Document& document) {
  Entry& constant = *std::ranges::find(document.at("constants").children, name, &Entry::name);
  constant.kind = Entry::Kind::number;
  constant.string.clear();
  constant.number = value;
}

std::vector<Parameter> read_parameters(const Document& document) {
  const Entry& fit = document.root["fit"];
  if (!fit) return {};
  fit.allow({"parameters"});
  const Entry& table = fit.require("parameters", "{ k = [1, 1000] }");
  if (!table.is(Entry::Kind::table) || table.children.empty())
    table.fail_expecting("constants with their limits, such as { k = [1, 1000] }");
  const Scope scope = scope_of_constants(document);
  std::vector<Parameter> all;
  for (const Entry& entry : table.children) {
    if (!entry.is(Entry::Kind::list) || entry.children.size() != 2)
      entry.fail_expecting("its lowest and its highest value, such as [1, 1000]");
    Parameter& own = all.emplace_back(
        Parameter{entry.name, scope.number(entry.children[0]), scope.number(entry.children[1]), 0});
    if (own.lowest >= own.highest) entry.fail("its limits leave no room; give the lower one first");
    entry.blame([&] { own.start = value_of_constant(document, own.name); });
    if (own.start < own.lowest || own.start > own.highest)
      entry.fail(fmt::format(
          "the constant starts at {:g}, outside these limits; widen them, or start within them",
          own.start));
  }
  return all;
}

std::string to_toml(const Document& document, const std::filesystem::path& folder) {
  Entry root = document.root;
  std::ostringstream text;
  if (holds_object(root)) {
    std::erase_if(root.children, [](const Entry& table) { return table.name != "constants"; });
    text << "# The rest of the case has a mesh, arrays or functions, which no file can hold.\n";
  }
  const toml::table table = TomlWriter{document.folder, folder}.table_of(root);
  text << toml::toml_formatter(table, toml::format_flags::allow_unicode_strings) << '\n';
  return text.str();
}

}  // namespace anisotet
