#pragma once

#include <filesystem>
#include <list>
#include <string_view>
#include <vector>

namespace anisotet {

/// A file written under a temporary name beside its final one. Without commit() it leaves no trace.
class OutputFile {
 public:
  /// Creates missing folders. Throws InputError if the place cannot be written to.
  explicit OutputFile(std::filesystem::path path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  const std::filesystem::path& path() const { return path_; }
  std::size_t size() const { return size_; }

  /// Unbuffered, so hand it large pieces.
  void write(std::string_view bytes);
  /// Ends the writing, and reports a failure that the system had put off.
  void close();
  /// Renames the file into place.
  void commit();

 private:
  std::filesystem::path path_, target_, temporary_;
  int descriptor_ = -1;
  std::size_t size_ = 0;
};

/// Files that replace earlier ones together, once all are whole.
class OutputSet {
 public:
  OutputFile& add(const std::filesystem::path& path) { return files_.emplace_back(path); }
  void add(const std::filesystem::path& path, std::string_view bytes) { add(path).write(bytes); }
  bool holds(const std::filesystem::path& path) const;
  void commit();

 private:
  std::list<OutputFile> files_;
};

/// Writes one whole file and renames it into place.
void write_file(const std::filesystem::path& path, std::string_view bytes);

/// Throws InputError now if a file at this path could not be written later, or would replace an
/// input. Creates nothing.
void require_writable(const std::filesystem::path& path);
/// The same for all outputs of a command, of which no two may be one file.
void require_writable(const std::vector<std::filesystem::path>& paths);

}  // namespace anisotet
