#include "io/gmsh/script.hpp"

#include <algorithm>
#include <cctype>

#include "io/gmsh/program.hpp"
#include "io/input.hpp"
#include "io/input_guard.hpp"
#include "io/output.hpp"
#include "io/text.hpp"

namespace anisotet {
namespace {

namespace fs = std::filesystem;

/// The words, quoted texts and single signs of a script, without its comments.
std::vector<std::string_view> script_tokens(std::string_view rest) {
  const auto in_word = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  std::vector<std::string_view> tokens;
  while (!rest.empty()) {
    const auto through = [&](std::string_view end, std::size_t from) {
      const std::size_t at = rest.find(end, from);
      return at == rest.npos ? rest.size() : at + end.size();
    };
    const bool comment = rest.starts_with("//") || rest.starts_with("/*");
    std::size_t size = 1;
    if (comment) size = through(rest[1] == '/' ? "\n" : "*/", 2);
    if (rest[0] == '"' || rest[0] == '\'') size = through(rest.substr(0, 1), 1);
    if (in_word(rest[0])) size = std::ranges::find_if_not(rest, in_word) - rest.begin();
    if (!comment && std::isspace(static_cast<unsigned char>(rest[0])) == 0) {
      tokens.push_back(rest.substr(0, size));
    }
    rest.remove_prefix(size);
  }
  return tokens;
}

/// Any file that a script names, other than to write it, counts as an input of ours.
void note_named_files(const fs::path& script, const std::vector<std::string_view>& tokens) {
  for (std::size_t k = 1; k < tokens.size(); ++k) {
    const std::string_view token = tokens[k], before = tokens[k - 1];
    const bool is_text = token.size() > 2 && (token[0] == '"' || token[0] == '\'');
    if (!is_text || before == "Save" || before == "Print" || before == ">") continue;
    const fs::path file = script.parent_path() / token.substr(1, token.size() - 2);
    if (is_input(file)) continue;
    note_input(file);
    if (is_input(file) && (before == "Include" || extension_of(file) == ".geo")) {
      note_named_files(file, script_tokens(read_text(file)));
    }
  }
}

/// Exit would end Gmsh before it saves our mesh; Abort only ends the script.
std::string without_exits(std::string_view text, const std::vector<std::string_view>& tokens) {
  std::string changed;
  const char* copied = text.data();
  for (std::size_t k = 0; k + 1 < tokens.size(); ++k) {
    const std::size_t end = k + 2 < tokens.size() && tokens[k + 1] == "0" ? k + 2 : k + 1;
    if (tokens[k] != "Exit" || tokens[end] != ";") continue;
    changed.append(copied, tokens[k].data()).append("Abort");
    copied = tokens[end].data();
  }
  return changed.append(copied, text.data() + text.size());
}

/// A place for a changed copy of a script, among links that keep its relative paths true.
fs::path mirrored(const fs::path& script, const TemporaryFolder& scratch) {
  fs::path real = "/", copy = scratch / "mirror";
  std::error_code ignored;
  const fs::path whole = fs::canonical(script.parent_path(), ignored) / script.filename();
  for (const fs::path& step : whole.relative_path()) {
    fs::create_directory(copy);
    for (const fs::directory_entry& entry : fs::directory_iterator(real, ignored)) {
      const fs::path name = entry.path().filename();
      if (name != step) fs::create_symlink(entry, copy / name, ignored);
    }
    real /= step;
    copy /= step;
  }
  return copy;
}

}  // namespace

std::string script_for_gmsh(std::string_view bytes) {
  const bool is_marked = is_utf16(bytes) || bytes.starts_with(kByteOrderMark);
  std::string text = is_marked ? decode_text(bytes) : std::string(bytes);
  // Gmsh passes over much of a last line that has no end, and says nothing.
  if (!text.ends_with('\n')) text += '\n';
  return without_exits(text, script_tokens(text));
}

Draft mesh_geo_file(const fs::path& path, const ModelMeshing& meshing) {
  fs::path script = fs::absolute(path);  // So that no name looks like an option.
  const std::string bytes = read_bytes(path), plain = script_for_gmsh(bytes);
  note_named_files(path, script_tokens(plain));
  const TemporaryFolder scratch;
  if (plain != bytes) {
    script = mirrored(script, scratch);
    write_file(script, plain);
  }
  return call_gmsh(script, 3, path.string(), scratch, false, meshing);
}

MeshFile mesh_geo_script(std::string_view script, std::string_view name) {
  const TemporaryFolder scratch;
  write_file(scratch / "script.geo", script);
  return finish_draft(call_gmsh(scratch / "script.geo", 3, name, scratch), name);
}

}  // namespace anisotet
