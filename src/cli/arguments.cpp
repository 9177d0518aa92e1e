#include "cli/arguments.hpp"

#include <fmt/core.h>

#include <CLI/CLI.hpp>

#include "casefile/entry.hpp"
#include "report/summary.hpp"

namespace anisotet {
namespace {

using Command = Arguments::Command;

/// The options of one command.
class Options {
 public:
  Options(CLI::App& program, Arguments& arguments, Command command, const char* name,
          const char* purpose, const char* example)
      : app(*program.add_subcommand(name, purpose)), arguments_(arguments) {
    app.footer(fmt::format("Example:\n  anisotet {} {}", name, example));
    app.parse_complete_callback([&arguments, command] { arguments.command = command; });
    app.option_defaults()->take_last();
  }

  CLI::Option* text(const char* name, std::string& value, const char* type, const char* help) {
    return app.add_option(name, value, help)->type_name(type);
  }

  void operand(const char* name, std::string& value, const char* help) {
    text(name, value, "", help)->required();
  }

  CLI::Option* list(const char* name, std::vector<std::string>& values, const char* type,
                    const char* help) {
    return app.add_option(name, values, help)
        ->type_name(type)
        ->delimiter(',')
        ->take_all()
        ->allow_extra_args(false);
  }

  /// A finite number above `least`.
  CLI::Option* number(const std::string& name, double least,
                      const std::function<void(double)>& take, const char* type, const char* help) {
    const auto check = [=](const std::string& word) {
      char* end = nullptr;
      const double value = std::strtod(word.c_str(), &end);
      if (word.empty() || *end != '\0' || !std::isfinite(value) || value <= least) {
        throw InputError(
            fmt::format("{}: found \"{}\"; give a number above {}", name, word, least));
      }
      take(value);
    };
    return app.add_option_function<std::string>(name, check, help)->type_name(type);
  }

  CLI::Option* positive(const char* name, std::optional<double>& value, const char* type,
                        const char* help) {
    return number(
        name, 0, [&value](double given) { value = given; }, type, help);
  }

  /// A flag that stands for a key of the case file.
  void key(const std::string& flag, const std::string& key, const char* type, const char* help) {
    const auto take = [&overrides = arguments_.overrides, flag, key](const std::string& value) {
      overrides.push_back({flag, key + "=" + value});
    };
    app.add_option_function<std::string>(flag, take, help)->type_name(type);
  }

  CLI::Option* set() {
    const auto take = [&overrides = arguments_.overrides](const std::string& assignment) {
      overrides.push_back({"--set", assignment});
    };
    return app.add_option("--set", "Replace any key of the case; may be repeated")
        ->type_name("KEY=VALUE")
        ->take_all()
        ->each(take);
  }

  void adaptation() {
    key("--iterations", "adapt.iterations", "K", "The most rounds of remeshing");
    key("--hmin", "adapt.hmin", "H", "The shortest edge");
    key("--hmax", "adapt.hmax", "H", "The longest edge");
    key("--gradation", "adapt.gradation", "G", "The largest ratio between neighbouring sizes");
    key("--aspect", "adapt.aspect", "A", "The largest aspect ratio");
  }

  void metric_and_count() {
    key("--metric", "adapt.metric", "M", "none, identity, adap, dmp or dmp+adap");
    key("--elements", "adapt.elements", "N", "The number of tetrahedra to aim for");
  }

  void bounds() { key("--bounds", "adapt.bounds", "MODE", "report, repair or enforce"); }

  void out_folder() {
    text("--out", arguments_.out_folder, "DIR", "The folder for the results (default: CASE-out)");
  }

  void threads_and_quiet() {
    const auto take = [&threads = arguments_.threads](double given) {
      if (given != std::floor(given)) throw InputError("--threads: give a whole number");
      threads = static_cast<int>(std::min(given, 4096.0));
    };
    number("--threads", -1, take, "T", "The most threads to use (default: all)");
    app.add_flag("-q,--quiet", arguments_.quiet, "Show no progress");
  }

  CLI::App& app;

