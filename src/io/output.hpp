#pragma once

#include <filesystem>
#include <list>
#include <string_view>
#include <vector>

#include "core/team.hpp"

namespace anisotet {

/// A file written under a temporary name beside its final one. Without commit() it leaves no trace.
class OutputFile {
 public:
  /// Creates missing folders. Throws InputError if the place cannot be written to.
  /// On a team only the leader has the file, and the others hold what they write for take_turns().
  explicit OutputFile(std::filesystem::path path, Team& team = Team::alone());
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  const std::filesystem::path& path() const { return path_; }
  std::size_t size() const { return size_; }

  /// Unbuffered, so hand it large pieces.
  void write(std::string_view bytes);
  /// Appends what the other ranks have written since, in their order.
  void take_turns();
  Team& team() const { return team_; }
  /// Ends the writing, and reports a failure that the system had put off.
  void close();
  /// Renames the file into place.
  void commit();

 private:
  std::filesystem::path path_, target_, temporary_;
  Team& team_;
  std::list<std::string> held_;
  int descriptor_ = -1;
  std::size_t size_ = 0;
};

/// Files that replace earlier ones together, once all are whole on all ranks. The leader's go last.
class OutputSet {
 public:
  explicit OutputSet(Team& team = Team::alone()) : team_(team) {}

  Team& team() const { return team_; }
  /// One file for all ranks.
  OutputFile& add(const std::filesystem::path& path) { return files_.emplace_back(path, team_); }
  /// The leader's bytes count. It keeps no descriptor open, so there may be any number of these.
  void add(const std::filesystem::path& path, std::string_view bytes) {
    OutputFile& file = add(path);
    file.write(team_.leads() ? bytes : "");
    file.close();
  }
  /// One of this rank alone.
  OutputFile& add_own(const std::filesystem::path& path) { return files_.emplace_front(path); }
  /// The leader takes it away once the others are in place.
  void retire(const std::filesystem::path& path) { retired_.push_back(path); }
  bool holds(const std::filesystem::path& path) const;
  void commit();

 private:
  Team& team_;
  std::list<OutputFile> files_;
  std::vector<std::filesystem::path> retired_;
};

/// Writes one whole file and renames it into place.
void write_file(const std::filesystem::path& path, std::string_view bytes);

/// Writes over the last `dropped` bytes of a file of this size, and on from there, in one call to
/// the system. False if it has another size or that fails; it must then be written anew.
bool replace_end(const std::filesystem::path& path, std::size_t size, std::size_t dropped,
                 std::string_view bytes);

/// For a process that is about to end: removes the temporary files of all threads, and holds up
/// any thread that would go on with one.
void abandon_outputs();

/// Throws InputError now if a file at this path could not be written later, or would replace an
/// input. Creates nothing.
void require_writable(const std::filesystem::path& path);
/// The same for all outputs of a command, of which no two may be one file.
void require_writable(const std::vector<std::filesystem::path>& paths);

}  // namespace anisotet
