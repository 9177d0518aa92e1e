#include <atomic>
#include <optional>

#include "anisotet/error.hpp"
#include "core/parallel.hpp"
#include "io/scanner.hpp"

namespace anisotet {
namespace {

constexpr std::size_t kBytesOfRun = 1 << 16;

/// Where some rows are guessed to begin.
struct Run {
  std::size_t first_row, position;
};

/// Takes a row for each line of the text, from its start. The runs reach past the last row, unless
/// the text ends before.
std::vector<Run> runs_of_lines(std::string_view text, std::size_t count, std::size_t bytes_each) {
  std::vector<Run> runs{{0, 0}};
  while (runs.back().first_row < count && runs.back().position < text.size()) {
    const Run last = runs.back();
    const std::size_t bytes =
        std::min((count - last.first_row) * bytes_each, text.size() - last.position);
    std::vector<Run> ends(bytes / kBytesOfRun + 1);
    parallel_tasks(ends.size(), [&](std::size_t k) {
      const std::size_t begin = last.position + k * kBytesOfRun;
      const std::string_view piece = text.substr(0, begin + kBytesOfRun);
      Run end{0, 0};
      for (std::size_t at = begin; (at = piece.find('\n', at)) != piece.npos;)
        end = {end.first_row + 1, ++at};
      ends[k] = end;
    });
    for (const Run& end : ends) {
      if (end.first_row > 0) runs.push_back({runs.back().first_row + end.first_row, end.position});
    }
    if (runs.back().position == last.position) break;
  }
  return runs;
}

std::vector<Run> runs_of_one_length(std::size_t count, std::size_t bytes_each) {
  std::vector<Run> runs;
  for (std::size_t row = 0; row < count; row += 1 + kBytesOfRun / bytes_each)
    runs.push_back({row, row * bytes_each});
  return runs;
}

}  // namespace

void Scanner::rows(std::size_t count, const std::function<void(Scanner&, std::size_t)>& read) {
  if (count == 0) return;
  const std::size_t before = position();
  read(*this, 0);
  const auto settled = [](Scanner& scanner) {
    if (!scanner.binary) scanner.more_text();
    return scanner.position();
  };
  if (count == 1) return;
  const std::size_t bytes_each = std::max<std::size_t>(position() - before, 1),
                    start = settled(*this);
  std::vector<Run> runs = binary ? runs_of_one_length(count - 1, bytes_each)
                                 : runs_of_lines(rest(), count - 1, bytes_each);
  std::erase_if(runs, [&](const Run& run) { return run.first_row >= count - 1; });
  // The guesses are right as far as each run ends where the next begins.
  std::vector<std::optional<std::pair<std::size_t, std::size_t>>> spans(runs.size());
  const auto end_row = [&](std::size_t r) {
    return r + 1 < runs.size() ? 1 + runs[r + 1].first_row : count;
  };
  std::atomic<bool> has_failed = false;
  parallel_tasks(runs.size(), [&](std::size_t r) {
    if (has_failed) return;
    try {
      Scanner own = *this;
      own.seek(start + runs[r].position);
      const std::size_t begin = settled(own);
      for (std::size_t row = 1 + runs[r].first_row, end = end_row(r); row < end; ++row)
        read(own, row);
      spans[r] = {begin, end_row(r) < count ? settled(own) : own.position()};
    } catch (const InputError&) {
      has_failed = true;
    }
  });
  std::size_t row = 1;
  for (std::size_t r = 0; r < runs.size() && spans[r] && spans[r]->first == position(); ++r) {
    seek(spans[r]->second);
    row = end_row(r);
  }
  for (; row < count; ++row) read(*this, row);
}

}  // namespace anisotet
