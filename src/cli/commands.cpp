#include "cli/commands.hpp"

#include <fmt/core.h>

#include "cli/console.hpp"
#include "cli/fit_tables.hpp"
#include "cli/mesh_input.hpp"
#include "cli/remesh_options.hpp"
#include "cli/tables.hpp"
#include "cli/time_tables.hpp"
#include "core/parallel.hpp"
#include "core/watch.hpp"
#include "io/folder_lock.hpp"
#include "io/input_guard.hpp"
#include "io/text.hpp"
#include "io/write.hpp"
#include "jobs/check_mesh.hpp"
#include "jobs/remesh_shape.hpp"
#include "jobs/study.hpp"
#include "jobs/upscale.hpp"
#include "jobs/upscale_blocks.hpp"
#include "mesh/share.hpp"
#include "remeshing/remesh_request.hpp"
#include "report/picture/tag_picture.hpp"

namespace anisotet {
namespace {

Document read_case(const Arguments& arguments) {
  Document document = read_document(arguments.case_file);
  for (const auto& [flag, assignment] : arguments.overrides) document.set(assignment, flag);
  return document;
}

std::filesystem::path results_folder(const Arguments& arguments) {
  if (!arguments.out_folder.empty()) return arguments.out_folder;
  return std::filesystem::path(arguments.case_file).stem().string() + "-out";
}

std::function<void(const Figures&)> round_printer(Console& console) {
  return [&console, first = true](const Figures& figures) mutable {
    console.note(round_line(figures, std::exchange(first, false)));
  };
}

std::string wrote(const std::filesystem::path& path) {
  return fmt::format("{:<19} {}\n", "wrote", path.string());
}

std::string wrote_mesh(const std::filesystem::path& path, const Mesh& mesh) {
  return wrote(fmt::format("{}: {} elements, {} vertices", path.string(), element_count(mesh),
                           vertex_count(mesh)));
}

void solve_command(const Arguments& arguments, Console& console) {
  const SolveOptions options{{},
                             results_folder(arguments),
                             arguments.output,
                             arguments.threads,
                             console.progress(),
                             arguments.resume,
                             arguments.sensitivities};
  const auto on_moment = [&, first = true](const History& history) mutable {
    console.note(moment_line(history, std::exchange(first, false)));
  };
  const Summary summary =
      solve_document(read_case(arguments), options, {{}, round_printer(console), on_moment})
          .summary;
  console.warn(summary.warnings);
  console.result(summary_text(summary) + matching_text(summary) +
                 wrote(options.out / "report.html"));
}

void fit_command(const Arguments& arguments, Console& console) {
  const SolveOptions options{
      {}, results_folder(arguments), {}, arguments.threads, console.progress()};
  const auto on_point = [&](const FitSummary& fit, std::optional<double> tolerance) {
    console.note(fit_line(fit, tolerance, fit.iterations == 0));
  };
  const Summary summary = fit_document(read_case(arguments), options, on_point).summary;
  const FitSummary& fit = summary.fit.value();
  console.warn(summary.warnings);
  console.result(listed("read", summary.files_read) + matching_text(summary) + fit_text(fit) +
                 wrote(options.out / "fitted.toml") + wrote(options.out / "report.html"));
  if (!fit.is_converged)
    throw Error("the fit has not converged; start it from other values, or with fewer parameters");
}

RemeshResult remesh_as_asked(ShapedFile shaped, std::vector<Tet> neighbours,
                             const Arguments& arguments, Console& console) {
  MeshFile& file = shaped.file;
  RemeshOptions options = remesh_options(arguments, file.mesh);
  options.progress = console.progress();
  RemeshRequest request{
      .size = arguments.size, .neighbours = std::move(neighbours), .needs_uniformity = false};
  if (!arguments.metric_file.empty() || !arguments.metric_field.empty())
    request.metric = std::move(file.metric);
  if (!arguments.field.empty()) request.field = arguments.field;
  if (follows_shape(arguments))
    return remesh_on_shape(std::move(shaped), std::move(request), options, arguments.order);
  return remesh_as_requested(std::move(file.mesh), std::move(request), std::move(options));
}

MeshStyle style_of(const Arguments& arguments) {
  return {.msh_version = arguments.msh_version, .order = arguments.order};
}

void require_extension(std::string_view flag, const std::filesystem::path& path,
                       const Words& known) {
  if (path.empty()) return;
  if (std::ranges::count(known, lower_case(path.extension().string())) == 0) {
    throw InputError(fmt::format("{}: cannot write {}; use the extension {}", flag, path.string(),
                                 listing(known)));
  }
  require_writable(path);
}

/// Reads the mesh that is to be written anew, and makes sure that it can be.
ShapedFile read_for_output(const Arguments& arguments, Console& console,
                           std::vector<Tet>* neighbours = nullptr) {
  require_mesh_output(arguments.output, style_of(arguments));
  require_extension("--metric-out", arguments.metric_output, {".sol", ".solb"});
  if (arguments.order > 1 && !arguments.metric_output.empty())
    throw InputError("--metric-out: a metric is written for the vertices of a mesh of order 1");
  ShapedFile shaped = read_input(arguments, console.progress(), neighbours);
  const MeshFile& file = shaped.file;
  console.warn(file.warnings);
  allow_mesh_in_place(arguments.mesh_file, arguments.output);
  std::vector<std::filesystem::path> outputs = files_of_mesh(arguments.output, file.mesh);
  if (is_same_file(outputs.back(), arguments.metric_output)) {
    throw InputError(fmt::format("--metric-out: the mesh's fields go to {}; choose another name",
                                 arguments.metric_output));
  }
  if (!arguments.metric_output.empty()) outputs.emplace_back(arguments.metric_output);
  require_writable(outputs);
  return shaped;
}

void write_outputs(const Arguments& arguments, const Mesh& mesh, const std::vector<Sym3>& metric,
                   Console& console) {
  notify(console.progress(), "writing", 0);
  OutputSet files(Team::current());
  if (!arguments.metric_output.empty()) stage_metric(files, arguments.metric_output, metric, mesh);
  const auto warnings = stage_mesh(files, arguments.output, mesh, style_of(arguments));
  files.commit();
  console.warn(warnings);
  console.result(wrote_mesh(arguments.output, mesh));
}

void remesh_command(const Arguments& arguments, Console& console) {
  Stopwatch watch;
  ConcurrencyMeter meter;
  std::vector<Tet> neighbours;
  ShapedFile file = read_for_output(arguments, console, &neighbours);
  const double reading = watch.lap();
  RemeshResult result = remesh_as_asked(std::move(file), std::move(neighbours), arguments, console);
  console.warn(result.warnings);
  watch.lap();
  write_outputs(arguments, result.mesh, result.metric, console);
  if (result.level_set) console.result(level_text(*result.level_set));
  console.result(quality_text(result.quality));
  if (!arguments.timings) return;
  result.timings.phases.insert(result.timings.phases.begin(), {"read", reading});
  result.timings.phases.push_back({"write", watch.lap()});
  meter.stop();
  console.result(timings_text(result.timings) + concurrency_text(meter));
}

void convert_command(const Arguments& arguments, Console& console) {
  write_outputs(arguments, read_for_output(arguments, console).file.mesh, {}, console);
}

void check_command(const Arguments& arguments, Console& console) {
  require_extension("--offenders", arguments.output, {".vtu"});
  require_extension("--picture", arguments.picture, {".png"});
  std::optional<Document> document;
  if (!arguments.case_file.empty()) document = read_case(arguments);
  ShapedFile shaped = read_input(arguments, console.progress());
  const Mesh drawn = arguments.picture.empty() ? Mesh() : shaped.file.mesh;
  CheckSummary summary =
      check_mesh(std::move(shaped.file), document, arguments.output, console.progress());
  summary.unit = shaped.unit;
  if (!arguments.picture.empty())
    write_file(arguments.picture, draw_tags(drawn, summary.survey).png());
  console.warn(summary.warnings);
  console.result(arguments.json ? to_json(summary) : check_text(summary));
  if (!arguments.picture.empty() && !arguments.json) console.result(wrote(arguments.picture));
}

void study_command(const Arguments& arguments, Console& console) {
  const StudyPlan plan{arguments.metrics, arguments.sizes, results_folder(arguments)};
  bool first = true;
  run_study(read_case(arguments), plan, console.progress(), [&](const StudyRow& row) {
    console.result(study_line(row, std::exchange(first, false)));
    console.warn(row.summary.warnings);
  });
  console.result(wrote(plan.out / "study.html"));
}

void upscale_in_blocks(const Arguments& arguments, Console& console) {
  if (arguments.sides != "both")
    flag_entry("--sides", arguments.sides).choice({"sealed"}, "kind of sides for blocks");
  const std::filesystem::path folder = results_folder(arguments), grid = folder / "upscaled.grdecl",
                              table = folder / "blocks.csv";
  const FolderLock lock(folder);
  const CoarseGrid coarse = upscale_blocks(
      read_case(arguments), {arguments.blocks[0], arguments.blocks[1], arguments.blocks[2]},
      {console.progress(), {}}, [&] {
        require_writable(std::vector{grid, table});
      });
  OutputSet files;
  files.add(grid, coarse.grdecl);
  files.add(table, coarse.csv);
  files.commit();
  console.warn(coarse.warnings);
  console.result(wrote(grid) + wrote(table));
}

void upscale_command(const Arguments& arguments, Console& console) {
  if (!arguments.blocks.empty()) return upscale_in_blocks(arguments, console);
  const std::array<std::vector<Sides>, 4> choices{
      {{Sides::sealed}, {Sides::linear}, {Sides::periodic}, {Sides::sealed, Sides::linear}}};
  const std::size_t chosen = flag_entry("--sides", arguments.sides)
                                 .choice({"sealed", "linear", "periodic", "both"}, "kind of sides");
  const std::filesystem::path file = results_folder(arguments) / "upscale.json";
  const FolderLock lock(file.parent_path());
  const auto require_file = [&] { require_writable(file); };
  const UpscaleSummary summary =
      upscale(read_case(arguments), choices[chosen], {console.progress(), round_printer(console)},
              require_file);
  write_file(file, to_json(summary));
  console.warn(summary.warnings);
  console.result(upscale_text(summary) + wrote(file));
}

void init_command(const Arguments& arguments, Console& console) {
  const std::vector<std::pair<std::string_view, std::string_view>> examples{
#include "examples.inc"
  };
  Words names;
  for (const auto& example : examples) names.push_back(example.first);
  const std::size_t chosen = flag_entry("--example", arguments.example).choice(names, "example");
  std::filesystem::path path = arguments.output.empty() ? "case.toml" : arguments.output;
  if (std::filesystem::is_directory(path)) path /= "case.toml";
  if (std::filesystem::exists(path) && !arguments.force) {
    throw InputError(path.string() + " is there already; name another file, or add --force");
  }
  write_file(path, examples[chosen].second);
  console.result(fmt::format("wrote {0}; solve it with: anisotet solve {0}\n", path.string()));
}

}  // namespace

void require_one_rank(std::string_view command) {
  if (Team::current().is_alone()) return;
  throw InputError(fmt::format(
      "`{}` runs on one rank only; use the plain program. Several ranks take solve, fit, "
      "remesh and convert",
      command));
}

void run_command(const Arguments& arguments) {
  struct Command {
    Arguments::Command which;
    const char* name;
    void (*run)(const Arguments&, Console&);
    bool spreads = false;
  };
  constexpr std::array<Command, 8> kCommands{
      {{Arguments::Command::solve, "solve", solve_command, true},
       {Arguments::Command::fit, "fit", fit_command, true},
       {Arguments::Command::remesh, "remesh", remesh_command, true},
       {Arguments::Command::convert, "convert", convert_command, true},
       {Arguments::Command::check, "check", check_command},
       {Arguments::Command::study, "study", study_command},
       {Arguments::Command::upscale, "upscale", upscale_command},
       {Arguments::Command::init, "init", init_command}}};
  const Command& command = *std::ranges::find(kCommands, arguments.command, &Command::which);
  if (!command.spreads) require_one_rank(command.name);
  Console console(arguments.quiet);
  with_threads(arguments.threads, [&] {
    const InputGuard guard;
    const Watch watch(console.progress());
    command.run(arguments, console);
  });
}

}  // namespace anisotet
