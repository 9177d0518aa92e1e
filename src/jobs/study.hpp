#pragma once

#include "jobs/solve_document.hpp"

namespace anisotet {

struct StudyPlan {
  std::vector<std::string> metrics, elements;  ///< As the user wrote them.
  std::filesystem::path out;                   ///< For study.csv, .json, .html and .png.
};

/// Solves a case with each metric at each size. The files are written anew after each run, so a
/// study that is stopped keeps what it has. Call it inside with_threads.
std::vector<StudyRow> run_study(const Document& document, const StudyPlan& plan,
                                const Progress& progress,
                                const std::function<void(const StudyRow&)>& on_row);

}  // namespace anisotet
