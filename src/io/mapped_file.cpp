#include "io/mapped_file.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/input.hpp"
#include "io/input_guard.hpp"
#include "io/text.hpp"

namespace anisotet {

MappedFile::MappedFile(const std::filesystem::path& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) refuse_input(path, errno);
  struct stat status {};
  size_ = ::fstat(descriptor, &status) == 0 ? status.st_size : 0;
  start_ = size_ > 0 ? ::mmap(nullptr, size_, PROT_READ, MAP_PRIVATE, descriptor, 0) : nullptr;
  const int code = errno;
  ::close(descriptor);
  if (start_ == MAP_FAILED) refuse_input(path, code);  // NOLINT(performance-no-int-to-ptr)
  note_input(path);
}

MappedFile::~MappedFile() {
  if (start_) ::munmap(start_, size_);
}

std::string_view MappedFile::bytes() const {
  const std::string_view all(static_cast<const char*>(start_), size_);
  return all.substr(all.starts_with(kByteOrderMark) ? kByteOrderMark.size() : 0);
}

void MappedFile::forget() const {
  if (start_) ::madvise(start_, size_, MADV_DONTNEED);
}

}  // namespace anisotet
