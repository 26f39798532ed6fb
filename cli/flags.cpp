#include "cli/flags.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace dptrain::cli {
namespace {

std::vector<std::string> outputs_of(const Arguments& a) {
  std::vector<std::string> paths = a.validate.outputs;
  paths.insert(paths.end(), {a.output, a.data, a.sizing.sheet, a.invert.report});
  std::erase(paths, "");
  return paths;
}

std::string without_leading_zeros(std::string number) {
  const std::size_t first = std::min(number.find_first_not_of(" \t+-"), number.size());
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  while (first + 1 < number.size() && number[first] == '0' && is_digit(number[first + 1]))
    number.erase(first, 1);
  return number;
}

}  // namespace

void refuse(const Arguments& a, Flags flags, const std::string& reason) {
  for (const char* flag : flags) {
    if (a.given.contains(flag)) throw InputError(flag, reason);
  }
}

void note_idle(Arguments& a, Flags flags, const std::string& reason) {
  for (const char* flag : flags) {
    if (a.given.contains(flag))
      a.notes.push_back(fmt::format("{} has no effect: {}", flag, reason));
  }
}

void note_idle_common_flags(Arguments& a) {
  const bool writes = !outputs_of(a).empty();
  if (!writes) note_idle(a, {"--force"}, "no file is written");
  if (!a.uses_engines)
    note_idle(a, {"--engine", "--threads", "--verbose"}, "this command has no engine to choose");
  if (a.json && !writes && !a.units.empty()) a.notes.emplace_back("--units: JSON is always in SI");
  std::ranges::move(unused_units(a.context.display, a.units), std::back_inserter(a.notes));
}

bool writes_standard_output(const Arguments& a) {
  return std::ranges::any_of(outputs_of(a), [](const std::string& path) {
    return Destination{path}.is_standard_output();
  });
}

void read_integers_as_decimal(CLI::App& app) {
  for (CLI::App* command : app.get_subcommands({})) {
    for (CLI::Option* option : command->get_options()) {
      const std::string type = option->get_type_name();
      if (type.starts_with("UINT") || type.starts_with("INT"))
        option->transform(without_leading_zeros);
    }
  }
}

}  // namespace dptrain::cli
