#include "io/rows.hpp"

#include <algorithm>
#include <memory>
#include <vector>

#include "core/parallel.hpp"

namespace anisotet {

void write_blocks(OutputFile& file, std::size_t count, std::size_t most_bytes_each,
                  const std::function<char*(char*, std::size_t, std::size_t)>& fill) {
  constexpr std::size_t kBufferBytes = 1 << 17;
  const std::size_t rows = std::max<std::size_t>(kBufferBytes / most_bytes_each, 1);
  const std::size_t blocks = (count + rows - 1) / rows, capacity = rows * most_bytes_each;
  const std::size_t batch = std::min<std::size_t>(blocks, std::max(64, 4 * thread_count()));
  const auto buffers = std::make_unique_for_overwrite<char[]>(2 * batch * capacity);
  // One task writes a batch while the others fill the next.
  std::vector<std::string_view> filled, ready;
  for (std::size_t first = 0; first < blocks || !ready.empty(); first += batch) {
    filled.resize(std::min(batch, blocks - std::min(first, blocks)));
    parallel_tasks(1 + filled.size(), [&](std::size_t task) {
      if (task == 0) {
        for (const std::string_view bytes : ready) file.write(bytes);
        return;
      }
      const std::size_t block = first + task - 1, begin = block * rows;
      char* const buffer = &buffers[block % (2 * batch) * capacity];
      filled[task - 1] = {buffer, fill(buffer, begin, std::min(count, begin + rows))};
    });
    std::swap(filled, ready);
  }
}

}  // namespace anisotet
