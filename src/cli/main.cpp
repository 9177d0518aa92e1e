#include <csignal>
#include <cstdio>
#include <new>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/mmg_command.hpp"
#include "fem/linear/options.hpp"

namespace {

constexpr int kFailure = 1, kBadInput = 2;

int fail(const char* message, int status) {
  const int signal = anisotet::stop_signal();
  if (signal != 0)
    message =
        "stopped; earlier results are as they were, but for the output times that a run in time "
        "has reached";
  std::fprintf(stderr, "anisotet: %s\n", anisotet::printable(message).c_str());
  // Ending by the signal itself tells a shell to stop its script too.
  if (signal != 0) std::raise(signal);
  return status;
}

}  // namespace

int main(int count, char** words) {
  anisotet::catch_stop_signals();
  std::signal(SIGXFSZ, SIG_IGN);  // A write beyond `ulimit -f` then fails with a message.
  anisotet::allow_automatic_hypre(true);
  const auto for_mmg = anisotet::words_for_mmg(count, words);
  // Mmg's status 1 promises a usable mesh.
  const int failure = for_mmg ? anisotet::kMmgStrongFailure : kFailure;
  try {
    if (for_mmg) return anisotet::run_mmg_command(*for_mmg);
    if (const auto arguments = anisotet::parse_arguments(count, words)) {
      anisotet::run_command(*arguments);
    }
    return 0;
  } catch (const anisotet::InputError& error) {
    return fail(error.what(), kBadInput);
  } catch (const std::bad_alloc&) {
    return fail("out of memory; ask for fewer elements", failure);
  } catch (const std::exception& error) {
    return fail(error.what(), failure);
  }
}
