#include "jobs/calls/json_request.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "output/files/csv.hpp"
#include "output/files/json.hpp"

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

/// Columns are written out, so that they are read just as a file is. Null is an empty cell.
std::string csv_of_columns(const Json& columns, const std::string& name) {
  Frame table;
  for (const auto& column : columns.items()) {
    std::vector<std::string>& cells = table.emplace_back(text_column(column.key())).texts;
    for (const Json& cell : column.value()) {
      if (cell.is_structured()) throw InputError(name, "a cell must be a number, a text or null");
      cells.push_back(cell.is_string() ? cell.get<std::string>() : cell.dump());
      if (cells.back() == "null") cells.back().clear();
    }
    if (cells.size() != row_count(table)) throw InputError(name, "its columns differ in length");
  }
  return csv_table(table, {});
}

/// The path of an input. A table is told from a case by holding nothing but lists.
Json path_of_input(const Json& input, const std::string& name, MemoryFiles& inputs) {
  if (!input.is_object()) return input;
  const bool is_table = !input.empty() && std::ranges::all_of(input, &Json::is_array);
  std::string path = fmt::format("<{}>{}", name, is_table ? ".csv" : "");
  inputs.add(path, is_table ? csv_of_columns(input, name) : json_text(input));
  return path;
}

}  // namespace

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
  }
  return given;
}

}  // namespace dptrain
