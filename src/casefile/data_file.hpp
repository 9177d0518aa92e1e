#pragma once

#include "casefile/document.hpp"
#include "reservoir/coordinates.hpp"

namespace anisotet {

/// The file of a survey or a horizon, given by its name or as { file = "top.zmap", depths = true }.
struct DataFile {
  DataFile(const Entry& entry, const Document& document, const Units& units);

  std::string name, text;
  FileMeaning meaning;
};

}  // namespace anisotet
