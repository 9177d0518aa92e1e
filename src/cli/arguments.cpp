#include "cli/arguments.hpp"

#include "casefile/entry.hpp"
#include "cli/command_options.hpp"
#include "core/vec3.hpp"
#include "mesh/periodic.hpp"
#include "report/summary.hpp"

namespace anisotet {
namespace {

using Command = Arguments::Command;

constexpr const char* kMeshHelp = "A Gmsh, Medit, VTK or TetGen mesh, or a .geo, STEP or STL file";

void offer_solve(CLI::App& program, Arguments& to) {
  CommandOptions options(program, to, Command::solve, "solve", "Solve a case on an adapted mesh",
                         "case.toml --tolerance 0.01 --set constants.k=100");
  options.operand("CASE", to.case_file, "The case file; `anisotet init` writes one");
  options.set();
  options.tolerance();
  options.order();
  options.metric_and_count();
  options.bounds();
  options.adaptation();
  options.out_folder();
  options.text("--mesh-out", to.output, "FILE",
               "Also write the final mesh: .mesh, .meshb, .msh, .msh2, .vtu or .pvtu");
  options.list("--sensitivities", to.sensitivities, "NAMES",
               "Also find the derivatives of all results by these constants");
  options.text(
      "--resume", to.resume, "FOLDER",
      "Go on with a run that was cut short: one in time, or a steady one on several ranks");
  options.threads_and_quiet();
}

void offer_fit(CLI::App& program, Arguments& to) {
  CommandOptions options(program, to, Command::fit, "fit", "Fit a case's constants to measurements",
                         "build-up.toml");
  options.operand("CASE", to.case_file, "The case file, with [[measured]] and [fit]");
  options.set();
  options.tolerance();
  options.order();
  options.out_folder();
  options.threads_and_quiet();
}

void offer_shaping(CommandOptions& options, Arguments& to) {
  options.text("--surfaces", to.surfaces, "KIND",
               "facets, or a smooth fit through them (default: a model's own, else facets)");
  auto* field = options.text("--level-set", to.level_set.field, "NAME",
                             "Cut along a level of this vertex field");
  options
      .number(
          "--level", -kInfinity, [&to](double level) { to.level_set.level = level; }, "V",
          "That level (default: 0)")
      ->needs(field);
  options
      .number(
          "--smallest-island", 0, [&to](double share) { to.level_set.smallest_island = share; },
          "SHARE", "Drop pieces of a side with less of the volume")
      ->needs(field);
  options.app
      .add_option("--local", to.local_limits,
                  "Limits in one place, as region:core,hmax=0.1 or "
                  "surface:3,hmin=0.01,surface-tolerance=1e-3; may be repeated")
      ->type_name("LIMITS")
      ->take_all()
      ->allow_extra_args(false);
  options.app.add_flag("--no-insert{false}", to.remesh.insert, "Neither add nor remove vertices");
  options.app.add_flag("--no-swap{false}", to.remesh.swap, "Swap no edges or faces");
  options.app.add_flag("--no-move{false}", to.remesh.move, "Move no vertices");
}

void offer_remesh(CLI::App& program, Arguments& to) {
  CommandOptions options(program, to, Command::remesh, "remesh",
                         "Remesh to a metric, a size or a field",
                         "part.mesh --metric-file part.sol -o adapted.mesh");
  RemeshOptions& remesh = to.remesh;
  options.operand("MESH", to.mesh_file, kMeshHelp);
  options
      .text("-o,--output", to.output, "FILE", "The new mesh: .mesh, .meshb, .msh, .msh2 or .vtu")
      ->required();
  auto* metric = options.text("--metric-file", to.metric_file, "FILE.sol",
                              "A tensor or a size for each vertex");
  auto* named = options.metric_field()->excludes(metric);
  auto* size = options.positive("--size", to.size, "H", "One edge length everywhere");
  options.text("--field", to.field, "NAME", "Adapt to this vertex field's Hessian")
      ->excludes(metric)
      ->excludes(named)
      ->excludes(size);
  size->excludes(metric)->excludes(named);
  const auto take_count = [&remesh](double n) {
    remesh.elements = static_cast<std::size_t>(std::clamp(std::round(n), 1.0, 1e18));
  };
  options.number("--elements", 0, take_count, "N", "Scale the sizes to give this many tetrahedra");
  options.positive("--hmin", remesh.limits.hmin, "H", "The shortest edge");
  options.positive("--hmax", remesh.limits.hmax, "H", "The longest edge");
  options.positive("--gradation", remesh.limits.gradation, "G",
                   "The largest ratio between neighbouring sizes");
  options.positive("--aspect", remesh.limits.aspect, "A", "The largest aspect ratio");
  options.number(
      "--sharp-angle", 0, [&remesh](double angle) { remesh.sharp_angle = angle; }, "DEGREES",
      "Keep folds sharper than this as edges (default: 40)");
  options.positive("--surface-tolerance", remesh.surface_tolerance, "D",
                   "How far a curved surface may move (default: by 0.5% of volume)");
  options.app.add_flag("--exact-surfaces", remesh.exact_surfaces, "Keep the shape of every facet");
  options.app
      .add_option_function<std::string>(
          "--periodic",
          [&remesh](const std::string& letters) { remesh.periodic = periodic_axes(letters); },
          "Keep opposite faces matched across these axes, such as xy")
      ->type_name("AXES");
  options.list("--frozen-surfaces", to.frozen_surfaces, "A,B",
               "Leave these as they are: names, numbers or all");
  options.list("--frozen-regions", to.frozen_regions, "A,B", "Leave these as they are");
  offer_shaping(options, to);
  const auto take_order = [&to](double order) {
    if (order != 1 && order != 2) throw InputError("--order: a mesh is written at order 1 or 2");
    to.order = static_cast<int>(order);
  };
  options.number("--order", 0, take_order, "P", "2 writes curved elements of 10 nodes");
  options.text("--metric-out", to.metric_output, "FILE.sol",
               "Also write the metric on the new mesh");
  options.app.add_flag("--timings", to.timings,
                       "Print the time of each phase, and what each operator did");
  options.msh_version();
  options.threads_and_quiet();
}

void offer_convert(CLI::App& program, Arguments& to) {
  CommandOptions options(program, to, Command::convert, "convert", "Write a mesh in another format",
                         "part.msh part.vtu");
  options.operand("MESH", to.mesh_file, kMeshHelp);
  options.operand("FILE", to.output, "The new file: .mesh, .meshb, .msh, .msh2 or .vtu");
  options.msh_version();
  options.threads_and_quiet();
}

void offer_check(CLI::App& program, Arguments& to) {
  CommandOptions options(program, to, Command::check, "check",
                         "Measure a mesh, and tell whether it keeps a case's bounds",
                         "part.msh --case case.toml --offenders bad.vtu");
  options.operand("MESH", to.mesh_file, kMeshHelp);
  auto* metric = options.text("--metric-file", to.metric_file, "FILE.sol",
                              "Measure lengths and shapes in this metric");
  options.metric_field()->excludes(metric);
  auto* with_case =
      options.text("--case", to.case_file, "CASE.toml", "Solve this case on the mesh as it is");
  options.set()->needs(with_case);
  options
      .text("--offenders", to.output, "FILE.vtu",
            "Write the edges and elements that endanger the bounds")
      ->needs(with_case);
  options.text("--picture", to.picture, "FILE.png", "Draw the tags, each with its label");
  options.app.add_flag("--json", to.json, "Print the figures as JSON");
  options.threads_and_quiet();
}

void offer_study(CLI::App& program, Arguments& to) {
  CommandOptions options(program, to, Command::study, "study", "Compare metrics over mesh sizes",
                         "bump.toml --metrics none,adap,dmp+adap --elements 3000,24000");
  options.operand("CASE", to.case_file, "The case file");
  options.list("--metrics", to.metrics, "M,M", "Any of none, identity, adap, dmp and dmp+adap")
      ->required();
  options.list("--elements", to.sizes, "N,N", "The numbers of tetrahedra to aim for")->required();
  options.set();
  options.order();
  options.bounds();
  options.adaptation();
  options.out_folder();
  options.threads_and_quiet();
}

void offer_upscale(CLI::App& program, Arguments& to) {
  CommandOptions options(program, to, Command::upscale, "upscale",
                         "Find the effective permeability tensor of a block",
                         "block.toml --sides linear");
  options.operand("CASE", to.case_file,
                  "The case file; its wells, sources and conditions are left out");
  options.text("--sides", to.sides, "KIND",
               "sealed, linear (in pressure), periodic, or both of the first two (the default)");
  options.app
      .add_option("--blocks", to.blocks, "Upscale a grid to so many blocks, and write it as GRDECL")
      ->delimiter(',')
      ->expected(3)
      ->check(CLI::PositiveNumber)
      ->type_name("NX,NY,NZ");
  options.set();
  options.tolerance();
  options.order();
  options.metric_and_count();
  options.adaptation();
  options.out_folder();
  options.threads_and_quiet();
}

void offer_init(CLI::App& program, Arguments& to) {
  CommandOptions options(program, to, Command::init, "init",
                         "Write a commented case file to start from",
                         "field.toml --example reservoir");
  options.text("FILE", to.output, "", "The file to write (default: case.toml)");
  options.text("--example", to.example, "NAME", "One of the examples, such as hole-3 or reservoir");
  options.app.add_flag("--force", to.force, "Replace the file if it is there");
}

/// Names the first word that no command or option took, and the nearest that would do.
void refuse_extras(const CLI::App& app, const std::string& help) {
  const std::vector<std::string> extras = app.remaining();
  if (extras.empty()) return;
  std::vector<std::string> known;
  for (const CLI::Option* option : app.get_options()) known.push_back(option->get_name());
  for (const CLI::App* command : app.get_subcommands({})) known.push_back(command->get_name());
  throw InputError(fmt::format("\"{}\" is not expected; {}(see {})", extras[0],
                               suggestion(extras[0], {known.begin(), known.end()}), help));
}

/// CLI11 reads Mmg's -hmax as -h and three more flags, and answers a call for help before it looks
/// at the other words.
void refuse_false_help(const CLI::App& program, const std::vector<std::string>& words) {
  const auto is_help = [](const std::string& word) { return word == "-h" || word == "--help"; };
  if (program.get_subcommands().empty() && !words.empty() && !words[0].starts_with('-')) {
    refuse_extras(program, "anisotet --help");
  }
  if (std::ranges::any_of(words, is_help)) return;
  for (const std::string& word : words) {
    if (!word.starts_with('-') || word.starts_with("--") || word.find('h') == word.npos) continue;
    throw InputError(fmt::format(
        "\"{}\" is not expected; long options have two dashes, as in --hmax (see anisotet --help)",
        word));
  }
}

}  // namespace

std::optional<Arguments> parse_arguments(int count, const char* const* words) {
  CLI::App program(
      "Anisotropic diffusion in 3D, on adapted tetrahedral meshes that keep its bounds.",
      "anisotet");
  program.set_version_flag("--version", fmt::format("anisotet {}", program_version()));
  program.footer(
      "To start: anisotet init, then anisotet solve case.toml\n"
      "Each command has its own --help. Exit status: 0 done, 2 bad input, 1 any other failure.");
  program.require_subcommand(0, 1);
  program.get_formatter()->column_width(32);
  Arguments arguments;
  for (const auto offer : {offer_solve, offer_remesh, offer_convert, offer_check, offer_study,
                           offer_upscale, offer_fit, offer_init}) {
    offer(program, arguments);
  }
  // main() hands this one on before any parsing, since its flags have a syntax of their own.
  program.add_subcommand("mmg3d", "Remesh with the arguments of Mmg's mmg3d");
  try {
    program.parse(count, words);
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() == 0) {
      refuse_false_help(program, {words + 1, words + count});
      return program.exit(error), std::nullopt;
    }
    const auto chosen = program.get_subcommands();
    const std::string help =
        fmt::format("anisotet {}--help", chosen.empty() ? "" : chosen[0]->get_name() + " ");
    refuse_extras(chosen.empty() ? program : *chosen[0], help);
    throw InputError(fmt::format("{} (see {})", error.what(), help));
  }
  if (program.get_subcommands().empty()) throw InputError("give a command\n\n" + program.help());
  return arguments;
}

}  // namespace anisotet
