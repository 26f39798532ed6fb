#include "jobs/calls/call.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

#include "jobs/calls/json_request.hpp"
#include "solver/flow/lanes/batch.hpp"

namespace dptrain {
namespace {

/// A problem found after the case was read still names its file.
std::string located(const InputError& error, const Request& r) {
  std::vector<std::string> lines;
  for (const auto& [place, message] : error.problems()) {
    const bool is_section_key = is_section(place.substr(0, place.find('.'))) &&
                                !r.context.inputs.empty() && !place.ends_with(".json") &&
                                !place.ends_with(".csv") && place.find(':') == std::string::npos;
    lines.push_back(fmt::format(
        "{}{}{}", is_section_key ? (r.plot.input.empty() ? r.name : r.plot.input) + ": " : "",
        place.empty() ? "" : place + ": ", message));
  }
  return fmt::format("{}", fmt::join(lines, "\n"));
}

/// For a job that keeps no count of its marches.
std::string engines_allowed(Engine engine) {
  return engine == Engine::cvode
             ? "CVODE was asked for"
             : fmt::format("the batch engine ({}) and CVODE for the few points that it leaves",
                           batch_instruction_set());
}

Report perform(const Command& command, Request& r, std::function<void(double)> progress) {
  try {
    if (r.json && r.writes_standard_output())
      throw InputError("--json", "needs standard output to itself; give -o a file");
    r.start(std::move(progress));
    Report report = command.action();
    if (report.exit_code == 0) r.note_idle_common_options();
    if (report.engines.empty() && r.uses_engines)
      report.engines = engines_allowed(r.context.execution.engine);
    return report;
  } catch (const InputError& error) {
    return failure("bad_input", located(error, r), exit_bad_input);
  } catch (const NoAnswer& error) {
    return failure("no_answer", error.what(), exit_no_answer);
  } catch (const std::exception& error) {
    return failure("error", error.what(), exit_failure);
  }
}

}  // namespace

Report failure(const char* status, const std::string& message, int exit_code) {
  return {.json = {{"status", status}}, .refusal = message, .exit_code = exit_code};
}

Json take_answer(Report& report) {
  Json json = std::exchange(report.json, {});
  json["warnings"] = report.warnings;
  if (!report.refusal.empty()) json["message"] = report.refusal;
  return json;
}

Reply call(std::string_view name, const Json& options, std::function<void(double)> progress,
           Commands (*commands)(Request&)) {
  Request r;
  const Commands all = commands(r);
  const Command& command = require_named(all, name, "", "command");
  MemoryFiles inputs;
  r.given = read_options(command, options, inputs);
  Report report = perform(command, r, std::move(progress));
  return {std::move(report), r.document, r.notes, r.writes_standard_output()};
}

Json call(std::string_view name, Json options) {
  if (options.is_null() || options.is_object()) options["json"] = true;
  Reply reply = call(name, options, {});
  return reply.document.empty() ? take_answer(reply.report)
                                : Json::parse(reply.document, nullptr, true, true);
}

}  // namespace dptrain
