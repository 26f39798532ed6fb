#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <iostream>

#include "cli/cli.hpp"

namespace dptrain::cli {
namespace {

/// A second signal ends the program at once.
void on_signal(int number) {
  if (interrupt()) std::_Exit(128 + number);
}

}  // namespace

int run_process(const std::vector<std::string>& arguments) {
  struct sigaction action {};
  action.sa_handler = on_signal;
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) sigaction(number, &action, nullptr);
  // A file that outgrows its limit is then an error to report, like a full disk.
  action.sa_handler = SIG_IGN;
  sigaction(SIGXFSZ, &action, nullptr);
  const bool colour = isatty(STDOUT_FILENO) != 0 && std::getenv("NO_COLOR") == nullptr;
  return run(arguments, {std::cout, std::cerr, colour, isatty(STDERR_FILENO) != 0});
}

}  // namespace dptrain::cli
