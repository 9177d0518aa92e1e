#include "jobs/check_mesh.hpp"

#include "discrete/offenders.hpp"
#include "io/output.hpp"
#include "jobs/solve_document.hpp"
#include "mesh/elements.hpp"
#include "run/summarise.hpp"
#include "run/unfollowed_jumps.hpp"

namespace anisotet {
namespace {

/// The offending tetrahedra, and the edges with a positive coupling, as a mesh of their own.
Mesh offenders_mesh(const CheckedMesh& checked, const Case& input) {
  const Mesh& whole = checked.mesh;
  Offenders offenders = offending_elements(whole, input.problem, checked.solution);
  Mesh part;
  Field u{"u", 1, {}};
  std::vector<Index> copy_of(whole.points.size(), kNone);
  const auto copied = [&](auto element) {
    for (Index& v : element) {
      if (copy_of[v] == kNone) {
        copy_of[v] = static_cast<Index>(part.points.size());
        part.points.push_back(whole.points[v]);
        u.values.push_back(
            checked.solution.variable.shown(checked.mesh.points[v].z, checked.solution.u[v]));
      }
      v = copy_of[v];
    }
    return element;
  };
  for (const Index t : offenders.tets) {
    part.tets.push_back(copied(whole.tets[t]));
    part.regions.push_back(whole.regions[t]);
  }
  for (const PositiveEdge& positive : checked.solution.positive_edges) {
    part.edges.push_back(copied(positive.edge));
  }
  part.edge_tags.assign(part.edges.size(), 1);
  part.point_fields = {std::move(u)};
  part.cell_fields = {{"coupling", 1, std::move(offenders.coupling)},
                      {"excess", 1, std::move(offenders.excess)}};
  input.numbering.restore(part);
  return part;
}

}  // namespace

CheckSummary check_mesh(MeshFile file, const std::optional<Document>& document,
                        const std::filesystem::path& offenders, const Progress& progress) {
  CheckSummary summary{measure_extent(file.mesh), quality(file.mesh, file.metric),
                       !file.metric.empty(),      {},
                       std::move(file.warnings),  survey_mesh(file.mesh)};
  if (!document) return summary;

  require_steady(*document);
  Case input = load_case(*document, std::move(file.mesh));
  if (!offenders.empty()) require_writable(offenders);
  SolverOptions options = solver_options(input.adapt);
  if (!document->root["solver"]["order"]) options.order = 1;  // A tolerance has no say here.
  options.progress = progress;
  CheckedMesh checked;
  document->root.blame(
      [&] { checked = check_bounds(std::move(input.mesh), input.problem, options); });
  summary.solved = begin_summary(input, checked.mesh, checked.solution);
  summary.solved->rounds = {checked.figures};
  summary.warnings.insert(summary.warnings.end(), summary.solved->warnings.begin(),
                          summary.solved->warnings.end());
  if (const auto stall = stall_warning(checked.solution.work)) summary.warnings.push_back(*stall);
  warn_of_unfollowed_jumps(checked.mesh, input.problem, summary.warnings);
  if (!offenders.empty()) write_mesh(offenders, offenders_mesh(checked, input));
  return summary;
}

}  // namespace anisotet
