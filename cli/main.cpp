#include <csignal>

#include "cli/cli.hpp"

namespace {

bool hangup_was_ignored = false;

#ifdef __linux__
// A SUNDIALS that was built with MPI loads UCX, which takes SIGHUP for itself before main starts.
// So whether nohup had it ignored is noted before any library starts up.
void note_hangup(int /*argc*/, char** /*argv*/, char** /*environment*/) {
  struct sigaction action {};
  hangup_was_ignored = sigaction(SIGHUP, nullptr, &action) == 0 && action.sa_handler == SIG_IGN;
}
[[gnu::section(".preinit_array"), gnu::used]] constexpr auto before_libraries = note_hangup;
#endif

}  // namespace

int main(int argc, char** argv) {
  if (hangup_was_ignored) std::signal(SIGHUP, SIG_IGN);
  return dptrain::cli::run_process({argv + 1, argv + argc});
}
