#pragma once

#include <fmt/core.h>

#include <CLI/CLI.hpp>

#include "cli/arguments.hpp"

namespace anisotet {

/// The options of one command.
class CommandOptions {
 public:
  CommandOptions(CLI::App& program, Arguments& arguments, Arguments::Command command,
                 const char* name, const char* purpose, const char* example)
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
        throw InputError(fmt::format("{}: found \"{}\"; give a number{}", name, word,
                                     std::isfinite(least) ? fmt::format(" above {}", least) : ""));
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
    key("--surfaces", "adapt.surfaces", "KIND", "facets, or a smooth fit through them");
  }

  void metric_and_count() {
    key("--metric", "adapt.metric", "M", "none, identity, adap, dmp or dmp+adap");
    key("--elements", "adapt.elements", "N", "The number of tetrahedra to aim for");
  }

  void tolerance() {
    key("--tolerance", "adapt.tolerance", "T", "The relative error to reach, such as 0.01");
  }

  void order() { key("--order", "solver.order", "P", "of the elements, from 1 to 5"); }

  void bounds() { key("--bounds", "adapt.bounds", "MODE", "report, repair or enforce"); }

  CLI::Option* metric_field() {
    return text("--metric-field", arguments_.metric_field, "NAME",
                "A vertex field of the mesh that holds tensors or sizes");
  }

  void msh_version() {
    const auto take = [&version = arguments_.msh_version](const std::string& word) {
      if (word != "2.2" && word != "2" && word != "4.1" && word != "4") {
        throw InputError(fmt::format("--msh-version: found \"{}\"; give 2.2 or 4.1", word));
      }
      version = word[0] == '2' ? MshVersion::v22 : MshVersion::v41;
    };
    app.add_option_function<std::string>("--msh-version", take, "2.2 or 4.1 (the default)")
        ->type_name("V");
  }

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

}  // namespace anisotet
