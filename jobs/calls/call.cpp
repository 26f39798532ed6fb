#include "jobs/calls/call.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <iomanip>
#include <sstream>
#include <utility>

#include "cases/memory_files.hpp"
#include "output/files/json.hpp"
#include "solver/flow/lanes/batch.hpp"

namespace dptrain {
namespace {

template <class Value>
void read_option(const Json& json, const std::string& name, Value& value) {
  const auto require = [&](bool is_met, const char* what) {
    if (!is_met) throw InputError(name, fmt::format("must be {}", what));
  };
  if constexpr (std::is_same_v<Value, bool>) {
    require(json.is_boolean(), "true or false");
  } else if constexpr (std::is_integral_v<Value>) {
    require(json.is_number_integer() && json.get<double>() >= 0, "a whole number, from 0 up");
  } else if constexpr (std::is_floating_point_v<Value>) {
    require(json.is_number(), "a number");
  } else if constexpr (std::is_same_v<Value, std::string>) {
    require(json.is_string(), "a text");
  } else {
    require(json.is_array() && json.size() == 2 && json[0].is_string() && json[1].is_string(),
            "a list of pairs of texts");
  }
  json.get_to(value);
}

/// One item may stand for a list of one.
template <class Item>
void read_option(const Json& json, const std::string& name, std::vector<Item>& items) {
  items.clear();
  for (const Json& item : json.is_array() ? json : Json::array({json}))
    read_option(item, name, items.emplace_back());
}

/// Columns are written out, so that they are read just as a file is. Null is an empty cell. No
/// spreadsheet sees this text, so nothing in it is guarded as `csv_table` would guard it.
std::string csv_of_columns(const Json& columns, const std::string& name) {
  std::ostringstream text;
  const auto write = [&](const Json& cell, const Json& column) {
    if (cell.is_structured()) throw InputError(name, "a cell must be a number, a text or null");
    if (cell.is_string()) {
      text << std::quoted(cell.get<std::string>(), '"', '"');
    } else if (const std::string value = cell.dump(); value != "null") {
      text << value;
    }
    text << (&column == &columns.back() ? '\n' : ',');
  };
  const std::size_t rows = columns.front().size();
  for (const auto& column : columns.items()) {
    if (column.value().size() != rows) throw InputError(name, "its columns differ in length");
    write(column.key(), column.value());
  }
  for (std::size_t row = 0; row < rows; ++row) {
    for (const Json& column : columns) write(column[row], column);
  }
  return text.str();
}

/// The path of an input. A table is told from a case by holding nothing but lists.
Json path_of_input(const Json& input, const std::string& name, MemoryFiles& inputs) {
  if (!input.is_object()) return input;
  const bool is_table = !input.empty() && std::ranges::all_of(input, &Json::is_array);
  std::string path = fmt::format("<{}>{}", name, is_table ? ".csv" : "");
  inputs.add(path, is_table ? csv_of_columns(input, name) : json_text(input));
  return path;
}

/// Sets the command's options from a JSON object, and returns the flags of those that it states.
/// Each case or table that it holds goes into `inputs`, under a name such as "<case>".
std::set<std::string> read_options(const Command& command, const Json& stated,
                                   MemoryFiles& inputs) {
  if (!stated.is_object()) throw InputError(command.name, "its options must be a JSON object");
  std::set<std::string> given;
  for (const auto& item : stated.items()) {
    const Option& option = require_named(command.options, item.key(), command.name, "option");
    if (!given.insert(option.flag).second) throw InputError(option.name, "is given twice");
    Json value =
        option.traits.is_input ? path_of_input(item.value(), option.name, inputs) : item.value();
    for (std::size_t i = 0; option.traits.is_input && value.is_array() && i < value.size(); ++i)
      value[i] = path_of_input(value[i], fmt::format("{} {}", option.name, i + 1), inputs);
    std::visit([&](auto* member) { read_option(value, option.name, *member); }, option.member);
    option.check(value);
  }
  for (const Option& option : command.options) {
    if (option.traits.is_required && (!given.contains(option.flag) || option.value().empty()))
      throw InputError(option.name, "is missing");
    // A switch that is off asks for nothing.
    if (std::holds_alternative<bool*>(option.member) && option.value() == false)
      given.erase(option.flag);
  }
  return given;
}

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
