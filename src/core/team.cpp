#include "core/team.hpp"

#include <bit>
#include <numeric>

#include "anisotet/error.hpp"

namespace anisotet {
namespace {

thread_local Team* current_team = nullptr;

}  // namespace

Team& Team::alone() {
  static Team team;
  return team;
}

Team& Team::current() { return current_team ? *current_team : alone(); }

TeamScope::TeamScope(Team& team) : outer_(std::exchange(current_team, &team)) {}

TeamScope::~TeamScope() { current_team = outer_; }

// NOLINTNEXTLINE(performance-unnecessary-value-param): other teams keep the letters.
std::vector<Packed> Team::transfer(std::vector<Letter> letters, std::span<const int> senders) {
  if (!letters.empty() || !senders.empty()) throw Error("a team of one has no other rank");
  return {};
}

void Team::send(int rank, Packed bytes) {
  std::vector<Letter> letters;
  letters.push_back({rank, std::move(bytes)});
  transfer(std::move(letters), {});
}

Packed Team::receive(int rank) { return std::move(transfer({}, {&rank, 1})[0]); }

Packed Team::broadcast(Packed bytes) {
  const int span = leads() ? int(std::bit_ceil(unsigned(size_))) : rank_ & -rank_;
  if (!leads()) bytes = receive(rank_ - span);
  for (int step = span / 2; step > 0; step /= 2) {
    if (rank_ + step < size_) send(rank_ + step, bytes);
  }
  return bytes;
}

Global Team::before(std::size_t count) {
  const std::vector<Global> counts = joined(std::vector{Global(count)});
  return std::accumulate(counts.begin(), counts.begin() + rank_, Global{0});
}

// Each notice travels by the binary digits of its distance, so no rank need hear from all others.
std::map<int, std::size_t> Team::announce(const std::map<int, std::size_t>& counts) {
  struct Notice {
    int from, to;
    std::size_t count;
  };
  std::vector<Notice> held;
  held.reserve(counts.size());
  for (const auto& [to, count] : counts) held.push_back({rank_, to, count});
  for (int step = 1; step < size_; step *= 2) {
    const auto leaving = std::partition(held.begin(), held.end(), [&](const Notice& notice) {
      return ((notice.to - rank_ + size_) % size_ & step) == 0;
    });
    const int sender = (rank_ - step + size_) % size_;
    const std::vector<Packed> letters = transfer(
        {{(rank_ + step) % size_, packed(std::vector(leaving, held.end()))}}, {&sender, 1});
    held.erase(leaving, held.end());
    std::ranges::copy(unpacked<std::vector<Notice>>(letters[0]), std::back_inserter(held));
  }
  std::map<int, std::size_t> given;
  for (const Notice& notice : held) given[notice.from] = notice.count;
  return given;
}

std::optional<std::string> fault_in(Team& team, const std::function<void()>& work) {
  std::optional<std::string> fault;
  try {
    work();
  } catch (const InputError& error) {
    fault = error.what();
  }
  return team.first(fault);
}

}  // namespace anisotet
