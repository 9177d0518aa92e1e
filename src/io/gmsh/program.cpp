#include "io/gmsh/program.hpp"

#include <dlfcn.h>
#include <fmt/core.h>
#include <sys/wait.h>

#include <csignal>
#include <cstdlib>
#include <cstring>
#include <deque>

#include "anisotet/error.hpp"
#include "io/child_process.hpp"
#include "io/formats.hpp"
#include "io/gmsh/memory.hpp"
#include "io/input.hpp"
#include "io/scanner.hpp"
#include "io/text.hpp"

namespace anisotet {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMostLogLines = 3;

/// Read after the user's file, whose own choice of a format would lose groups or digits.
constexpr std::string_view kOutputSettings =
    "Mesh.Format = 1; Mesh.MshFileVersion = 4.1; Mesh.Binary = 1;\n"
    "Mesh.PartitionSplitMeshFiles = 0;\n";

constexpr std::string_view kMidNodeSettings =
    "Mesh.ElementOrder = 2; Mesh.SecondOrderLinear = 0; Mesh.HighOrderOptimize = 0;\n";
/// At its usual precision, Gmsh takes seconds for each curve whose curvature it finds by
/// differences.
constexpr const char* kResolvedSettings =
    "Mesh.MeshSizeFromCurvature = 16; Mesh.LcIntegrationPrecision = 1e-5;";

/// The folder of programs of the Python environment that we are installed in, which need not be
/// active. Empty if there is none.
fs::path programs_beside_us() {
  std::error_code ignored;
  Dl_info info{};
  const bool in_library = dladdr(&kOutputSettings, &info) != 0 && info.dli_fname &&
                          std::string_view(info.dli_fname).ends_with(".so");
  fs::path folder =
      fs::canonical(in_library ? info.dli_fname : "/proc/self/exe", ignored).parent_path();
  if (folder.filename() == "bin") return folder;
  for (; folder.has_relative_path(); folder = folder.parent_path()) {
    if (folder.filename() == "site-packages") return (folder / "../../../bin").lexically_normal();
  }
  return {};
}

int start_gmsh(ChildProgram gmsh, std::string_view name) {
  const char *chosen = std::getenv("ANISOTET_GMSH"), *path = std::getenv("PATH");
  const bool is_chosen = chosen && *chosen;
  gmsh.arguments[0] = is_chosen ? chosen : "gmsh";
  for (bool last = is_chosen;; last = true) {
    try {
      return run_child(gmsh);
    } catch (const std::system_error& error) {
      const fs::path folder = last ? fs::path() : programs_beside_us();
      std::error_code ignored;
      if (folder.empty() || !fs::exists(folder / "gmsh", ignored)) {
        throw InputError(fmt::format(
            "{}: meshing it needs the program '{}', which cannot be started: {}; install it (apt "
            "install gmsh, or pip install gmsh), or name it in ANISOTET_GMSH",
            name, gmsh.arguments[0], error.code().message()));
      }
      gmsh.arguments[0] = folder / "gmsh";
      // That Gmsh is a script, for the first Python on the PATH.
      gmsh.environment.push_back(
          fmt::format("PATH={}:{}", folder.string(), path ? path : "/usr/bin"));
    }
  }
}

/// The first few error lines of a log, which call the file by its name and not by its path.
std::string gmsh_errors(const std::string& log, const std::string& file, std::string_view name) {
  std::string errors;
  Scanner in(log, {});
  for (std::size_t lines = 0; lines < kMostLogLines && !in.rest().empty();) {
    std::string line(in.line());
    if (!line.starts_with("Error") && !line.starts_with("Fatal")) continue;
    line.erase(0, line.find_first_not_of(": ", 5));
    if (const auto at = line.find(file); at != line.npos) line.replace(at, file.size(), name);
    if (line.starts_with("---")) break;  // The closing summary.
    errors += (lines++ > 0 ? "; " : "") + line;
  }
  return errors;
}

/// Where a loader or Python has said why Gmsh could not start.
std::string last_words(const std::string& log) {
  std::deque<std::string_view> lines;
  for (Scanner in(log, {}); !in.rest().empty();) {
    if (const std::string_view line = in.line(); !line.empty()) lines.push_back(line);
    if (lines.size() > kMostLogLines) lines.pop_front();
  }
  std::string words;
  for (const std::string_view line : lines) words += fmt::format("\n  {:.300}", to_utf8(line));
  return words.empty() ? words : ". Its last words:" + words;
}

std::string why_no_mesh(int status, const std::string& log) {
  if (WIFSIGNALED(status)) {
    return fmt::format("it was ended by signal {} ({}){}", WTERMSIG(status),
                       strsignal(WTERMSIG(status)), last_words(log));
  }
  if (status != 0) {
    return fmt::format("it gave no mesh, and the exit status {}{}", WEXITSTATUS(status),
                       last_words(log));
  }
  return "it ended without saving a mesh; remove any Exit from the files that the script includes";
}

Draft draft_from_gmsh(const fs::path& file, int dimension, std::string_view name,
                      const TemporaryFolder& scratch, bool save_all, const ModelMeshing& meshing) {
  const Curvature curvature = meshing.curvature;
  const TemporaryFolder folder(scratch.path());
  const fs::path mesh = folder / "mesh.msh", settings = folder / "settings.geo";
  const std::string size =
      meshing.size ? fmt::format("Mesh.MeshSizeMax = {};\n", *meshing.size) : "";
  write_file(settings,
             fmt::format("{}{}{}Mesh.MeshSizeFactor = Mesh.MeshSizeFactor * {};\n", kOutputSettings,
                         curvature == Curvature::facets ? "" : kMidNodeSettings, size,
                         meshing.size_factor));
  // With its home in our folder, Gmsh reads no saved options that would change the mesh.
  ChildProgram gmsh{{"", file, settings, dimension > 0 ? fmt::format("-{}", dimension) : "-save",
                     "-nt", "1", "-v", "2", "-format", "msh41", "-bin", "-o", mesh},
                    {"GMSH_HOME=" + folder.path().string(), "TMPDIR=" + folder.path().string()},
                    folder / "log",
                    scratch.path(),
                    "meshing with Gmsh"};
  // As an argument it holds before the script, which may mesh by itself or ask otherwise.
  if (const std::string before = size + (curvature == Curvature::resolved ? kResolvedSettings : "");
      !before.empty())
    gmsh.arguments.insert(gmsh.arguments.end(), {"-string", before});
  if (save_all) gmsh.arguments.emplace_back("-save_all");

  const int status = start_gmsh(gmsh, name);
  if (WIFSIGNALED(status) && (WTERMSIG(status) == SIGINT || WTERMSIG(status) == SIGTERM)) {
    throw Error(fmt::format("{}: Gmsh was interrupted", name));
  }
  const std::string log = read_text(gmsh.log);
  std::string errors = gmsh_errors(log, file, name);
  if (errors.empty() && (status != 0 || !fs::exists(mesh))) errors = why_no_mesh(status, log);
  if (!errors.empty()) throw InputError(fmt::format("{}: Gmsh failed: {}", name, errors));

  Draft draft = parse_gmsh({read_bytes(mesh), std::string(name)});
  draft.has_our_mid_nodes = curvature != Curvature::facets;
  // Once a script names any group, Gmsh leaves out the volumes that are in none.
  if (dimension < 3 || !draft.mesh.tets.empty() || save_all) return draft;
  return draft_from_gmsh(file, dimension, name, scratch, true, meshing);
}

}  // namespace

Draft call_gmsh(const fs::path& file, int dimension, std::string_view name,
                const TemporaryFolder& scratch, bool save_all, const ModelMeshing& meshing) {
  const auto key = [&] {
    return fmt::format("{} {} {} {} {} {}\n{}", name, dimension, save_all, int(meshing.curvature),
                       meshing.size.value_or(0), meshing.size_factor, read_bytes(file));
  };
  return GmshMemory::recall(
      key, [&] { return draft_from_gmsh(file, dimension, name, scratch, save_all, meshing); });
}

}  // namespace anisotet
