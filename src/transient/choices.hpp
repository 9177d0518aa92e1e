#pragma once

#include <any>
#include <cstddef>
#include <utility>
#include <vector>

namespace anisotet {

/// What a run has decided by thresholds, in its order. A slightly different run that decides the
/// same has results that differ smoothly.
class Choices {
 public:
  /// From now on it gives back what it has kept, from the first choice on.
  void rewind() {
    repeats_ = true;
    next_ = 0;
  }

  /// What was chosen at this point if that `fits`, and otherwise what `make` gives.
  template <class Make, class Fits>
  auto next(const Make& make, const Fits& fits) {
    using Choice = decltype(make());
    if (!repeats_) return std::any_cast<Choice>(made_.emplace_back(make()));
    const Choice* kept = next_ < made_.size() ? std::any_cast<Choice>(&made_[next_]) : nullptr;
    next_ += kept ? 1 : 0;
    return kept && fits(*kept) ? *kept : make();
  }

 private:
  std::vector<std::any> made_;
  std::size_t next_ = 0;
  bool repeats_ = false;
};

/// The same for a run that may have no choices to keep.
template <class Make, class Fits>
auto choose(Choices* choices, const Make& make, const Fits& fits) {
  return choices ? choices->next(make, fits) : make();
}

inline bool decide(Choices* choices, bool by_itself) {
  return choose(
      choices, [&] { return by_itself; }, [](bool) { return true; });
}

}  // namespace anisotet
