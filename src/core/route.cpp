#include "core/route.hpp"

namespace anisotet {

Route::Route(Team& team, Rows items) : team_(&team), items_(std::move(items)) {
  std::map<int, std::size_t> counts;
  for (int rank = 0; rank < team.size(); ++rank) {
    if (!items_[rank].empty()) counts[rank] = items_[rank].size();
  }
  for (const auto& [rank, count] : team.announce(counts)) {
    const std::size_t begin = arrivals();
    if (rank == team.rank()) own_begin_ = begin;
    sources_.push_back({rank, begin, begin + count});
  }
}

char* Route::new_letter(std::vector<Team::Letter>& letters, int rank, std::size_t bytes) {
  return letters.emplace_back(Team::Letter{rank, Packed(bytes, 0)}).bytes.data();
}

void Route::forward(std::vector<Team::Letter> letters, void* arrived,
                    std::size_t bytes_each) const {
  std::vector<int> senders;
  for (const Source& source : sources_) {
    if (source.rank != team_->rank()) senders.push_back(source.rank);
  }
  const std::vector<Packed> received = team_->transfer(std::move(letters), senders);
  auto next = received.begin();
  for (const Source& source : sources_) {
    if (source.rank != team_->rank())
      std::ranges::copy(*next++, static_cast<char*>(arrived) + bytes_each * source.begin);
  }
}

std::vector<Packed> Route::exchange_back(std::vector<Team::Letter> letters) const {
  std::optional<Packed> own;
  if (const auto found = std::ranges::find(letters, team_->rank(), &Team::Letter::rank);
      found != letters.end()) {
    own = std::move(found->bytes);
    letters.erase(found);
  }
  std::vector<int> senders;
  for (int rank = 0; rank < team_->size(); ++rank) {
    if (rank != team_->rank() && !items_[rank].empty()) senders.push_back(rank);
  }
  std::vector<Packed> received = team_->transfer(std::move(letters), senders);
  const auto lower = std::ranges::lower_bound(senders, team_->rank()) - senders.begin();
  if (own) received.insert(received.begin() + lower, std::move(*own));
  return received;
}

void Route::backward(const void* answers, void* returned, std::size_t bytes_each) const {
  std::vector<Team::Letter> letters;
  letters.reserve(sources_.size());
  for (const auto& [rank, begin, end] : sources_) {
    letters.push_back({rank, Packed(static_cast<const char*>(answers) + bytes_each * begin,
                                    bytes_each * (end - begin))});
  }
  char* next = static_cast<char*>(returned);
  for (const Packed& bytes : exchange_back(std::move(letters)))
    next = std::ranges::copy(bytes, next).out;
}

}  // namespace anisotet
