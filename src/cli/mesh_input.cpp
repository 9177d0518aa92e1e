#include "cli/mesh_input.hpp"

#include "core/team.hpp"
#include "io/metric_field.hpp"
#include "io/read.hpp"
#include "io/read_spread.hpp"

namespace anisotet {
namespace {

ShapedFile read_with_shape(const Arguments& arguments) {
  const TeamScope alone(Team::alone());
  const std::filesystem::path path = arguments.mesh_file;
  // A metric file goes with the vertices of the mesh that `convert` gives.
  const bool keeps_vertices =
      arguments.command == Arguments::Command::check || !arguments.metric_file.empty();
  ShapedFile shaped =
      is_model(path)
          ? mesh_model(path, {keeps_vertices ? Curvature::mid_nodes : Curvature::resolved})
          : read_shaped(path);
  if (arguments.metric_file.empty()) return shaped;

  MeshFile with_metric = read_mesh(path, arguments.metric_file);
  with_metric.mesh.curved_edges = std::move(shaped.file.mesh.curved_edges);
  shaped.file = std::move(with_metric);
  return shaped;
}

ShapedFile read_as_needed(const Arguments& arguments, std::vector<Tet>* neighbours) {
  const bool is_check = arguments.command == Arguments::Command::check;
  if (follows_shape(arguments) || (is_check && is_model(arguments.mesh_file)))
    return read_with_shape(arguments);
  if (Team& team = Team::current(); !team.is_alone())
    return {read_spread(team, arguments.mesh_file, arguments.metric_file, neighbours)};
  return {read_mesh(arguments.mesh_file, arguments.metric_file,
                    is_check ? Tangles::refuse : Tangles::mend, neighbours)};
}

}  // namespace

bool follows_shape(const Arguments& arguments) {
  return arguments.command == Arguments::Command::remesh && arguments.surfaces != "facets" &&
         !arguments.remesh.exact_surfaces && (arguments.order > 1 || is_model(arguments.mesh_file));
}

ShapedFile read_input(const Arguments& arguments, const Progress& progress,
                      std::vector<Tet>* neighbours) {
  notify(progress, "reading", 0);
  ShapedFile shaped = read_as_needed(arguments, neighbours);
  if (!arguments.metric_field.empty())
    shaped.file.metric =
        metric_named(arguments.metric_field, shaped.file.mesh, arguments.mesh_file);
  return shaped;
}

}  // namespace anisotet
