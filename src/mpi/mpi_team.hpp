#pragma once

#include <mpi.h>

#include <list>
#include <set>

#include "core/team.hpp"

namespace anisotet {

/// A team on a copy of a communicator, so that its messages never meet the caller's.
class MpiTeam final : public Team {
 public:
  explicit MpiTeam(MPI_Comm communicator);
  ~MpiTeam() override;

  /// Runs the work as the current team. If it throws on any rank, it is broken off on the others,
  /// and all throw the error of the first that failed.
  void run(const std::function<void()>& work);

  std::vector<Packed> transfer(std::vector<Letter> letters, std::span<const int> senders) override;

  /// This rank's share of the cores that the ranks of its machine may use.
  double share_of_cores() const { return share_of_cores_; }
  int cores_each() const { return std::max(1, int(share_of_cores_)); }
  /// The processor time of this thread in waiting for other ranks.
  double seconds_waited() const { return seconds_waited_; }

 private:
  void post(int rank, int tag, Packed bytes);
  void start_sending(int rank, int tag, Packed bytes);
  bool has_sent_all();
  /// Appends a message to `bytes`, if one has come, and returns its length.
  std::optional<std::size_t> take(int rank, int tag, Packed& bytes);
  /// Calls `is_done` until it holds, with ever longer pauses.
  void wait_until(const std::function<bool()>& is_done);
  [[noreturn]] void fail_together(const std::exception_ptr& own);

  MPI_Comm communicator_ = MPI_COMM_NULL;
  std::list<std::pair<MPI_Request, Packed>> sending_;
  std::set<int> receivers_;  ///< All that this rank has ever sent to.
  double share_of_cores_ = 1;
  double seconds_waited_ = 0;
};

}  // namespace anisotet
