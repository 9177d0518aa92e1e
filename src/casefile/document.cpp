#include "casefile/document.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <sstream>

#include "anisotet/error.hpp"
#include "casefile/nesting.hpp"
#include "core/hash.hpp"
#include "core/pack.hpp"
#include "io/text.hpp"

namespace anisotet {
namespace {

using Kind = Entry::Kind;

/// A new last child of a table, or of a list if it has no name.
Entry& add_child(Entry& parent, std::string_view name) {
  Entry child;
  child.name = name;
  child.key = parent.is(Kind::list) ? fmt::format("{}[{}]", parent.key, parent.children.size())
              : parent.key.empty()  ? child.name
                                    : parent.key + "." + child.name;
  return parent.children.emplace_back(std::move(child));
}

/// `source` is a file's name, or the flag of an override.
void fill_entry(Entry& entry, const toml::node& node, std::string_view source, bool overridden) {
  const bool has_line = !overridden && !entry.key.empty();
  entry.place = has_line ? fmt::format("{}:{}", source, node.source().begin.line) : source;
  entry.overridden = overridden;
  entry.children.clear();
  entry.string.clear();
  entry.object.reset();
  if (const auto* table = node.as_table()) {
    entry.kind = Kind::table;
    for (const auto& [key, value] : *table) {
      fill_entry(add_child(entry, key.str()), value, source, overridden);
    }
  } else if (const auto* list = node.as_array()) {
    entry.kind = Kind::list;
    for (const auto& value : *list) fill_entry(add_child(entry, ""), value, source, overridden);
  } else if (const auto* text = node.as_string()) {
    entry.kind = Kind::text;
    entry.string = text->get();
  } else if (const auto* flag = node.as_boolean()) {
    entry.kind = Kind::boolean;
    entry.number = flag->get() ? 1 : 0;
  } else if (const auto* whole = node.as_integer()) {
    entry.kind = Kind::number;
    entry.number = static_cast<double>(whole->get());
  } else if (const auto* real = node.as_floating_point()) {
    entry.kind = Kind::number;
    entry.number = real->get();
  } else if (!node.is_time() &&
             (entry.key.starts_with("time.") || entry.name == "start" || entry.name == "from")) {
    std::ostringstream date;
    node.is_date() ? date << *node.as_date() : date << *node.as_date_time();
    entry.kind = Kind::text;
    entry.string = date.str();
  } else {
    entry.fail(
        "found a date or a time, which this key does not take; put it in quotes if it is a name");
  }
}

std::string_view line_of(std::string_view text, std::size_t number) {
  for (; number > 1 && text.find('\n') != text.npos; --number) {
    text.remove_prefix(text.find('\n') + 1);
  }
  return text.substr(0, text.find('\n'));
}

std::string_view syntax_cure(std::string_view line) {
  const auto holds = [&](std::string_view part) { return line.find(part) != line.npos; };
  if (holds("“") || holds("”") || holds("‘") || holds("’")) return "use straight quotes";
  if (holds("\\")) return "write paths with / or in 'single quotes'";
  if (holds("{") && !holds("}")) return "a { table } must close on its own line";
  return "this is TOML: key = value, with names and expressions in quotes and numbers like 0.5";
}

[[noreturn]] void refuse_nesting(std::string_view place) {
  throw InputError(
      fmt::format("{}: keys or brackets are nested over {} deep; no key of a case is like that",
                  place, kDeepestNesting));
}

Entry parse_toml(std::string_view text, std::string_view source) {
  if (const auto line = line_nested_too_deep(text))
    refuse_nesting(fmt::format("{}:{}", source, *line));
  try {
    Entry root;
    fill_entry(root, toml::parse(text), source, false);
    return root;
  } catch (const toml::parse_error& error) {
    const auto [line, column] = error.source().begin;
    const std::string_view words = line_of(text, line);
    throw InputError(fmt::format("{}:{}:{}: {} in `{:.120}`; {}", source, line, column,
                                 error.description(), words, syntax_cure(words)));
  }
}

std::string_view without_blanks(std::string_view text) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t")));
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

/// A shell strips quotes, so a value that does not look like TOML is taken as a text.
toml::table override_value(std::string_view key, std::string_view value, std::string_view flag) {
  const bool looks_like_toml = value.empty() || value.find_first_of("[{\"'") == 0;
  const auto as_text = [&] { return toml::table{{"value", std::string(value)}}; };
  if (line_nested_too_deep(value)) {
    if (looks_like_toml) refuse_nesting(flag);
    return as_text();
  }
  try {
    return toml::parse(fmt::format("value = {}", value));
  } catch (const toml::parse_error& error) {
    if (!looks_like_toml) return as_text();
    throw InputError(fmt::format("{}: {}: `{}` is not a TOML value ({}); mend it", flag, key, value,
                                 error.description()));
  }
}

std::optional<std::size_t> as_position(std::string_view step) {
  std::size_t position = 0;
  const auto [end, error] = std::from_chars(step.data(), step.data() + step.size(), position);
  if (error != std::errc{} || end != step.data() + step.size()) return {};
  return position;
}

/// The child that one step of a key leads to, made if it is missing.
Entry& descend(Entry& parent, std::string_view step, std::string_view flag) {
  const auto position = as_position(step);
  if (!parent) {
    parent.kind = position ? Kind::list : Kind::table;
    parent.place = flag;
    parent.overridden = flag.starts_with("--");
  }
  const std::size_t count = parent.children.size();
  if (parent.is(Kind::table)) {
    const auto found = std::ranges::find(parent.children, step, &Entry::name);
    return found == parent.children.end() ? add_child(parent, step) : *found;
  }
  if (!parent.is(Kind::list)) {
    throw InputError(fmt::format("{}: {} is a single value, with no part \"{}\"; set it as a whole",
                                 flag, parent.key, step));
  }
  if (position && *position <= count) {
    return *position == count ? add_child(parent, "") : parent.children[*position];
  }
  if (!position && count == 1) return descend(parent.children[0], step, flag);
  throw InputError(fmt::format("{0}: {1} has {2} items; name one from {1}[0] to {1}[{3}]", flag,
                               parent.key, count, std::max<std::size_t>(count, 1) - 1));
}

Entry& entry_at(Entry& root, std::string_view key, std::string_view flag) {
  Entry* entry = &root;
  for (std::size_t begin = 0, depth = 0; begin < key.size(); ++depth) {
    if (depth > kDeepestNesting) refuse_nesting(flag);
    const std::size_t end = std::min(key.size(), key.find_first_of(".[]", begin));
    if (end > begin) entry = &descend(*entry, key.substr(begin, end - begin), flag);
    begin = end + 1;
  }
  return *entry;
}

void add_to_hash(const Entry& entry, std::uint64_t& hash) {
  hash = hash_of(
      fmt::format("{}={} {} {};", entry.key, int(entry.kind), entry.number, entry.string), hash);
  if (const Field* field = entry.get<Field>()) hash = hash_of(packed(field->values), hash);
  for (const Entry& child : entry.children) add_to_hash(child, hash);
}

}  // namespace

Entry& Document::at(std::string_view key) { return entry_at(root, key, root.place); }

std::uint64_t Document::fingerprint() const {
  std::uint64_t sum = 0;
  for (const Entry& table : root.children) {
    std::uint64_t hash = kEmptyHash;
    add_to_hash(table, hash);
    if (table.name != "adapt") sum += hash;
  }
  return sum;
}

void Document::set(std::string_view assignment, std::string_view flag) {
  const std::size_t equals = assignment.find('=');
  const std::string_view key = without_blanks(assignment.substr(0, equals));
  if (equals == assignment.npos || key.find_first_not_of(".[]") == key.npos) {
    throw InputError(fmt::format("{}: `{}` is not KEY=VALUE; write it like mesh.box.cells=32", flag,
                                 assignment));
  }
  const toml::table value =
      override_value(key, without_blanks(assignment.substr(equals + 1)), flag);
  fill_entry(entry_at(root, key, flag), *value.get("value"), flag, true);
}

Document read_document(const std::filesystem::path& path) {
  return {parse_toml(read_text(path), path.string()), to_utf8(path.stem().string()),
          path.parent_path(), path};
}

Document parse_document(std::string_view toml, const std::filesystem::path& folder) {
  return {parse_toml(decode_text(toml), "case"), "case", folder};
}

}  // namespace anisotet
