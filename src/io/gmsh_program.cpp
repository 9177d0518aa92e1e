#include "io/gmsh_program.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>

#include "anisotet/error.hpp"
#include "io/formats.hpp"
#include "io/input.hpp"
#include "io/scanner.hpp"
#include "io/temporary_folder.hpp"
#include "io/text.hpp"

namespace anisotet {
namespace {

namespace fs = std::filesystem;

/// Runs the program with no shell and no input, and returns its status as waitpid gives it.
int spawn_gmsh(std::vector<std::string> arguments, const fs::path& log, std::string_view name) {
  // With its home in our folder, Gmsh reads no saved options that would change the mesh.
  std::string home = "GMSH_HOME=" + log.parent_path().string();
  std::vector<char*> words, environment{home.data()};
  words.reserve(arguments.size() + 1);
  for (std::string& argument : arguments) words.push_back(argument.data());
  for (char** entry = environ; *entry; ++entry) environment.push_back(*entry);
  words.push_back(nullptr);
  environment.push_back(nullptr);

  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, log.c_str(), O_WRONLY | O_CREAT | O_TRUNC,
                                   0600);
  posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO);
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, words[0], &files, nullptr, words.data(), environment.data());
  posix_spawn_file_actions_destroy(&files);
  if (error != 0) {
    throw InputError(
        fmt::format("{}: meshing it needs the program '{}', which cannot be started: {}; install "
                    "it (apt install gmsh), or name it in ANISOTET_GMSH",
                    name, arguments[0], std::generic_category().message(error)));
  }
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return status;
}

/// The first few error lines of a log, which call the script by its name and not by its path.
std::string gmsh_errors(const std::string& log, const std::string& script, std::string_view name) {
  constexpr int kMostLines = 3;
  std::string errors;
  Scanner in(log, {});
  for (int lines = 0; lines < kMostLines && !in.rest().empty();) {
    std::string line(in.line());
    if (!line.starts_with("Error") && !line.starts_with("Fatal")) continue;
    line.erase(0, line.find_first_not_of(": ", 5));
    if (const auto at = line.find(script); at != line.npos) line.replace(at, script.size(), name);
    if (line.starts_with("---")) break;  // The closing summary.
    errors += (lines++ > 0 ? "; " : "") + line;
  }
  return errors;
}

Draft mesh_with_gmsh(const fs::path& script, std::string_view name, bool save_all = false) {
  const TemporaryFolder folder;
  const fs::path mesh = folder / "mesh.msh", log = folder / "log";
  const char* chosen = std::getenv("ANISOTET_GMSH");
  std::vector<std::string> arguments{chosen && *chosen ? chosen : "gmsh", script};
  arguments.insert(arguments.end(), {"-3", "-nt", "1", "-v", "2", "-format", "msh41", "-bin"});
  arguments.insert(arguments.end(), {"-o", mesh});
  if (save_all) arguments.emplace_back("-save_all");

  const int status = spawn_gmsh(std::move(arguments), log, name);
  if (WIFSIGNALED(status) && (WTERMSIG(status) == SIGINT || WTERMSIG(status) == SIGTERM)) {
    throw Error(fmt::format("{}: Gmsh was interrupted", name));
  }
  std::string errors = gmsh_errors(read_text(log), script, name);
  if (errors.empty() && (status != 0 || !fs::exists(mesh))) {
    errors = WIFSIGNALED(status)
                 ? fmt::format("it was ended by signal {}", WTERMSIG(status))
                 : fmt::format("it gave no mesh, and the exit status {}", WEXITSTATUS(status));
  }
  if (!errors.empty()) throw InputError(fmt::format("{}: Gmsh failed: {}", name, errors));

  Draft draft = parse_gmsh({read_bytes(mesh), std::string(name)});
  // Once a script names any group, Gmsh leaves out the volumes that are in none.
  if (draft.mesh.tets.empty() && !save_all) return mesh_with_gmsh(script, name, true);
  return draft;
}

}  // namespace

Draft run_gmsh(const fs::path& path) {
  const fs::path script = fs::absolute(path);  // So that no name looks like an option.
  const std::string bytes = read_bytes(path);
  if (!is_utf16(bytes) && !bytes.starts_with(kByteOrderMark)) {
    return mesh_with_gmsh(script, path.string());
  }
  // Gmsh reads neither of these. It gets a plain copy, among links to the files it may include.
  const TemporaryFolder folder;
  write_file(folder / script.filename(), decode_text(bytes));
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(script.parent_path(), ignored)) {
    fs::create_symlink(entry, folder / entry.path().filename(), ignored);
  }
  return mesh_with_gmsh(folder / script.filename(), path.string());
}

MeshFile mesh_geo_script(std::string_view script, std::string_view name) {
  const TemporaryFolder folder;
  write_file(folder / "script.geo", script);
  return finish_draft(mesh_with_gmsh(folder / "script.geo", name), name);
}

}  // namespace anisotet
