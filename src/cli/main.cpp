#include "cli/program.hpp"

int main(int count, char** words) {
  return anisotet::exit_status(count, words, true,
                               [&] { return anisotet::run_program(count, words); });
}
