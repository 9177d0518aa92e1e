#include "core/concurrency.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace anisotet {

ConcurrencyMeter*& ConcurrencyMeter::current() {
  thread_local ConcurrencyMeter* meter = nullptr;
  return meter;
}

ConcurrencyMeter::ConcurrencyMeter() : outer_(std::exchange(current(), this)) {}
ConcurrencyMeter::~ConcurrencyMeter() { current() = outer_; }

void ConcurrencyMeter::record(std::vector<float> tasks, double seconds) {
  serial_ += watch_.lap() - seconds;
  loops_.push_back(std::move(tasks));
}

double ConcurrencyMeter::seconds_on(int cores) const {
  double total = serial_;
  for (const std::vector<float>& tasks : loops_) total += finishing_time(tasks, cores);
  return total;
}

std::size_t ConcurrencyMeter::tasks_of_largest_loop() const {
  const auto largest = std::ranges::max_element(
      loops_, {}, [](const std::vector<float>& tasks) { return finishing_time(tasks, 1); });
  return largest == loops_.end() ? 0 : largest->size();
}

double finishing_time(const std::vector<float>& tasks, int cores) {
  std::vector<double> ends(cores);
  for (const float task : tasks) {
    std::pop_heap(ends.begin(), ends.end(), std::greater());
    ends.back() += task;
    std::push_heap(ends.begin(), ends.end(), std::greater());
  }
  return std::ranges::max(ends);
}

}  // namespace anisotet
