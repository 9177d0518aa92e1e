#include "io/input_guard.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <vector>

#include "anisotet/error.hpp"
#include "io/input.hpp"

namespace anisotet {
namespace {

namespace fs = std::filesystem;

thread_local int live_guards = 0;
thread_local std::vector<fs::path> guarded_inputs;

/// Also where the path passes through folders that are yet to be made.
fs::path resolved(const fs::path& path) {
  std::error_code ignored;
  return fs::weakly_canonical(fs::weakly_canonical(fs::absolute(path, ignored), ignored), ignored);
}

auto find_input(const fs::path& path) {
  return std::ranges::find_if(guarded_inputs,
                              [&](const fs::path& input) { return is_same_file(input, path); });
}

}  // namespace

InputGuard::InputGuard() { ++live_guards; }

InputGuard::~InputGuard() {
  if (--live_guards == 0) guarded_inputs.clear();
}

OwnFiles::OwnFiles() : inputs_before_(guarded_inputs.size()) {}

OwnFiles::~OwnFiles() { guarded_inputs.resize(inputs_before_); }

void note_input(const fs::path& path) {
  std::error_code ignored;
  if (live_guards > 0 && fs::is_regular_file(path, ignored)) guarded_inputs.push_back(path);
}

bool is_input(const fs::path& path) { return find_input(path) != guarded_inputs.end(); }

void require_no_input(const fs::path& output) {
  const auto input = find_input(output);
  if (input == guarded_inputs.end()) return;
  throw InputError(
      fmt::format("{}: writing it would replace the input {}; choose another name or folder for "
                  "the output",
                  output.string(), input->string()));
}

void allow_mesh_in_place(const fs::path& read, const fs::path& output) {
  if (!is_same_file(read, output) || extension_of(read) != extension_of(output)) return;
  std::vector<fs::path> own{read};
  if (is_medit(read))
    own.insert(own.end(), {file_beside(read, ".sol"), file_beside(read, ".solb")});
  for (const fs::path& file : own) {
    std::erase_if(guarded_inputs, [&](const fs::path& input) { return is_same_file(input, file); });
  }
}

FileIdentity identity_of(const fs::path& path) {
  struct stat found {};
  if (::stat(path.c_str(), &found) != 0) {
    fs::path place = resolved(path);
    if (place.empty()) return path;
    if (::stat(place.c_str(), &found) != 0) return place;
  }
  return std::pair<std::uintmax_t, std::uintmax_t>(found.st_dev, found.st_ino);
}

bool is_same_file(const fs::path& a, const fs::path& b) {
  return !a.empty() && !b.empty() && identity_of(a) == identity_of(b);
}

}  // namespace anisotet
