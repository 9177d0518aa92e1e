#pragma once

#include <filesystem>
#include <vector>

namespace anisotet {

/// Keeps other runs out of a folder of results, until it ends or the process does. It leaves no
/// file. On a file system that has no locks, it keeps none out.
class FolderLock {
 public:
  /// Makes the folder. Throws InputError if another run has it. On a team the leader holds it, and
  /// an empty path locks nothing.
  explicit FolderLock(const std::filesystem::path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  /// Removes the folders that it has made, if they are still empty.
  ~FolderLock();

 private:
  int descriptor_ = -1;
  std::vector<std::filesystem::path> made_;  ///< The innermost first.
};

}  // namespace anisotet
