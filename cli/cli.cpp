#include "cli/cli.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <chrono>

#include "cli/commands.hpp"
#include "cli/completion.hpp"
#include "cli/flags.hpp"
#include "output/files/json.hpp"
#include "output/files/unfinished.hpp"
#include "solver/flow/lanes/batch.hpp"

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

Report failure(const char* status, const std::string& message, int exit_code) {
  return {.json = {{"status", status}}, .refusal = message, .exit_code = exit_code};
}

/// A problem found after the case was read still names its file.
std::string located(const InputError& error, const Arguments& a) {
  std::vector<std::string> lines;
  for (const auto& [place, message] : error.problems()) {
    const bool is_section_key = is_section(place.substr(0, place.find('.'))) &&
                                !a.context.inputs.empty() && !place.ends_with(".json") &&
                                !place.ends_with(".csv") && place.find(':') == std::string::npos;
    lines.push_back(fmt::format(
        "{}{}{}", is_section_key ? (a.plot.input.empty() ? a.name : a.plot.input) + ": " : "",
        place.empty() ? "" : place + ": ", message));
  }
  return fmt::format("{}", fmt::join(lines, "\n"));
}

/// For a job that keeps no count of its marches.
std::string engines_allowed(const Arguments& a) {
  return a.context.execution.engine == Engine::cvode
             ? "CVODE was asked for"
             : fmt::format("the batch engine ({}) and CVODE for the few points that it leaves",
                           batch_instruction_set());
}

Report perform(Arguments& a, const Streams& streams) {
  ProgressBar bar(streams);
  try {
    if (a.json && writes_standard_output(a))
      throw InputError("--json", "needs standard output to itself; give -o a file");
    a.context.display = display_in(a.units);
    a.context.execution.engine = a.engine == "cvode" ? Engine::cvode : Engine::automatic;
    a.context.execution.progress = [&](double share) { bar.update(share); };
    Report report = a.action();
    if (report.exit_code == 0) note_idle_common_flags(a);
    if (report.engines.empty() && a.uses_engines) report.engines = engines_allowed(a);
    return report;
  } catch (const InputError& error) {
    return failure("bad_input", located(error, a), exit_bad_input);
  } catch (const NoAnswer& error) {
    return failure("no_answer", error.what(), exit_no_answer);
  } catch (const std::exception& error) {
    return failure("error", error.what(), exit_failure);
  }
}

int print(Report report, const Arguments& a, const Streams& streams) {
  if (!a.document.empty()) {
    streams.out << a.document;
  } else if (a.json) {
    report.json["warnings"] = report.warnings;
    if (!report.refusal.empty()) report.json["message"] = report.refusal;
    streams.out << json_text(report.json);
  } else {
    (writes_standard_output(a) ? streams.err : streams.out)
        << to_terminal(report.page, streams.colour);
  }
  streams.out.flush();
  if (a.verbose && !report.engines.empty()) streams.err << "engine: " << report.engines << '\n';
  report.warnings.insert(report.warnings.end(), a.notes.begin(), a.notes.end());
  for (const std::string& warning : report.warnings)
    streams.err << "warning: " << printable(warning) << '\n';
  if (!report.refusal.empty()) {
    for (const std::string& line : split(report.refusal, '\n'))
      streams.err << "error: " << printable(line) << '\n';
  }
  if (streams.out) return report.exit_code;
  streams.err << "error: standard output could not be written\n";
  return exit_failure;
}

}  // namespace

bool interrupt() {
  const bool again = unfinished::are_abandoned();
  unfinished::abandon();
  return again;
}

int run(std::vector<std::string> arguments, const Streams& streams) {
  CLI::App app("Steady gas-liquid flow through a train of pressure-drop elements", "dptrain");
  app.set_version_flag("--version", fmt::format("dptrain {}", program_version()));
  app.require_subcommand(0, 1);
  app.footer(
      "Start with:\n  dptrain run example:dpde\n\nExit codes: 0 answered, 2 bad input, 3 no "
      "physical answer, 1 anything else.");
  Arguments a;
  add_commands(app, a);
  read_integers_as_decimal(app);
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
    std::vector<std::string> names;
    for (const CLI::App* sub : app.get_subcommands({})) names.push_back(sub->get_name());
    const bool known = std::ranges::find(names, first) != names.end();
    const std::string message =
        known ? fmt::format("{}; see dptrain {} --help", error.what(), first)
              : fmt::format("unknown command {}; {}", quote(first), suggestion(first, names));
    return print(failure("bad_input", message, exit_bad_input), a, streams);
  }
  if (a.action) {
    Report report = perform(a, streams);
    // Whatever the command made of it: a signal also looks like the end of standard input.
    if (unfinished::are_abandoned()) {
      a.document.clear();
      report = failure("error", "interrupted; no unfinished file is left", exit_failure);
    }
    return print(std::move(report), a, streams);
  }
  streams.err << app.help();
  return exit_bad_input;
}

}  // namespace dptrain::cli
