#pragma once

#include <cstdint>
#include <filesystem>
#include <utility>
#include <variant>

namespace anisotet {

/// While one lives, its thread remembers each file that it reads, and no output may replace any
/// of them, through whatever path or link. An inner guard shares the files of an outer one.
class InputGuard {
 public:
  InputGuard();
  InputGuard(const InputGuard&) = delete;
  InputGuard& operator=(const InputGuard&) = delete;
  ~InputGuard();
};

/// While one lives, what this thread reads is the run's own work, and may be replaced.
class OwnFiles {
 public:
  OwnFiles();
  OwnFiles(const OwnFiles&) = delete;
  OwnFiles& operator=(const OwnFiles&) = delete;
  ~OwnFiles();

 private:
  std::size_t inputs_before_;
};

void note_input(const std::filesystem::path& path);
bool is_input(const std::filesystem::path& path);

/// Throws InputError if a file written at this path would take the place of an input.
void require_no_input(const std::filesystem::path& output);

/// The one exception: where the user names the mesh that was read as the output mesh, it may be
/// replaced, and so may its own .sol or .solb file.
void allow_mesh_in_place(const std::filesystem::path& read, const std::filesystem::path& output);

/// The device and the number of a file, or where it would be if it is not there yet.
using FileIdentity = std::variant<std::pair<std::uintmax_t, std::uintmax_t>, std::filesystem::path>;
FileIdentity identity_of(const std::filesystem::path& path);

/// Whether two paths lead to one file, which need not be there yet.
bool is_same_file(const std::filesystem::path& a, const std::filesystem::path& b);

}  // namespace anisotet
