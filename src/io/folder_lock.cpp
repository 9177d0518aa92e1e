#include "io/folder_lock.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>

#include "anisotet/error.hpp"
#include "core/team.hpp"

namespace anisotet {

FolderLock::FolderLock(const std::filesystem::path& folder) {
  if (folder.empty() || !Team::current().leads()) return;
  // A place that cannot be written to is refused with the file that would go there.
  std::error_code ignored;
  for (auto place = folder; place.has_relative_path() && !std::filesystem::exists(place, ignored);
       place = place.parent_path())
    made_.push_back(place);
  std::filesystem::create_directories(folder, ignored);
  descriptor_ = ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor_ < 0 || ::flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK)
    return;
  ::close(descriptor_);
  throw InputError(fmt::format(
      "{}: another run is writing its results there; wait for it, or choose another folder",
      folder.string()));
}

FolderLock::~FolderLock() {
  for (const std::filesystem::path& place : made_) ::rmdir(place.c_str());
  if (descriptor_ < 0) return;
  ::flock(descriptor_, LOCK_UN);  // A child that was forked meanwhile would keep it.
  ::close(descriptor_);
}

}  // namespace anisotet