 private:
  Arguments& arguments_;
};

void offer_solve(CLI::App& program, Arguments& to) {
  Options options(program, to, Command::solve, "solve", "Solve a case on an adapted mesh",
                  "hole-3.toml --metric dmp --elements 50000 --set constants.k=100");
  options.operand("CASE", to.case_file, "The case file; `anisotet init` writes one");
  options.set();
  options.metric_and_count();
  options.bounds();
  options.adaptation();
  options.out_folder();
  options.text("--mesh-out", to.output, "FILE",
               "Also write the final mesh: .mesh, .meshb, .msh or .vtu");
  options.threads_and_quiet();
}

void offer_remesh(CLI::App& program, Arguments& to) {
  Options options(program, to, Command::remesh, "remesh", "Remesh to a metric, a size or a field",
                  "part.mesh --metric-file part.sol -o adapted.mesh");
  RemeshOptions& remesh = to.remesh;
  options.operand("MESH", to.mesh_file, "A Gmsh, Medit, VTK or TetGen mesh, or a .geo file");
  options.text("-o,--output", to.output, "FILE", "The new mesh: .mesh, .meshb, .msh or .vtu")
      ->required();
  auto* metric = options.text("--metric-file", to.metric_file, "FILE.sol",
                              "A tensor or a size for each vertex");
  auto* size = options.positive("--size", to.size, "H", "One edge length everywhere");
  options.text("--field", to.field, "NAME", "Adapt to this vertex field's Hessian")
      ->excludes(metric)
      ->excludes(size);
  size->excludes(metric);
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
  options.list("--frozen-surfaces", to.frozen_surfaces, "A,B",
               "Leave these as they are: names, numbers or all");
  options.list("--frozen-regions", to.frozen_regions, "A,B", "Leave these as they are");
  options.text("--metric-out", to.metric_output, "FILE.sol",
               "Also write the metric on the new mesh");
  options.threads_and_quiet();
}

void offer_convert(CLI::App& program, Arguments& to) {
  Options options(program, to, Command::convert, "convert", "Write a mesh in another format",
                  "part.msh part.vtu");
  options.operand("MESH", to.mesh_file, "A Gmsh, Medit, VTK or TetGen mesh, or a .geo file");
  options.operand("FILE", to.output, "The new file: .mesh, .meshb, .msh or .vtu");
  options.threads_and_quiet();
}

void offer_check(CLI::App& program, Arguments& to) {
  Options options(program, to, Command::check, "check",
                  "Measure a mesh, and tell whether it keeps a case's bounds",
                  "part.msh --case case.toml --offenders bad.vtu");
  options.operand("MESH", to.mesh_file, "A Gmsh, Medit, VTK or TetGen mesh, or a .geo file");
  options.text("--metric-file", to.metric_file, "FILE.sol",
               "Measure lengths and shapes in this metric");
  auto* with_case =
      options.text("--case", to.case_file, "CASE.toml", "Solve this case on the mesh as it is");
  options.set()->needs(with_case);
  options
      .text("--offenders", to.output, "FILE.vtu",
            "Write the edges and elements that endanger the bounds")
      ->needs(with_case);
  options.app.add_flag("--json", to.json, "Print the figures as JSON");
  options.threads_and_quiet();
}

void offer_study(CLI::App& program, Arguments& to) {
  Options options(program, to, Command::study, "study", "Compare metrics over mesh sizes",
                  "bump.toml --metrics none,adap,dmp+adap --elements 3000,24000");
  options.operand("CASE", to.case_file, "The case file");
  options.list("--metrics", to.metrics, "M,M", "Any of none, identity, adap, dmp and dmp+adap")
      ->required();
  options.list("--elements", to.sizes, "N,N", "The numbers of tetrahedra to aim for")->required();
  options.set();
  options.bounds();
  options.adaptation();
  options.out_folder();
  options.threads_and_quiet();
}

void offer_upscale(CLI::App& program, Arguments& to) {
  Options options(program, to, Command::upscale, "upscale",
                  "Find the effective permeability tensor of a block", "block.toml --sides linear");
  options.operand("CASE", to.case_file,
                  "The case file; its wells, sources and conditions are left out");
  options.text("--sides", to.sides, "KIND", "sealed, linear (in pressure), or both (the default)");
  options.set();
  options.metric_and_count();
  options.adaptation();
  options.out_folder();
  options.threads_and_quiet();
}

void offer_init(CLI::App& program, Arguments& to) {
  Options options(program, to, Command::init, "init", "Write a commented case file to start from",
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
                           offer_upscale, offer_init}) {
    offer(program, arguments);
  }
  try {
    program.parse(count, words);
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() == 0) return program.exit(error), std::nullopt;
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
