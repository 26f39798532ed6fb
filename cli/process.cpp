#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <iostream>
#include <string_view>

#include "cli/cli.hpp"
#include "output/files/unfinished.hpp"

namespace dptrain::cli {
namespace {

/// How long a command has to stop by itself. Some work, such as one long march, never looks.
constexpr unsigned seconds_of_grace = 1;

std::atomic<int> first_signal{0};

void handle(int number, void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  sigaction(number, &action, nullptr);
}

bool is_ignored(int number) {
  struct sigaction action {};
  return sigaction(number, nullptr, &action) == 0 && action.sa_handler == SIG_IGN;
}

/// The first signal removes what the command had begun to write, and asks it to stop at its next
/// block. A second, or the end of the grace, ends the program.
void on_signal(int number) {
  const int saved_error = errno;
  if (int none = 0; first_signal.compare_exchange_strong(none, number)) {
    unfinished::abandon();
    handle(SIGALRM, on_signal);
    alarm(seconds_of_grace);
    errno = saved_error;
    return;
  }
  unfinished::abandon();
  constexpr std::string_view message = "error: interrupted\n";
  [[maybe_unused]] const auto written = write(STDERR_FILENO, message.data(), message.size());
  std::_Exit(128 + first_signal);
}

}  // namespace

int run_process(const std::vector<std::string>& arguments) {
  // Whoever started the program with a signal ignored, as nohup does, means it to run on.
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    if (!is_ignored(number)) handle(number, on_signal);
  }
  // A file that outgrows its limit is then an error to report, like a full disk.
  handle(SIGXFSZ, SIG_IGN);
  const bool colour = isatty(STDOUT_FILENO) != 0 && std::getenv("NO_COLOR") == nullptr;
  return run(arguments, {std::cout, std::cerr, colour, isatty(STDERR_FILENO) != 0});
}

}  // namespace dptrain::cli
