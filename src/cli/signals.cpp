#include "cli/signals.hpp"

#include <semaphore.h>

#include <atomic>
#include <csignal>
#include <cstdio>
#include <system_error>
#include <thread>

#include "core/team.hpp"
#include "io/output.hpp"

namespace anisotet {
namespace {

constexpr std::chrono::milliseconds kPatience(1500);

std::atomic<int> received_signal{0};
std::atomic<bool> is_signal_taken{false};
sem_t signal_has_come;

void end_if_unheeded(bool speaks) {
  while (sem_wait(&signal_has_come) != 0) continue;
  std::this_thread::sleep_for(kPatience);
  if (is_signal_taken) return;
  abandon_outputs();
  end_by_signal(received_signal, speaks);
}

}  // namespace

void catch_stop_signals() {
  sem_init(&signal_has_come, 0, 0);
  try {
    std::thread(end_if_unheeded, Team::current().leads()).detach();
  } catch (const std::system_error&) {
    // The work can be done without it.
  }
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction action {};
    // A shell makes its background jobs ignore Ctrl-C, and that is to stay so.
    if (sigaction(number, nullptr, &action) == 0 && action.sa_handler == SIG_IGN) continue;
    action.sa_handler = [](int signal) {
      received_signal = signal;
      sem_post(&signal_has_come);
    };
    action.sa_flags = SA_RESETHAND | SA_RESTART;
    sigaction(number, &action, nullptr);
  }
}

int take_stop_signal() {
  const int signal = received_signal;
  if (signal != 0) is_signal_taken = true;
  return signal;
}

void end_by_signal(int signal, bool speaks) {
  if (speaks) {
    std::fputs(
        "anisotet: stopped; earlier results are as they were, but for the output times that a run "
        "in time has reached\n",
        stderr);
  }
  std::raise(signal);
}

}  // namespace anisotet
