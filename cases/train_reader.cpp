// Reads the elements of a case's train.

#include <fmt/format.h>

#include <unordered_set>

#include "cases/case_file.hpp"
#include "elements/types.hpp"

namespace dptrain {
namespace {

std::vector<ProfilePoint> read_profile(const Field& field) {
  constexpr Key position{
      .name = "position", .dimension = Dimension::length, .allowed = {-lengths.high, lengths.high}};
  std::vector<ProfilePoint> profile;
  for (const Field& point : field.items()) {
    const std::vector<Field> pair = point.items();
    if (pair.size() != 2) point.refuse("must be a pair, [position, diameter]");
    profile.push_back({pair[0].quantity(position), pair[1].quantity(bore_key)});
  }
  if (profile.size() < 2) field.refuse("needs two points or more");
  return profile;
}

Tapping read_tapping(const Field& field) {
  struct Named {
    std::string_view name;
    Tapping tapping;
  };
  static constexpr std::array<Named, 3> tappings{
      {{"corner", Tapping::corner}, {"flange", Tapping::flange}, {"radius", Tapping::radius}}};
  return require_named(tappings, field.text(), field.place(), "tapping").tapping;
}

ElementSpec read_element(const Field& item, std::size_t index) {
  ElementSpec spec;
  spec.type =
      &require_named(element_types(), item["type"].text(), item["type"].place(), "element type");
  spec.name =
      item.has("name") ? read_name(item["name"]) : fmt::format("{}{}", spec.type->name, index + 1);
  const Field field = item.renamed(spec.name);
  std::vector<std::string> others{"type", "name"};
  const auto extra = [&](bool taken, const std::string& key,
                         const std::function<void(const Field&)>& read) {
    if (!taken) return;
    others.push_back(key);
    field.if_present(key, read);
  };
  const ElementType& type = *spec.type;
  extra(true, "model", [&](const Field& f) {
    read_model(f, spec.choices);
    if (f.has("phase_change"))
      f["phase_change"].refuse("is for the whole train; put it in the case's own model");
  });
  extra(type.meter != Meter::none, "correlation", [&](const Field& f) {
    spec.choices[Kind::correlation] = read_choice(f, Kind::correlation, type.meter);
  });
  extra(type.takes(Extra::characteristic), "characteristic", [&](const Field& f) {
    spec.choices[Kind::characteristic] = read_choice(f, Kind::characteristic);
  });
  extra(type.takes(Extra::profile), "profile",
        [&](const Field& f) { spec.profile = read_profile(f); });
  extra(type.takes(Extra::tapping), "tapping",
        [&](const Field& f) { spec.tapping = read_tapping(f); });
  for (const Key& key : type.keys) {
    if (key.fallback == required && !field.has(std::string(key.name)))
      field.attempt([&] { spec.refuse(key.name, "is missing"); });
  }
  spec.values = field.values(type.keys, others);
  return spec;
}

}  // namespace

std::vector<ElementSpec> read_train(const Field& field) {
  if (field.json().size() > most_elements)
    field.refuse(fmt::format("has more than {} elements", most_elements));
  std::vector<ElementSpec> train;
  std::unordered_set<std::string> names;
  for (const Field& item : field.items()) {
    item.attempt([&] {
      train.push_back(read_element(item, train.size()));
      if (!names.insert(folded(train.back().name)).second)
        item.refuse(fmt::format("another element is already called {}", quote(train.back().name)));
    });
  }
  return train;
}

}  // namespace dptrain
