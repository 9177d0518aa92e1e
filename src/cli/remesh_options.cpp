#include "cli/remesh_options.hpp"

#include <fmt/core.h>

#include <cstdlib>

#include "casefile/selection.hpp"

namespace anisotet {
namespace {

std::vector<int> frozen_tags(std::string_view flag, const std::vector<std::string>& names,
                             const Mesh& mesh, int dimension) {
  std::set<int> tags;
  for (const std::string& name : names)
    tags.merge(select_tags(flag_entry(flag, name), mesh, dimension));
  return {tags.begin(), tags.end()};
}

/// Takes a last ",KEY=VALUE" off the text, since a name may hold commas too.
bool take_last_limit(std::string& text, LocalLimits& limits) {
  const std::size_t comma = text.rfind(','), equals = text.rfind('=');
  if (comma == text.npos || equals == text.npos || equals < comma) return false;
  const std::string key = text.substr(comma + 1, equals - comma - 1),
                    number = text.substr(equals + 1);
  char* end = nullptr;
  const double value = std::strtod(number.c_str(), &end);
  if (number.empty() || *end != '\0')
    throw InputError(fmt::format("--local: {} is \"{}\"; give a length", key, number));
  const std::array targets{&limits.hmin, &limits.hmax, &limits.surface_tolerance};
  *targets[flag_entry("--local", key).choice({"hmin", "hmax", "surface-tolerance"}, "limit")] =
      value;
  text.resize(comma);
  return true;
}

void add_local_limits(const std::string& given, const Mesh& mesh, RemeshOptions& options) {
  std::string place = given;
  LocalLimits limits;
  while (take_last_limit(place, limits)) {
  }
  const std::size_t colon = place.find(':');
  if (colon == place.npos || place == given) {
    throw InputError(fmt::format(
        "--local: found \"{}\"; write it like region:core,hmax=0.1 or surface:3,hmin=0.01", given));
  }
  const bool is_region = flag_entry("--local", place.substr(0, colon))
                             .choice({"region", "surface"}, "kind of place") == 0;
  limits.dimension = is_region ? kRegions : kSurfaces;
  const std::string name = place.substr(colon + 1);
  // The numbers that a cut will give are not in the mesh yet.
  const bool is_to_come = options.level_set && !name.empty() && name.size() < 10 &&
                          name.find_first_not_of("0123456789") == name.npos;
  for (const int tag : is_to_come
                           ? std::set{std::stoi(name)}
                           : select_tags(flag_entry("--local", name), mesh, limits.dimension)) {
    limits.tag = tag;
    options.local.push_back(limits);
  }
}

}  // namespace

Entry flag_entry(std::string_view flag, const std::string& value) {
  Entry entry;
  entry.kind = Entry::Kind::text;
  entry.place = flag;
  entry.string = value;
  return entry;
}

RemeshOptions remesh_options(const Arguments& arguments, const Mesh& mesh) {
  RemeshOptions options = arguments.remesh;
  options.threads = arguments.threads;
  options.frozen_surfaces =
      frozen_tags("--frozen-surfaces", arguments.frozen_surfaces, mesh, kSurfaces);
  options.frozen_regions =
      frozen_tags("--frozen-regions", arguments.frozen_regions, mesh, kRegions);
  if (!arguments.surfaces.empty())
    options.surfaces = Surfaces(flag_entry("--surfaces", arguments.surfaces)
                                    .choice({"facets", "smooth"}, "kind of surfaces"));
  if (!arguments.level_set.field.empty()) options.level_set = arguments.level_set;
  for (const std::string& limits : arguments.local_limits) add_local_limits(limits, mesh, options);
  return options;
}

}  // namespace anisotet
