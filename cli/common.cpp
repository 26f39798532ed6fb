#include "cli/common.hpp"

#include <fmt/format.h>

namespace dptrain::cli {

CLI::App& command(CLI::App& app, Arguments& a, const char* name, const char* summary,
                  const char* example, std::function<Report()> action) {
  CLI::App& sub = *app.add_subcommand(name, summary);
  sub.footer(fmt::format("Example:\n  dptrain {} {}", name, example));
  sub.callback([&a, &sub, chosen = std::move(action)] {
    a.action = chosen;
    for (const CLI::Option* option : sub.get_options()) {
      if (option->count() > 0) a.given.insert(option->get_name());
    }
  });
  sub.add_flag("--json", a.json, "Print one JSON document, in SI")->group("Common");
  sub.add_option("--set", a.settings, "Change the case; null removes a key")
      ->type_name("NAME=VALUE")
      ->allow_extra_args(false)
      ->group("Common");
  sub.add_option("--units", a.units, "Units of tables and figures, such as bar,kg/h")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->group("Common");
  sub.add_option("--threads", a.context.execution.threads, "By default, one for each core")
      ->check(CLI::Range(0, 1024).description(""))
      ->group("Common");
  sub.add_option("--engine", a.engine, "cvode turns the batch engine off")
      ->check(CLI::IsMember({"auto", "cvode"}))
      ->group("Common");
  sub.add_flag("--force", a.context.force, "Replace files that exist")->group("Common");
  sub.add_flag("-v,--verbose", a.verbose, "Say which engine ran")->group("Common");
  return sub;
}

void add_table_flags(CLI::App& sub, Arguments& a) {
  sub.add_option("--column", a.table.options.columns,
                 "Read a sensor or parameter from your own column")
      ->type_name("NAME=HEADER[UNIT]")
      ->allow_extra_args(false)
      ->group("Table");
  sub.add_option("--where", a.table.options.where, "Use only these rows, as in \"steady == 1\"")
      ->group("Table");
  sub.add_option("--decimal", a.decimal, "The decimal mark, if it is in doubt")
      ->check(CLI::IsMember({"point", "comma"}))
      ->group("Table");
  sub.add_option("--window", a.table.window,
                 "Average over this many rows, or a duration such as \"2 min\"")
      ->group("Table");
  sub.add_option("--worksheet", a.table.options.worksheet,
                 "By default, the first that is shown and has the readings")
      ->type_name("NAME")
      ->group("Table");
  sub.add_option("--time-format", a.table.options.time_format,
                 "How to read dates or numbers that leave it in doubt")
      ->check(CLI::IsMember(std::vector<std::string>(time_formats.begin(), time_formats.end())))
      ->group("Table");
  sub.add_option("--missing", a.table.options.missing,
                 "Numbers that stand for no reading, besides -9999 and the like")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->group("Table");
}

CLI::Validator count_up_to(double most) { return CLI::Range(0.0, most).description(""); }

TableRequest table(Arguments& a) {
  a.context.inputs.push_back(a.table.path);
  if (!a.decimal.empty()) a.table.options.decimal_mark = a.decimal == "comma" ? ',' : '.';
  return a.table;
}

}  // namespace dptrain::cli
