#include "cli/program.hpp"

#include <csignal>
#include <cstdio>
#include <new>

#include "algebra/options.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/mmg_command.hpp"
#include "cli/signals.hpp"
#include "core/team.hpp"
#include "core/watch.hpp"

namespace anisotet {

int run_program(int count, char** words, const Launch& launch) {
  catch_stop_signals();
  std::signal(SIGXFSZ, SIG_IGN);  // A write beyond `ulimit -f` then fails with a message.
  allow_automatic_hypre(true);
  if (const auto for_mmg = words_for_mmg(count, words)) {
    require_one_rank("mmg3d");
    Console quiet(true);
    const Watch watch(quiet.progress());
    return run_mmg_command(*for_mmg);
  }
  if (auto arguments = parse_arguments(count, words)) {
    if (arguments->threads == 0) arguments->threads = launch.threads;
    run_command(*arguments);
    if (!Team::current().is_alone()) Console(arguments->quiet).note(launch.last_note());
  }
  return 0;
}

int exit_status(int count, char** words, bool speaks, const std::function<int()>& run) {
  constexpr int kFailure = 1, kBadInput = 2;
  // Mmg's status 1 promises a usable mesh.
  const int failure = words_for_mmg(count, words) ? kMmgStrongFailure : kFailure;
  const auto fail = [&](const char* message, int status) {
    if (const int signal = take_stop_signal()) end_by_signal(signal, speaks);
    if (speaks) std::fprintf(stderr, "anisotet: %s\n", printable(message).c_str());
    return status;
  };
  try {
    return run();
  } catch (const InputError& error) {
    return fail(error.what(), kBadInput);
  } catch (const std::bad_alloc&) {
    return fail("out of memory; ask for fewer elements", failure);
  } catch (const std::exception& error) {
    return fail(error.what(), failure);
  }
}

}  // namespace anisotet
