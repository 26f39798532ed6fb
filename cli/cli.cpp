#include "cli/cli.hpp"

#include <fmt/format.h>

#include <chrono>

#include "cli/completion.hpp"
#include "cli/flags.hpp"
#include "jobs/calls/call.hpp"
#include "output/files/json.hpp"
#include "output/files/unfinished.hpp"

namespace dptrain::cli {
namespace {

/// Appears only once a job has run for a noticeable time, and clears itself.
class ProgressBar {
 public:
  explicit ProgressBar(const Streams& streams) : streams_(&streams) {}
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() {
    if (shown_) streams_->err << "\r\x1b[K" << std::flush;
  }

  void update(double share) {
    if (unfinished::are_abandoned()) throw std::runtime_error("interrupted");
    const double seconds =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
    if (!streams_->progress || seconds < next_) return;
    next_ = seconds + 0.1;
    shown_ = true;
    const std::string bar =
        std::isnan(share)
            ? "working"
            : fmt::format("[{:<30}] {:3.0f} %",
                          std::string(static_cast<std::size_t>(30 * share), '#'), 100 * share);
    streams_->err << fmt::format("\r\x1b[K{}  {:.0f} s", bar, seconds) << std::flush;
  }

 private:
  const Streams* streams_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double next_ = 0.2;
  bool shown_ = false;
};

Commands all_commands(Request& r) {
  Commands all = commands_for(r);
  add_completion_command(all, r);
  return all;
}

Reply perform(const std::string& name, const Json& request, const Streams& streams) {
  ProgressBar bar(streams);
  Reply reply;
  try {
    reply = call(name, request, std::bind_front(&ProgressBar::update, &bar), all_commands);
  } catch (const InputError& error) {
    reply.report = failure("bad_input", error.what(), exit_bad_input);
  }
  // Whatever the command made of it: a signal also looks like the end of standard input.
  if (unfinished::are_abandoned()) {
    reply.document.clear();
    reply.report = failure("error", "interrupted; no unfinished file is left", exit_failure);
  }
  return reply;
}

int print(Reply reply, const Request& line, const Streams& streams) {
  Report& report = reply.report;
  if (!reply.document.empty()) {
    streams.out << reply.document;
  } else if (line.json) {
    streams.out << json_text(take_answer(report));
  } else {
    (reply.wrote_standard_output ? streams.err : streams.out)
        << to_terminal(report.page, streams.colour);
  }
  streams.out.flush();
  if (line.verbose && !report.engines.empty()) streams.err << "engine: " << report.engines << '\n';
  report.warnings.insert(report.warnings.end(), reply.notes.begin(), reply.notes.end());
  for (const std::string& warning : report.warnings)
    streams.err << "warning: " << printable(warning) << '\n';
  if (!report.refusal.empty()) {
    for (const std::string& problem : split(report.refusal, '\n'))
      streams.err << "error: " << printable(problem) << '\n';
  }
  if (streams.out) return report.exit_code;
  streams.err << "error: standard output could not be written\n";
  return exit_failure;
}

}  // namespace

int run(std::vector<std::string> arguments, const Streams& streams) {
  CLI::App app("Steady gas-liquid flow through a train of pressure-drop elements", "dptrain");
  app.set_version_flag("--version", fmt::format("dptrain {}", program_version()));
  app.require_subcommand(0, 1);
  app.footer(
      "Start with:\n  dptrain run example:dpde\n\nExit codes: 0 answered, 2 bad input, 3 no "
      "physical answer, 1 anything else.");
  Request line;
  const Commands commands = all_commands(line);
  for (const Command& command : commands) add_subcommand(app, command);
  const std::string first = arguments.empty() ? "" : arguments.front();
  if (first == completion_request) {
    for (const std::string& word : completions(app, {arguments.begin() + 1, arguments.end()}))
      streams.out << word << '\n';
    return 0;
  }
  std::ranges::reverse(arguments);
  try {
    app.parse(arguments);
  } catch (const CLI::Success& done) {
    return app.exit(done, streams.out, streams.err);
  } catch (const CLI::ParseError& error) {
    const std::vector<std::string> names = names_of(commands);
    const bool known = std::ranges::find(names, first) != names.end();
    const std::string message =
        known ? fmt::format("{}; see dptrain {} --help", error.what(), first)
              : fmt::format("unknown command {}; {}", quote(first), suggestion(first, names));
    return print({failure("bad_input", message, exit_bad_input)}, line, streams);
  }
  for (const Command& command : commands) {
    if (const CLI::App& sub = *app.get_subcommand(command.name); sub.parsed())
      return print(perform(command.name, request_of(sub, command), streams), line, streams);
  }
  streams.err << app.help();
  return exit_bad_input;
}

}  // namespace dptrain::cli
