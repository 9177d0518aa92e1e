#include "io/rows.hpp"

#include <algorithm>
#include <memory>
#include <vector>

#include "core/parallel.hpp"

namespace anisotet {

void write_blocks(OutputFile& file, std::size_t count, std::size_t most_bytes_each,
                  const std::function<char*(char*, std::size_t, std::size_t)>& fill) {
  constexpr std::size_t kBufferBytes = 1 << 19;
  const std::size_t rows = std::max<std::size_t>(kBufferBytes / most_bytes_each, 1);
  const std::size_t blocks = (count + rows - 1) / rows, capacity = rows * most_bytes_each;
  const std::size_t batch = std::min<std::size_t>(blocks, 4 * thread_count());
  const auto buffers = std::make_unique_for_overwrite<char[]>(batch * capacity);
  std::vector<std::string_view> filled;
  for (std::size_t first = 0; first < blocks; first += batch) {
    filled.resize(std::min(batch, blocks - first));
    parallel_tasks(filled.size(), [&](std::size_t k) {
      char* const buffer = &buffers[k * capacity];
      const std::size_t begin = (first + k) * rows;
      filled[k] = {buffer, fill(buffer, begin, std::min(count, begin + rows))};
    });
    for (const std::string_view bytes : filled) file.write(bytes);
  }
}

}  // namespace anisotet
