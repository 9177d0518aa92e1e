#include "mpi/mpi_team.hpp"

#include <sched.h>

#include <chrono>
#include <ctime>
#include <thread>

#include "anisotet/error.hpp"
#include "core/memory.hpp"

namespace anisotet {
namespace {

constexpr int kLetterTag = 0, kAlarmTag = 1, kLastTag = 2;
/// MPI counts in 32 bits. A letter ends with the first part that is shorter.
constexpr std::size_t kLongestPart = 1 << 30;

/// Thrown where another rank has failed. Nothing on the way catches it.
struct BrokenOff {};

enum class FailureKind : char { input, memory, other };

Packed describe_failure(const std::exception_ptr& failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const InputError& error) {
    return char(FailureKind::input) + Packed(error.what());
  } catch (const std::bad_alloc&) {
    return {char(FailureKind::memory)};
  } catch (const std::exception& error) {
    return char(FailureKind::other) + Packed(error.what());
  } catch (...) {
    return char(FailureKind::other) + Packed("another rank has stopped the work");
  }
}

double thread_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return double(now.tv_sec) + 1e-9 * double(now.tv_nsec);
}

/// The cores that this rank may use, and those that any rank of its machine may.
std::pair<int, int> allowed_cores(MPI_Comm machine) {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) != 0) {
    CPU_ZERO(&cores);
    for (unsigned core = 0; core < std::thread::hardware_concurrency(); ++core)
      CPU_SET(core, &cores);
  }
  const int own = CPU_COUNT(&cores);
  MPI_Allreduce(MPI_IN_PLACE, &cores, sizeof cores, MPI_BYTE, MPI_BOR, machine);
  return {own, CPU_COUNT(&cores)};
}

}  // namespace

MpiTeam::MpiTeam(MPI_Comm communicator) {
  MPI_Comm_dup(communicator, &communicator_);
  MPI_Comm_rank(communicator_, &rank_);
  MPI_Comm_size(communicator_, &size_);
  MPI_Comm machine = MPI_COMM_NULL;
  int ranks_here = 1;
  MPI_Comm_split_type(communicator_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &ranks_here);
  const auto [own_cores, cores] = allowed_cores(machine);
  MPI_Comm_free(&machine);
  share_of_cores_ = std::min(double(own_cores), double(cores) / ranks_here);
  const double own = memory_for_each_of(ranks_here);
  MPI_Allreduce(&own, &memory_each_, 1, MPI_DOUBLE, MPI_MIN, communicator_);
}

MpiTeam::~MpiTeam() { MPI_Comm_free(&communicator_); }

void MpiTeam::post(int rank, int tag, Packed bytes) {
  if (bytes.size() >= kLongestPart) {
    for (std::size_t begin = 0; begin <= bytes.size(); begin += kLongestPart)
      start_sending(rank, tag, bytes.substr(begin, kLongestPart));
  } else {
    start_sending(rank, tag, std::move(bytes));
  }
}

void MpiTeam::start_sending(int rank, int tag, Packed bytes) {
  auto& [request, held] = sending_.emplace_back(MPI_REQUEST_NULL, std::move(bytes));
  const auto send = tag == kLastTag ? MPI_Issend : MPI_Isend;
  send(held.data(), int(held.size()), MPI_BYTE, rank, tag, communicator_, &request);
  receivers_.insert(rank);
}

bool MpiTeam::has_sent_all() {
  std::erase_if(sending_, [](std::pair<MPI_Request, Packed>& message) {
    int is_done = 0;
    MPI_Test(&message.first, &is_done, MPI_STATUS_IGNORE);
    return is_done != 0;
  });
  return sending_.empty();
}

