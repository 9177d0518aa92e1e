#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "anisotet/mesh.hpp"

namespace anisotet {

struct SolveOptions {
  /// Each is KEY=VALUE and replaces a key of the case, such as "mesh.box.cells=32".
  std::vector<std::string> overrides;
  /// The folder for solution.vtu, summary.json, report.html and the probes. Empty: none is written.
  std::filesystem::path out;
  /// A file for the final mesh alone, in the format of its extension. Empty: none is written.
  std::filesystem::path mesh_out;
  /// Zero uses all that the machine has. The results do not depend on it.
  int threads = 0;
  /// Told now and then, on the calling thread, which phase runs and what share of it is done.
  /// It may throw to stop the work; earlier results on disk then stay as they are, but a run in
  /// time leaves the output times that it has reached.
  std::function<void(std::string_view phase, double fraction)> progress;
  /// Where a run of the same case that was cut short has left off: its folder, or for a steady case
  /// its round.pvtu. A run in time goes on in that folder, so `out` must be the same.
  std::filesystem::path resume{};

  /// Names of the case's constants. The summary gets the derivatives of all results by each.
  std::vector<std::string> sensitivities{};
};

/// The solution along a line, or at single points.
struct ProbeValues {
  std::string name;
  std::vector<double> distance;  ///< From the first point, along the probe.
  std::vector<Vec3> points;
  std::vector<double> u;  ///< NaN outside the domain.
};

/// One number for each step in time.
struct Column {
  std::string name;
  std::vector<double> values;
};

class Evaluator;

/// In time, all but the history describes the end.
struct SolveResult {
  /// The final mesh, with the point field "u" and the cell fields of solution.vtu. A vertex on a
  /// barrier stands in it once for each side.
  Mesh mesh;
  std::vector<double> u;  ///< At the vertices, for quadratic elements too.
  std::string summary;    ///< The text of summary.json, with the estimated errors.
  std::vector<ProbeValues> probes;
  std::vector<std::string> warnings;
  std::vector<Column> history{};  ///< The columns of history.csv. Empty for a steady case.
  std::shared_ptr<const Evaluator> evaluator{};  ///< Serves the next three.

  /// u, and the flux -D grad u, at the full order of the elements. NaN outside the domain.
  std::vector<double> at(std::span<const Vec3> points) const;
  std::vector<Vec3> flux_at(std::span<const Vec3> points) const;

  /// The derivative of a steady result, such as "outflow.xmax" or "probes.P", by the "diffusion",
  /// the "source" or the "reaction" in each tetrahedron of the starting mesh. The diffusion has a
  /// row of six, for the members of a Sym3. A probe of several points needs the weights of their
  /// sum. With a velocity, it is only as accurate as the solution.
  Field gradient(std::string_view result, std::string_view coefficient,
                 std::span<const double> weights = {}) const;
};

/// Solves the case in a TOML file, on a mesh adapted as the case asks.
/// Throws InputError for a fault in the case or its files, and Error for any other failure.
SolveResult solve(const std::filesystem::path& case_file, const SolveOptions& options = {});

/// The same for the text of a case. The files that it names are relative to `folder`.
SolveResult solve_text(std::string_view toml, const SolveOptions& options = {},
                       const std::filesystem::path& folder = {});

}  // namespace anisotet
