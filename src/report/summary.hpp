#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "adapt/check.hpp"
#include "anisotet/remesh.hpp"
#include "mesh/survey.hpp"
#include "report/accuracy_text.hpp"
#include "report/history.hpp"
#include "report/matching.hpp"
#include "reservoir/production.hpp"

namespace anisotet {

/// Such as "1.2.3".
std::string_view program_version();

/// All that is reported of one solve. Names and the title are the user's own text.
struct Summary {
  std::string title, metric, bounds_mode;
  int order = 1;
  Assurance assurance;
  std::vector<Figures> rounds;  ///< The last describes the final mesh.
  Outlets outlets, patches;     ///< The boundaries, and the named parts of them.
  std::optional<Production> production;
  std::optional<History> history;                       ///< Unless the case is steady.
  std::vector<std::pair<std::string, double>> seconds;  ///< By phase, and last the total.
  std::vector<std::string> warnings;
  std::vector<std::string> files_read;  ///< What each table file has given.
  std::vector<Sensitivity> sensitivities;
  std::vector<Comparison> comparisons;
  std::optional<FitSummary> fit;  ///< If the case has the constants that one has found.

  /// The estimated error of the final result of this group and name.
  std::optional<double> error_of(std::string_view group, std::string_view name) const;
  const GoalError* errors_of(std::string_view group, std::string_view name) const;
  /// A well's, of which only the one that is not given has an error.
  std::string rate_text(const Production::WellFigures& well) const;
  std::string pressure_text(const Production::WellFigures& well) const;
};

/// What `check` finds of a mesh.
struct CheckSummary {
  Extent extent;
  Quality quality;
  bool has_metric = false;
  std::optional<Summary> solved;  ///< With a case: one round, on the mesh as it is.
  std::vector<std::string> warnings;
  Survey survey{};
  std::string unit{};  ///< Of the lengths, if the file says.
};

/// One solve of a study.
struct StudyRow {
  std::size_t wanted_elements = 0;
  Summary summary;
  /// Of the L2 error against the size N^(-1/3), since the metric's previous row.
  std::optional<double> order;
};

/// The effective permeability of a block.
struct UpscaleSummary {
  struct Tensor {
    std::string sides;  ///< "sealed", "linear" or "periodic".
    Sym3 value;
    std::array<std::size_t, 3> elements{};  ///< Of the mesh for the flow along each axis.
    std::optional<Sym3> error{};
    std::optional<bool> met{};
    std::array<BracketOrReason, 3> diagonal{};
  };
  std::string title, unit;  ///< The unit is empty for a case without units.
  int order = 1;
  std::vector<Tensor> tensors;
  std::vector<std::string> warnings, files_read;
};

std::string to_json(const Summary& summary);
std::string to_json(const CheckSummary& summary);
std::string to_json(const std::vector<StudyRow>& study);
std::string to_json(const UpscaleSummary& summary);

}  // namespace anisotet
