#pragma once

#include <fmt/core.h>

#include <cstdlib>
#include <filesystem>
#include <string>

#include "anisotet/error.hpp"

namespace anisotet {

/// A new private folder, removed with all that it holds.
class TemporaryFolder {
 public:
  /// In `within`, or else in the system's place for such.
  explicit TemporaryFolder(const std::filesystem::path& within = {}) {
    std::error_code error;
    const std::filesystem::path base =
        within.empty() ? std::filesystem::temp_directory_path(error) : within;
    std::string name = std::filesystem::absolute(error ? "/tmp" : base) / "anisotet-XXXXXX";
    if (!::mkdtemp(name.data())) {
      throw Error(fmt::format("cannot make the folder {}; set TMPDIR to a writable one", name));
    }
    path_ = name;
  }
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::filesystem::path& name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

}  // namespace anisotet
