#include "cli/mmg_command.hpp"

#include <fmt/core.h>

#include "cli/console.hpp"
#include "cli/mmg_arguments.hpp"
#include "cli/tables.hpp"
#include "io/input.hpp"
#include "io/input_guard.hpp"
#include "io/text.hpp"
#include "mmg/files.hpp"
#include "mmg/job.hpp"
#include "mmg/named_fields.hpp"
#include "mmg/parameter_file.hpp"

namespace anisotet {
namespace {

using mmg::Path;

Path output_for(const MmgArguments& arguments, const Path& input) {
  const std::string given = extension_of(input);
  const bool can_write = is_medit(input) || given == ".msh" || given == ".msh2" || given == ".vtu";
  const std::string ending = can_write                             ? given
                             : given == ".mshb"                    ? ".msh"
                             : given == ".vtk" || given == ".pvtu" ? ".vtu"
                                                                   : ".mesh";
  Path output = arguments.output;
  if (output.empty()) return mmg::stem_of(input) += ".o" + ending;
  return mmg::stem_of(output) == output ? output += ending : output;
}

void read_parameter_file(MmgArguments& arguments, const Path& input,
                         std::vector<std::string>& warnings) {
  const Path file = arguments.parameter_file.empty()
                        ? mmg::parameter_file_beside(input)
                        : mmg::parameter_file_named(arguments.parameter_file);
  if (file.empty()) return;
  const std::string text = read_text(file);
  if (text.empty()) warnings.push_back(file.string() + ": the file is empty, so it sets nothing");
  mmg::parse_parameters({text, file.string()}, arguments.settings);
}

/// Mmg looks only for the text file, also beside a binary mesh. Where it would then stop for want
/// of a level set, the binary file will do.
Field solution_beside(const Path& input, bool cuts, const Cleaning& read,
                      std::vector<std::string>& warnings) {
  const Path text = mmg::stem_of(input) += ".sol";
  if (exists(text)) return mmg::read_solution(text, read);
  const Path binary = mmg::solution_file_named(input);
  if (binary.empty()) return {};
  if (cuts) return mmg::read_solution(binary, read);
  warnings.push_back(binary.string() + " is not used; if it is the metric, name it with -sol");
  return {};
}

/// Those that are still lacking, from the fields in a Gmsh or VTK file.
void take_solutions_inside(const mmg::Settings& settings, const Path& input, mmg::Job& job) {
  if (settings.cuts() && job.level_set.values.empty())
    job.level_set = mmg::level_set_in(job.mesh, input.string(), job.warnings);
  if (!job.metric.values.empty() || settings.hsiz || settings.optim) return;
  const bool takes_any = !settings.cuts() && extension_of(input).starts_with(".msh");
  job.metric =
      (takes_any ? mmg::any_metric_in : mmg::metric_in)(job.mesh, input.string(), job.warnings);
}

/// From the files that are named, or else from beside a Medit mesh.
void read_solutions(const MmgArguments& arguments, const Path& input, const Cleaning& read,
                    mmg::Job& job) {
  const bool cuts = arguments.settings.cuts();
  const auto read_named = [&](const std::string& name, Field& field) {
    if (const Path file = mmg::solution_file_named(name); !file.empty()) {
      field = mmg::read_solution(file, read);
    } else if (cuts) {
      throw InputError(fmt::format("{}: there is no such solution file", name));
    } else {
      job.warnings.push_back(fmt::format("{}: there is no such file, so no metric is used", name));
    }
  };
  Field& first = cuts ? job.level_set : job.metric;
  if (!cuts && !arguments.solution.empty() && !arguments.metric.empty()) {
    throw InputError("without -ls, both -sol and -met name the metric; leave one out");
  }
  if (!arguments.metric.empty()) read_named(arguments.metric, job.metric);
  if (!arguments.solution.empty()) return read_named(arguments.solution, first);
  if (first.values.empty() && is_medit(input))
    first = solution_beside(input, cuts, read, job.warnings);
}

void write_results(const Path& output, mmg::Job job, std::vector<std::string>& warnings) {
  OutputSet files;
  if (is_medit(output)) mmg::stage_solution(files, output, job.metric);
  std::ranges::move(mmg::stage_mesh_file(files, output, std::move(job.mesh), std::move(job.metric)),
                    std::back_inserter(warnings));
  files.commit();
}

void remesh_as_mmg(MmgArguments arguments, Console& console) {
  const Path input = mmg::mesh_file_named(arguments.input), output = output_for(arguments, input);
  Cleaning read;
  MeshFile file = mmg::read_mesh_file(input, read);
  if (arguments.wants_default_file) {
    const Path path = mmg::stem_of(input) += ".mmg3d";
    if (exists(path)) throw InputError(path.string() + " is there already; move it away first");
    return write_file(path, mmg::default_parameters(file.mesh, arguments.settings));
  }
  mmg::Job job{std::move(file.mesh), {}, {}, std::move(file.warnings)};
  job.neighbours = std::move(read.neighbours);
  read_parameter_file(arguments, input, job.warnings);
  read_solutions(arguments, input, read, job);
  if (arguments.solution.empty()) take_solutions_inside(arguments.settings, input, job);
  allow_mesh_in_place(input, output);
  require_mesh_output(output);
  if (is_medit(output)) require_writable(mmg::stem_of(output) += ".sol");

  mmg::run(job, arguments.settings, console.progress());
  std::vector<std::string> warnings = std::move(job.warnings);
  const std::string text =
      fmt::format("{:<19} {}: {} elements, {} vertices\n{}", "wrote", output.string(),
                  job.mesh.tets.size(), job.mesh.points.size(), quality_text(job.quality));
  write_results(output, std::move(job), warnings);
  if (arguments.verbosity >= 0) console.warn(warnings);
  if (arguments.verbosity > 0) console.result(text);
}

}  // namespace

std::optional<std::vector<std::string>> words_for_mmg(int count, const char* const* words) {
  const std::string program = count > 0 ? Path(words[0]).filename().string() : "";
  if (program == "mmg3d" || program == "mmg3d_O3")
    return std::vector<std::string>(words + 1, words + count);
  if (count > 1 && std::string_view(words[1]) == "mmg3d")
    return std::vector<std::string>(words + 2, words + count);
  return {};
}

int run_mmg_command(const std::vector<std::string>& words) {
  const MmgArguments arguments = parse_mmg_arguments(words);
  Console console(arguments.verbosity <= 0);
  if (arguments.wants_help || arguments.wants_values) {
    console.result(arguments.wants_help ? mmg_help() : mmg_default_values());
    // Mmg's own flags end as they do there, and ours as in the other commands.
    return std::ranges::count(words, "--help") > 0 ? 0 : kMmgStrongFailure;
  }
  if (arguments.input.empty()) throw InputError("give a mesh (see mmg3d -h)");
  const InputGuard guard;
  remesh_as_mmg(arguments, console);
  return 0;
}

}  // namespace anisotet
