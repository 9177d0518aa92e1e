#include "cli/mmg_arguments.hpp"

#include <fmt/core.h>

#include <cmath>
#include <cstdlib>
#include <functional>
#include <map>

#include "casefile/entry.hpp"

namespace anisotet {
namespace {

std::optional<double> as_number(const std::string& word) {
  char* end = nullptr;
  const double value = std::strtod(word.c_str(), &end);
  return word.empty() || *end != '\0' || !std::isfinite(value) ? std::nullopt
                                                               : std::optional(value);
}

class MmgParser {
 public:
  explicit MmgParser(const std::vector<std::string>& words) : words_(words) {}

  MmgArguments parse() {
    const auto flags = known_flags();
    std::vector<std::string> files;
    while (next_ < words_.size()) {
      flag_ = words_[next_++];
      if (const auto known = flags.find(flag_); known != flags.end()) {
        known->second();
      } else if (flag_.starts_with('-')) {
        Words names;
        for (const auto& flag : flags) names.push_back(flag.first);
        throw InputError(fmt::format("\"{}\" is not expected; {}(see mmg3d -h)", flag_,
                                     suggestion(flag_, names)));
      } else {
        files.push_back(flag_);
      }
    }
    for (const std::string& file : files) {
      if (!to_.input.empty() && !to_.output.empty())
        throw InputError(
            fmt::format("\"{}\" is one file too many; name a solution with -sol", file));
      (to_.input.empty() ? to_.input : to_.output) = file;
    }
    return to_;
  }

 private:
  using Action = std::function<void()>;

  std::map<std::string, Action> known_flags() {
    mmg::Settings& s = to_.settings;
    const auto on = [](bool& value) -> Action { return [&value] { value = true; }; };
    const auto real = [this](double& value) -> Action {
      return [this, &value] { value = number(); };
    };
    const auto size = [this](std::optional<double>& value) -> Action {
      return [this, &value] { value = mmg::if_positive(number()); };
    };
    const auto file = [this](std::string& value) -> Action {
      return [this, &value] { value = word(); };
    };
    const auto cut = [this](bool& kind) -> Action {
      return [this, &kind] {
        kind = true;
        to_.settings.level = number_or(0);
      };
    };
    const auto refused = [this](const char* what) -> Action {
      return [this, what] {
        throw InputError(fmt::format("{}: {} is not offered; use Mmg for it", flag_, what));
      };
    };
    // These tune how Mmg works inside, or ask for what is always done here.
    const Action nothing = [] {}, unused_number = [this] { number(); };
    return {{"-h", on(to_.wants_help)},
            {"--help", on(to_.wants_help)},
            {"-?", on(to_.wants_help)},
            {"-val", on(to_.wants_values)},
            {"-default", on(to_.wants_default_file)},
            {"-v", [this] { to_.verbosity = whole(number_or(1)); }},
            {"-in", file(to_.input)},
            {"-out", file(to_.output)},
            {"-o", file(to_.output)},
            {"-sol", file(to_.solution)},
            {"-met", file(to_.metric)},
            {"-f", file(to_.parameter_file)},
            {"-ls", cut(s.cuts_volume)},
            {"-lssurf", cut(s.cuts_surface)},
            {"-isoref", [this] { to_.settings.level_tag = whole(number()); }},
            {"-rmc", [this] { to_.settings.remove_islands_below(number_or(0)); }},
            {"-nsd", [this] { to_.settings.subdomain = whole(number_or(0)); }},
            {"-A", on(s.anisotropic)},
            {"-ar", [this] { to_.settings.detect_angles_above(number()); }},
            {"-nr", [this] { to_.settings.detects_angles = false; }},
            {"-hausd", real(s.hausd)},
            {"-hgrad", real(s.hgrad)},
            {"-hgradreq", real(s.hgradreq)},
            {"-hmin", size(s.hmin)},
            {"-hmax", size(s.hmax)},
            {"-hsiz", size(s.hsiz)},
            {"-opnbdy", on(s.opnbdy)},
            {"-optim", on(s.optim)},
            {"-nosizreq", on(s.nosizreq)},
            {"-noinsert", on(s.noinsert)},
            {"-noswap", on(s.noswap)},
            {"-nomove", on(s.nomove)},
            {"-nosurf", on(s.nosurf)},
            {"-d", nothing},
            {"-nofem", nothing},
            {"-nreg", nothing},
            {"-optimLES", nothing},
            {"-m", unused_number},
            {"-octree", unused_number},
            {"-rn", unused_number},
            {"-lag", refused("Lagrangian motion")},
            {"-xreg", refused("smoothing of the input's coordinates")}};
  }

