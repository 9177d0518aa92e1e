#include "casefile/parameters.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cctype>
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

std::string quoted_for_toml(const std::string& text) {
  std::ostringstream quoted;
  quoted << toml::toml_formatter(toml::value(text), toml::format_flags::allow_unicode_strings);
  return quoted.str();
}

std::string key_for_toml(const std::string& name) {
  const auto is_plain = [](unsigned char c) {
    return c < 128 && (std::isalnum(c) != 0 || c == '_');
  };
  return !name.empty() && std::ranges::all_of(name, is_plain) ? name : quoted_for_toml(name);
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

  std::string value_of(const Entry& entry) const {
    if (entry.is(Entry::Kind::text)) return quoted_for_toml(text_of(entry));
    if (entry.is(Entry::Kind::boolean)) return entry.number != 0 ? "true" : "false";
    if (entry.is(Entry::Kind::number)) return fmt::format("{}", entry.number);
    const bool is_list = entry.is(Entry::Kind::list);
    return fmt::format(fmt::runtime(is_list ? "[{}]" : "{{ {} }}"),
                       fmt::join(items_of(entry), ", "));
  }

  std::vector<std::string> items_of(const Entry& entry) const {
    std::vector<std::string> items;
    for (const Entry& child : entry.children) {
      if (child)
        items.push_back((entry.is(Entry::Kind::list) ? "" : key_for_toml(child.name) + " = ") +
                        value_of(child));
    }
    return items;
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
  const bool is_whole = !holds_object(document.root);
  const TomlWriter writer{document.folder, folder};
  std::string text =
      is_whole ? "" : "# The rest has a mesh, arrays or functions, which no file can hold.\n";
  for (const Entry& table : document.root.children) {
    if (!is_whole && table.name != "constants") continue;
    const std::string heading = table.is(Entry::Kind::list) ? "[" + table.name + "]" : table.name;
    for (const Entry* own : table.items())
      text += fmt::format("{}[{}]\n{}\n", text.empty() ? "" : "\n", heading,
                          fmt::join(writer.items_of(*own), "\n"));
  }
  return text;
}

}  // namespace anisotet
