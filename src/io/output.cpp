#include "io/output.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <mutex>
#include <set>
#include <system_error>
#include <utility>

#include "anisotet/error.hpp"
#include "io/input_guard.hpp"

namespace anisotet {
namespace {

namespace fs = std::filesystem;

std::string write_failure(const fs::path& path, int code) {
  return fmt::format("{}: cannot write: {}", path.string(), std::generic_category().message(code));
}

[[noreturn]] void refuse_output(const fs::path& path, int code) {
  throw InputError(write_failure(path, code) + "; choose another place for the output");
}

fs::path folder_of(const fs::path& path) {
  return path.has_parent_path() ? path.parent_path() : fs::path(".");
}

/// The system would end the process for such a write, before it could clean up or say why.
void require_size_allowed(const fs::path& path, std::size_t bytes) {
  rlimit limit{};
  if (getrlimit(RLIMIT_FSIZE, &limit) != 0 || bytes <= limit.rlim_cur) return;
  throw Error(fmt::format("{}; the limit is {} bytes, so raise `ulimit -f`",
                          write_failure(path, EFBIG), limit.rlim_cur));
}

/// The temporary files of all threads. Whoever holds the lock sees each set of files whole.
struct Unfinished {
  std::recursive_mutex mutex;
  std::set<fs::path> files;
};

Unfinished& unfinished() {
  static auto* const all = new Unfinished;  // Another thread may need it while the program exits.
  return *all;
}

}  // namespace

void abandon_outputs() {
  unfinished().mutex.lock();
  for (const fs::path& file : unfinished().files) ::unlink(file.c_str());
}

void require_writable(const fs::path& path) {
  require_no_input(path);
  std::error_code ignored;
  if (!path.has_filename() || fs::is_directory(path, ignored)) refuse_output(path, EISDIR);
  fs::path place = path;
  while (!fs::exists(place, ignored) && place != folder_of(place)) place = folder_of(place);
  if (place != path && !fs::is_directory(place, ignored)) refuse_output(path, ENOTDIR);
  if (::access(place.c_str(), W_OK) != 0) refuse_output(path, errno);
}

void require_writable(const std::vector<fs::path>& paths) {
  std::set<FileIdentity> taken;
  for (const fs::path& path : paths) {
    require_writable(path);
    std::error_code ignored;
    if (fs::is_other(path, ignored) || taken.insert(identity_of(path)).second) continue;
    throw InputError(
        fmt::format("{}: two outputs would go there; give one another name", path.string()));
  }
}

OutputFile::OutputFile(fs::path path, Team& team)
    : path_(std::move(path)), target_(path_), team_(team) {
  if (!team.leads()) return;
  require_writable(path_);
  std::error_code error;
  struct stat old {};
  const bool replaces = ::stat(path_.c_str(), &old) == 0;
  if (replaces && !S_ISREG(old.st_mode)) {
    // A rename would replace the pipe or device itself.
    descriptor_ = ::open(path_.c_str(), O_WRONLY | O_CLOEXEC);
    if (descriptor_ < 0) refuse_output(path_, errno);
    return;
  }
  if (replaces) {
    target_ = fs::canonical(path_, error);  // Through a symbolic link, not over it.
  } else {
    fs::create_directories(folder_of(path_), error);
  }
  if (error) refuse_output(path_, error.value());

  static int serial = 0;
  const std::lock_guard lock(unfinished().mutex);
  do {
    temporary_ = folder_of(target_) / fmt::format(".anisotet-{}-{}.tmp", ::getpid(), serial++);
    descriptor_ = ::open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  } while (descriptor_ < 0 && errno == EEXIST);
  if (descriptor_ < 0) refuse_output(path_, errno);
  unfinished().files.insert(temporary_);
  if (replaces) ::fchmod(descriptor_, old.st_mode & 0777);
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (temporary_.empty()) return;
  const std::lock_guard lock(unfinished().mutex);
  ::unlink(temporary_.c_str());
  unfinished().files.erase(temporary_);
}

void OutputFile::take_turns() {
  if (!team_.leads()) {
    for (; !held_.empty(); held_.pop_front()) team_.send(0, std::move(held_.front()));
    return team_.send(0, {});
  }
  for (int rank = 1; rank < team_.size(); ++rank) {
    for (Packed bytes; !(bytes = team_.receive(rank)).empty();) write(bytes);
  }
}

void OutputFile::write(std::string_view bytes) {
  if (!team_.leads()) {
    if (!bytes.empty()) held_.emplace_back(bytes);
    return;
  }
  size_ += bytes.size();
  if (!temporary_.empty()) require_size_allowed(path_, size_);
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) throw Error(write_failure(path_, errno));
    if (written > 0) bytes.remove_prefix(written);
  }
}

void OutputFile::close() {
  if (descriptor_ >= 0 && ::close(std::exchange(descriptor_, -1)) != 0) {
    throw Error(write_failure(path_, errno));
  }
}

void OutputFile::commit() {
  close();
  const std::lock_guard lock(unfinished().mutex);
  if (!temporary_.empty() && ::rename(temporary_.c_str(), target_.c_str()) != 0) {
    throw Error(write_failure(path_, errno));
  }
  unfinished().files.erase(std::exchange(temporary_, {}));
}

bool OutputSet::holds(const fs::path& path) const {
  return std::ranges::any_of(
      files_, [&](const OutputFile& file) { return is_same_file(file.path(), path); });
}

void OutputSet::commit() {
  for (OutputFile& file : files_) file.close();
  const auto commit_all = [&] {
    const std::lock_guard lock(unfinished().mutex);
    for (OutputFile& file : files_) file.commit();
    files_.clear();
  };
  team_.wait_for_all();
  if (!team_.leads()) commit_all();
  team_.wait_for_all();
  if (!team_.leads()) return;
  commit_all();
  std::error_code ignored;
  for (const fs::path& path : std::exchange(retired_, {})) fs::remove(path, ignored);
}

bool replace_end(const fs::path& path, std::size_t size, std::size_t dropped,
                 std::string_view bytes) {
  std::error_code unknown;
  if (fs::file_size(path, unknown) != size) return false;
  require_size_allowed(path, size - dropped + bytes.size());
  const std::lock_guard lock(unfinished().mutex);
  const int descriptor = ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
  if (descriptor < 0) return false;
  const auto place = off_t(size - dropped);
  const bool is_written =
      ::pwrite(descriptor, bytes.data(), bytes.size(), place) == std::ssize(bytes);
  return ::close(descriptor) == 0 && is_written;
}

void write_file(const fs::path& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

}  // namespace anisotet
