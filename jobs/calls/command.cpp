#include "jobs/calls/command.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace dptrain {

Json Option::value() const {
  return std::visit([](const auto* held) { return Json(*held); }, member);
}

void Option::check(const Json& stated) const {
  if (!traits.choices.empty() && std::ranges::count(traits.choices, stated.get<std::string>()) == 0)
    throw InputError(name, fmt::format("must be {}", fmt::join(traits.choices, " or ")));
  if (traits.most && stated.get<double>() > *traits.most)
    throw InputError(name, fmt::format("must be at most {:.0f}", *traits.most));
  if (traits.most && stated.get<double>() < 0) throw InputError(name, "cannot be below 0");
}

Command::Command(Request& r, const char* name, const char* summary, const char* example,
                 std::function<Report()> action)
    : name(name), summary(summary), example(example), action(std::move(action)), heading("Common") {
  add("--json", &r.json, "Print one JSON document, in SI");
  add("--set", &r.settings, "Change the case; null removes a key", {"NAME=VALUE"});
  add("--units", &r.units, "Units of tables and figures, such as bar,kg/h",
      {.syntax = Syntax::list});
  add("--threads", &r.context.execution.threads, "By default, one for each core", {.most = 1024});
  add("--engine", &r.engine, "cvode turns the batch engine off", {.choices = {"auto", "cvode"}});
  add("--force", &r.context.force, "Replace files that exist");
  add("-v,--verbose", &r.verbose, "Say which engine ran");
  heading = nullptr;
}

void Command::add(const std::string& flags, Option::Member member, std::string help,
                  Option::Traits traits) {
  const std::size_t start = flags.starts_with('-') ? flags.find("--") : 0;
  const std::string flag = flags.substr(start, flags.find(',', start) - start);
  options.push_back({flags, flag, folded(flag.substr(flag.find_first_not_of('-'))), member,
                     std::move(help), heading, std::move(traits)});
}

void Command::add_table_options(Request& r) {
  TableOptions& table = r.table.options;
  heading = "Table";
  add("--column", &table.columns, "Read a sensor or parameter from your own column",
      {"NAME=HEADER[UNIT]"});
  add("--where", &table.where, R"(Use only these rows, as in "steady == 1")");
  add("--decimal", &r.decimal, "The decimal mark, if it is in doubt",
      {.choices = {"point", "comma"}});
  add("--window", &r.table.window, R"(Average over this many rows, or a duration such as "2 min")");
  add("--worksheet", &table.worksheet, "By default, the first that is shown and has the readings",
      {"NAME"});
  add("--time-format", &table.time_format, "How to read dates or numbers that leave it in doubt",
      {.choices = std::vector<std::string>(time_formats.begin(), time_formats.end())});
  add("--missing", &table.missing, "Numbers that stand for no reading, besides -9999 and the like",
      {.syntax = Syntax::list});
}

Commands commands_for(Request& r) {
  Commands all;
  add_flow_commands(all, r);
  add_design_commands(all, r);
  add_plot_command(all, r);
  add_reference_commands(all, r);
  return all;
}

}  // namespace dptrain