  const std::string& word() {
    if (next_ == words_.size()) throw InputError(flag_ + " needs a value after it");
    return words_[next_++];
  }

  double number() {
    const std::string& given = word();
    if (const auto value = as_number(given)) return *value;
    throw InputError(fmt::format("{}: found \"{}\"; give a number", flag_, given));
  }

  double number_or(double usual) {
    return next_ < words_.size() && as_number(words_[next_]) ? number() : usual;
  }

  int whole(double value) const {
    if (value != std::floor(value) || std::abs(value) > 2e9)
      throw InputError(flag_ + ": give a whole number");
    return static_cast<int>(value);
  }

  const std::vector<std::string>& words_;
  std::size_t next_ = 0;
  std::string flag_;
  MmgArguments to_;
};

}  // namespace

MmgArguments parse_mmg_arguments(const std::vector<std::string>& words) {
  return MmgParser(words).parse();
}

std::string mmg_help() {
  return R"(Remesh with the arguments of Mmg's mmg3d.
Usage: anisotet mmg3d [OPTIONS] MESH [OUTPUT]

Files
  -in FILE              The mesh
  -out FILE, -o FILE    The new one (default: MESH.o with the same extension)
  -sol FILE             The metric, or with -ls the level set (default: MESH.sol)
  -met FILE             The metric beside a level set
  -f FILE               Local parameters and level-set references (default: MESH.mmg3d)
  -default              Only write such a file

Sizes and surfaces
  -hmin H, -hmax H      The shortest and the longest edge
  -hsiz H               One size everywhere
  -optim                The mesh's own sizes
  -A                    Anisotropic sizes where no metric is given
  -hausd D              How far the mesh may be from the smooth surface
  -hgrad G              The ratio between neighbouring sizes; 1 or less for any
  -hgradreq G           The same beside required edges
  -nosizreq             Required edges do not set the sizes
  -ar DEGREES, -nr      The angle of a ridge, or none
  -opnbdy               Keep triangles that have one region on both sides

Level sets
  -ls [V], -lssurf [V]  Cut the volume, or only the surfaces, at this level
  -isoref N             The reference of the cut
  -rmc [SHARE]          Drop pieces with less of the volume, or off the LSBaseReferences
  -nsd N                Write only this region

What may change
  -noinsert, -noswap, -nomove, -nosurf

Other
  -v [N]                -1 prints errors alone, 0 warnings too
  -val                  Print the defaults
  -d, -m N, -nofem, -nreg, -octree N, -optimLES and -rn N change nothing here.
  -lag and -xreg are refused.

Exit status: 0 done, 2 no mesh was written.
)";
}

std::string mmg_default_values() {
  const mmg::Settings usual;
  return fmt::format(
      "-ar        {}\n-hausd     {}\n-hgrad     {}\n-hgradreq  {}\n-isoref    {}\n"
      "-hmin      a tenth of the metric's smallest size, or a thousandth of the mesh's extent\n"
      "-hmax      ten times the metric's largest size, or the mesh's extent\n",
      usual.angle, usual.hausd, usual.hgrad, usual.hgradreq, usual.level_tag);
}

}  // namespace anisotet
