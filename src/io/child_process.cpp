#include "io/child_process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <optional>
#include <system_error>
#include <thread>
#include <utility>

#include "core/watch.hpp"

namespace anisotet {
namespace {

std::vector<char*> pointers_to(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
  return pointers;
}

std::vector<std::string> environment_with(std::vector<std::string> entries) {
  const std::vector<std::string> given = entries;
  for (char** own = environ; *own; ++own) {
    const auto replaces = [entry = std::string_view(*own)](const std::string& other) {
      return entry.starts_with(other.substr(0, other.find('=') + 1));
    };
    if (std::ranges::none_of(given, replaces)) entries.emplace_back(*own);
  }
  return entries;
}

/// A process in a group of its own, which is killed as a whole.
class ProcessGroup {
 public:
  /// `input` is a descriptor, or negative for none.
  ProcessGroup(std::vector<std::string> arguments, std::vector<std::string> environment, int input,
               const char* output) {
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    input < 0 ? posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0)
              : posix_spawn_file_actions_adddup2(&files, input, STDIN_FILENO);
    posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, output, O_WRONLY | O_CREAT | O_TRUNC,
                                     0600);
    posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO);
    // Where the host ignores this signal, a file that outgrows its limit would be cut unnoticed.
    sigset_t defaults;
    sigemptyset(&defaults);
    sigaddset(&defaults, SIGXFSZ);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &defaults);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF);
    const int error = posix_spawnp(&leader_, arguments[0].c_str(), &files, &attributes,
                                   pointers_to(arguments).data(), pointers_to(environment).data());
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    if (error != 0) throw std::system_error(error, std::generic_category());
  }
  ProcessGroup(const ProcessGroup&) = delete;
  ProcessGroup& operator=(const ProcessGroup&) = delete;
  ~ProcessGroup() { finish(); }

  pid_t leader() const { return leader_; }

  /// The leader is not collected yet, so that no other process can get the group's number.
  bool has_ended() {
    siginfo_t info{};
    if (waitid(P_PID, leader_, &info, WEXITED | WNOHANG | WNOWAIT) == 0) return info.si_pid != 0;
    if (errno == ECHILD) leader_ = 0;  // The host ignores SIGCHLD, and the system has collected it.
    return leader_ == 0;
  }

  int finish() {
    int status = 0;
    if (leader_ == 0) return status;
    kill(-leader_, SIGKILL);
    while (waitpid(leader_, &status, 0) < 0 && errno == EINTR) continue;
    leader_ = 0;
    return status;
  }

 private:
  pid_t leader_ = 0;
};

/// Waits on a pipe that closes only if this process dies, and then clears up after it.
class Undertaker {
 public:
  Undertaker(pid_t group, const std::filesystem::path& scratch) {
    if (pipe2(ends_.data(), O_CLOEXEC) != 0) return;
    try {
      shell_.emplace(
          std::vector<std::string>{"/bin/sh", "-c",
                                   R"(read -r _; kill -s KILL -- "-$1"; sleep 0.1; rm -rf -- "$2")",
                                   "anisotet", std::to_string(group), scratch},
          std::vector<std::string>{"PATH=/usr/bin:/bin"}, ends_[0], "/dev/null");
    } catch (const std::system_error&) {
      return;  // The work can be done without it.
    }
  }
  Undertaker(const Undertaker&) = delete;
  Undertaker& operator=(const Undertaker&) = delete;
  ~Undertaker() {
    shell_.reset();
    for (const int end : ends_) {
      if (end >= 0) close(end);
    }
  }

 private:
  std::array<int, 2> ends_{-1, -1};
  std::optional<ProcessGroup> shell_;
};

}  // namespace

int run_child(const ChildProgram& program) {
  constexpr std::chrono::milliseconds kNap(5);
  ProcessGroup child(program.arguments, environment_with(program.environment), -1,
                     program.log.c_str());
  const Undertaker undertaker(child.leader(), program.scratch);
  Watch* const watch = Watch::current();
  if (watch) watch->note(program.phase, 0);
  for (; !child.has_ended(); heed_stop()) std::this_thread::sleep_for(kNap);
  if (watch) watch->note("reading", 0);
  return child.finish();
}

}  // namespace anisotet
