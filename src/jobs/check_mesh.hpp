#pragma once

#include <optional>

#include "anisotet/io.hpp"
#include "casefile/document.hpp"
#include "core/progress.hpp"
#include "report/summary.hpp"

namespace anisotet {

/// Measures a mesh, against its metric if it has one, and solves a case on it as it is.
/// With a case, `offenders` may name a VTU file for what endangers or breaks the bounds.
CheckSummary check_mesh(MeshFile file, const std::optional<Document>& document,
                        const std::filesystem::path& offenders, const Progress& progress);

}  // namespace anisotet
