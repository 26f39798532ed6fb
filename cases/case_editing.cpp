// Changing a case's text by the names of its parameters.

#include <fmt/format.h>

#include <algorithm>

#include "cases/case_file.hpp"
#include "cases/text.hpp"
#include "closure/catalogue.hpp"

namespace dptrain {
namespace {

Json* find_item(Json& root, const char* section, std::string_view name) {
  if (!root.contains(section) || !root[section].is_array()) return nullptr;
  std::size_t number = 0;
  for (Json& item : root[section]) {
    ++number;
    const auto text = [&](const char* key) {
      return item.contains(key) && item[key].is_string() ? item[key].get<std::string>() : "";
    };
    if (item.is_object() &&
        same_name(item.contains("name") ? text("name") : fmt::format("{}{}", text("type"), number),
                  name))
      return &item;
  }
  return nullptr;
}

std::optional<Condition> condition_named(std::string_view name) {
  if (same_name(name, "outlet.pressure")) return Condition::outlet_pressure;
  const Key* key =
      find_named(condition_keys(),
                 folded(name).starts_with("inlet.") ? name.substr(name.find('.') + 1) : name);
  return key != nullptr ? std::optional(static_cast<Condition>(key - condition_keys().data()))
                        : std::nullopt;
}

/// Which conditions the text states; their values are not read.
Boundary stated_in(const Json& root) {
  Boundary boundary;
  for (std::size_t i = 0; i < condition_keys().size(); ++i) {
    if (root.contains("inlet") && root["inlet"].contains(condition_keys()[i].name))
      boundary[static_cast<Condition>(i)] = 1;
  }
  if (root.contains("outlet") && root["outlet"].contains("pressure"))
    boundary[Condition::outlet_pressure] = 1;
  const std::vector<Condition> stated = boundary.flow_conditions();
  if (!std::isnan(implied_quality(root)) && stated.size() < 2 &&
      std::ranges::none_of(stated, is_composition))
    boundary[Condition::quality] = 1;
  return boundary;
}

/// Removes the condition that the last of `set` takes the place of, sparing the others of them.
void make_room(Json& root, const std::vector<Condition>& set) {
  if (!root.contains("inlet") || !root["inlet"].is_object()) return;
  Boundary boundary = stated_in(root);
  boundary.make_room_for(set);
  for (std::size_t i = 0; i < condition_keys().size(); ++i) {
    if (!boundary.has(static_cast<Condition>(i)))
      root["inlet"].erase(std::string(condition_keys()[i].name));
  }
  if (!boundary.has(Condition::outlet_pressure)) root.erase("outlet");
}

/// What a name like this one could have begun with.
std::vector<std::string> owners_in(const Json& root, std::string_view name) {
  if (name.find('.') == std::string_view::npos) return names_of(condition_keys());
  std::vector<std::string> owners{"inlet", "outlet", "gas", "liquid", "model"};
  for (const char* section : {"train", "sensors"}) {
    for (const Json& item : root.value(section, Json::array())) {
      if (item.contains("name") && item["name"].is_string()) owners.push_back(item["name"]);
    }
  }
  return owners;
}

/// Sections whose keys are themselves parameter names, dots and all.
void join_parameter_key(std::vector<std::string>& path) {
  const bool is_map = path[0] == "map";
  const std::size_t first = path[0] == "sizing" ? 2 : 1;
  if (!is_map && path[0] != "uncertainty" && path[0] != "unknowns" &&
      !(path.size() > 2 && path[0] == "sizing" && path[1] == "vary"))
    return;
  const std::string& last = path.back();
  const std::size_t after =
      is_map && (last == "from" || last == "to" || last == "points" || last == "spacing") ? 1 : 0;
  while (path.size() > first + 1 + after) {
    path[first] += "." + path[first + 1];
    path.erase(path.begin() + static_cast<std::ptrdiff_t>(first) + 1);
  }
}

/// The name of the closure that a case has if it names none of this kind.
Json default_closure(std::string_view kind_name) {
  for (const auto& [kind, choice] : Case::default_model()) {
    if (name_of(kind) == kind_name) return choice.model->name;
  }
  return nullptr;
}

void set_path(Json& root, std::string_view name, const Json& value) {
  std::vector<std::string> path = split(folded(name), '.');
  if (path.size() > 16) throw InputError(quote(name), "is no key of a case");
  if (path.size() == 1 && find_named(condition_keys(), path[0]) != nullptr)
    path.insert(path.begin(), "inlet");
  if (path[0] == "gas" || path[0] == "liquid") path.insert(path.begin(), "fluids");
  join_parameter_key(path);
  Json* node = find_item(root, "train", path[0]);
  Json* sensor = find_item(root, "sensors", path[0]);
  if (sensor != nullptr &&
      (node == nullptr || path.back() == "uncertainty" || path.back() == "noise" ||
       find_named(sensor_keys(), path.back()) != nullptr))
    node = sensor;
  if (node != nullptr && path.size() == 1)
    throw InputError(std::string(name), "name one of its keys, as in NAME.KEY");
  const std::size_t first = node == nullptr ? 0 : 1;
  if (node == nullptr) node = &root;
  for (std::size_t i = first; i + 1 < path.size(); ++i) {
    node = &(*node)[path[i]];
    if (node->is_null() && i > 0 && path[i - 1] == "model") *node = default_closure(path[i]);
    if (path[i] == "model") {
      *node = spelt_out_model(*node);
    } else if (node->is_string()) {
      *node = Json{{"name", *node}};
    }
    if (!node->is_object() && !node->is_null())
      throw InputError(std::string(name), fmt::format("{} has no keys inside it", quote(path[i])));
  }
  if (!value.is_null()) {
    (*node)[path.back()] = value;
  } else if (node->is_object()) {
    node->erase(path.back());
  }
}

}  // namespace

void set_value(Document& document, std::string_view name, const Json& value) {
  const std::string owner = folded(name.substr(0, name.find('.')));
  const bool owned =
      document.json.contains(owner) || find_item(document.json, "train", owner) != nullptr;
  if (owned && (name.find('+') == std::string_view::npos || owner == "sizing" || owner == "map"))
    return set_path(document.json, name, value);
  for (const std::string& part : split(name, '+')) {
    if (!part.starts_with("*.")) {
      set_path(document.json, part, value);
      continue;
    }
    const Parameter every(read_case(document).value, part);
    for (const std::string& target : every.targets()) set_path(document.json, target, value);
  }
}

void apply_settings(Document& document, std::vector<std::string> settings) {
  // What a new condition displaces depends on what has been removed.
  std::ranges::stable_partition(settings, [](const std::string& setting) {
    return setting.ends_with("=null") && condition_named(setting.substr(0, setting.find('=')));
  });
  std::vector<Condition> coming;
  for (const std::string& setting : settings) {
    const std::size_t equals = setting.find('=');
    if (equals == std::string::npos || equals == 0)
      throw InputError("--set", fmt::format("{} must read NAME=VALUE", quote(setting)));
    const std::string name = as_utf8(std::string(trimmed(setting.substr(0, equals))));
    const std::string text = as_utf8(std::string(trimmed(setting.substr(equals + 1))));
    const bool is_json = text.starts_with('{') || text.starts_with('[') || Json::accept(text);
    const Json value =
        is_json
            ? parse_document(fmt::format(R"({{"value": {}}})", text), "--set " + name).json["value"]
            : Json(text);
    if (const auto condition = condition_named(name); condition && !value.is_null()) {
      coming.push_back(*condition);
      if (!stated_in(document.json).has(*condition)) make_room(document.json, coming);
    }
    const std::string owner = folded(name.substr(0, name.find('.')));
    const bool was_there = document.json.contains(owner);
    set_value(document, name, value);
    if (is_section(owner) || was_there || !document.json.contains(owner)) continue;
    // A misspelt element would otherwise pass for an unknown section.
    document.json.erase(owner);
    throw InputError("--set",
                     fmt::format("unknown name {}; {}", quote(name),
                                 suggestion(name.find('.') == std::string::npos ? name : owner,
                                            owners_in(document.json, name))));
  }
}

CaseFile with_values(const CaseFile& file, const std::vector<Parameter>& parameters,
                     const Case& changed) {
  Document document = file.document;
  for (const Parameter& parameter : parameters) {
    const double value = parameter.get(changed);
    const Key& key = parameter.key();
    for (const std::string& target : parameter.targets())
      set_value(document, target, json_quantity(value, key));
  }
  return read_case(std::move(document));
}

}  // namespace dptrain