std::optional<std::size_t> MpiTeam::take(int rank, int tag, Packed& bytes) {
  int has_come = 0, count = 0;
  MPI_Status status;
  MPI_Iprobe(rank, tag, communicator_, &has_come, &status);
  if (has_come == 0) return {};
  MPI_Get_count(&status, MPI_BYTE, &count);
  bytes.resize(bytes.size() + count);
  MPI_Recv(&bytes[bytes.size() - count], count, MPI_BYTE, status.MPI_SOURCE, status.MPI_TAG,
           communicator_, MPI_STATUS_IGNORE);
  return count;
}

void MpiTeam::wait_until(const std::function<bool()>& is_done) {
  if (is_done()) return;
  using namespace std::chrono_literals;
  const bool is_crowded = share_of_cores_ < 1;
  const double start = thread_seconds();
  const auto since = std::chrono::steady_clock::now();
  while (!is_done()) {
    const auto waited = std::chrono::steady_clock::now() - since;
    // A rank that has no core of its own must leave it to those that work.
    if (waited > (is_crowded ? 200us : 20ms))
      std::this_thread::sleep_for(
          std::min<std::chrono::nanoseconds>(waited / 16, is_crowded ? 2ms : 200us));
  }
  seconds_waited_ += thread_seconds() - start;
}

std::vector<Packed> MpiTeam::transfer(std::vector<Letter> letters, std::span<const int> senders) {
  for (auto& [rank, bytes] : letters) post(rank, kLetterTag, std::move(bytes));
  std::vector<Packed> received(senders.size());
  std::vector<bool> is_whole(senders.size());
  wait_until([&] {
    for (std::size_t k = 0; k < senders.size(); ++k) {
      if (!is_whole[k])
        is_whole[k] =
            take(senders[k], kLetterTag, received[k]).value_or(kLongestPart) < kLongestPart;
    }
    if (has_sent_all() && std::ranges::count(is_whole, false) == 0) return true;
    if (Packed nothing; take(MPI_ANY_SOURCE, kAlarmTag, nothing)) throw BrokenOff();
    return false;
  });
  return received;
}

void MpiTeam::run(const std::function<void()>& work) {
  std::exception_ptr own;
  try {
    const TeamScope scope(*this);
    work();
    return wait_for_all();
  } catch (const BrokenOff&) {
    // The error is another rank's.
  } catch (...) {
    own = std::current_exception();
  }
  fail_together(own);
}

void MpiTeam::fail_together(const std::exception_ptr& own) {
  for (int step = 1; step < size_; step *= 2) post((rank_ + step) % size_, kAlarmTag, {});
  // A plain send may end before its letter has arrived. A synchronous one cannot, and letters keep
  // their order, so its end proves that all earlier ones to that rank have been taken.
  for (const int rank : std::set(receivers_)) post(rank, kLastTag, {});
  // Letters that are on their way are dropped, until every rank is here and has that proof.
  MPI_Request meeting = MPI_REQUEST_NULL;
  wait_until([&] {
    for (Packed dropped; take(MPI_ANY_SOURCE, MPI_ANY_TAG, dropped);) dropped.clear();
    if (meeting == MPI_REQUEST_NULL && has_sent_all()) MPI_Ibarrier(communicator_, &meeting);
    int has_met = 0;
    if (meeting != MPI_REQUEST_NULL) MPI_Test(&meeting, &has_met, MPI_STATUS_IGNORE);
    return has_met != 0;
  });

  int first = own ? rank_ : size_;
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, communicator_);
  Packed text = own ? describe_failure(own) : Packed();
  auto length = static_cast<int>(text.size());
  MPI_Bcast(&length, 1, MPI_INT, first, communicator_);
  text.resize(length);
  MPI_Bcast(text.data(), length, MPI_BYTE, first, communicator_);
  if (first == rank_) std::rethrow_exception(own);
  if (FailureKind(text[0]) == FailureKind::memory) throw std::bad_alloc();
  if (FailureKind(text[0]) == FailureKind::input) throw InputError(text.substr(1));
  throw Error(text.substr(1));
}

}  // namespace anisotet
