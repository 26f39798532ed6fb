#include "jobs/calls/request.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "solver/inverse/paper_methods.hpp"

namespace dptrain {
namespace {

std::vector<std::string> outputs_of(const Request& r) {
  std::vector<std::string> paths = r.validate.outputs;
  paths.insert(paths.end(), {r.output, r.data, r.sizing.sheet, r.invert.report});
  std::erase(paths, "");
  return paths;
}

}  // namespace

void Request::start(std::function<void(double)> progress) {
  context.display = display_in(units);
  context.execution.engine = engine == "cvode" ? Engine::cvode : Engine::automatic;
  context.execution.progress = std::move(progress);
}

void Request::add_case(const std::string& path) {
  context.inputs.push_back(name = path);
  cases.push_back(load_case(path, settings));
}

const CaseFile& Request::load() {
  if (cases.empty()) add_case(name);
  return cases.front();
}

TableRequest Request::table_request() {
  context.inputs.push_back(table.path);
  if (!decimal.empty()) table.options.decimal_mark = decimal == "comma" ? ',' : '.';
  return table;
}

PlotRequest Request::plot_request() {
  plot.settings = settings;
  plot.points = table_request();
  plot.input = words.front();
  for (std::size_t i = 1; i < words.size(); ++i) plot.others.push_back({words[i]});
  context.inputs.insert(context.inputs.end(), words.begin(), words.end());
  if (given.contains("--title")) plot.title = title;
  return plot;
}

CalibrateOptions Request::calibrate_options() const {
  CalibrateOptions options = calibrate;
  if (!invert.method.empty()) options.method = method_named(invert.method);
  return options;
}

void Request::refuse(Flags flags, const std::string& reason) const {
  for (const char* flag : flags) {
    if (given.contains(flag)) throw InputError(flag, reason);
  }
}

void Request::note_idle(Flags flags, const std::string& reason) {
  for (const char* flag : flags) {
    if (given.contains(flag)) notes.push_back(fmt::format("{} has no effect: {}", flag, reason));
  }
}

void Request::note_idle_common_options() {
  const bool writes = !outputs_of(*this).empty();
  if (!writes) note_idle({"--force"}, "no file is written");
  if (!uses_engines)
    note_idle({"--engine", "--threads", "--verbose"}, "this command has no engine to choose");
  if (json && !writes && !units.empty()) notes.emplace_back("--units: JSON is always in SI");
  std::ranges::move(unused_units(context.display, units), std::back_inserter(notes));
}

void Request::without_case() {
  refuse({"--set"}, "this command has no case to change");
  if (markdown) refuse({"--json"}, "cannot go with --markdown");
  uses_engines = false;
}

Report Request::publish(const std::string& text) {
  if (output.empty() || Destination{output}.is_standard_output()) {
    document = text;
  } else {
    write_file(context.destination(output), text);
  }
  return {{{"status", "ok"}, {"output", output}}};
}

bool Request::writes_standard_output() const {
  return std::ranges::any_of(outputs_of(*this), [](const std::string& path) {
    return Destination{path}.is_standard_output();
  });
}

}  // namespace dptrain
