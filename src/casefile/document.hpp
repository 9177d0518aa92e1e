#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "casefile/entry.hpp"

namespace anisotet {

struct CornerGrid;
struct Measured;

/// A case as it was written, before any of it is understood.
struct Document {
  Entry root;
  std::string title;                         ///< The file's name without its extension.
  std::filesystem::path folder;              ///< What its paths are relative to.
  std::filesystem::path file{};              ///< Unless it is a text.
  std::shared_ptr<const CornerGrid> grid{};  ///< If any, it stands in for the file of its grid.

  std::shared_ptr<const std::vector<Measured>> measured{};  ///< The same for its measurements.

  /// Applies KEY=VALUE. Messages give `flag` as the place.
  void set(std::string_view assignment, std::string_view flag = "--set");

  /// The entry of a key such as material[0].source, which is made if it is missing.
  Entry& at(std::string_view key);

  /// A hash of all keys but those of [adapt], by which a run knows its own files.
  std::uint64_t fingerprint() const;
};

/// Both throw InputError, with the line, for what is not TOML.
Document read_document(const std::filesystem::path& path);
Document parse_document(std::string_view toml, const std::filesystem::path& folder = {});

}  // namespace anisotet
