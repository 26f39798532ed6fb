#include "validation/dataset.hpp"

namespace dptrain {
namespace {

constexpr Key error_key{.name = "error", .allowed = non_negative};

std::string optional_text(const Field& field, const std::string& key,
                          const std::string& fallback = {}) {
  return field.has(key) ? field[key].text() : fallback;
}

std::vector<std::string> read_columns(const Field& field) {
  std::vector<std::string> columns;
  for (const Field& member : field.members()) columns.push_back(member.key() + "=" + member.text());
  return columns;
}

DatasetCheck read_check(const Field& field) {
  field.allow_only({"name", "quantity", "label", "measured", "rows", "classes", "set", "columns",
                    "compare", "except", "error", "bound", "recommended_bound", "plain_check",
                    "notes", "auto"});
  DatasetCheck check;
  check.quantity = field["quantity"].text();
  check.name = optional_text(field, "name", check.quantity);
  check.label = optional_text(field, "label", check.name);
  check.measured = field["measured"].text();
  check.rows = optional_text(field, "rows");
  check.compare = optional_text(field, "compare");
  check.notes = optional_text(field, "notes");
  check.bound = field["bound"].quantity(error_key);
  field.if_present("recommended_bound",
                   [&](const Field& f) { check.recommended_bound = f.quantity(error_key); });
  field.if_present("plain_check",
                   [&](const Field& f) { check.plain_check = f.quantity(error_key); });
  field.if_present("auto", [&](const Field& f) { check.automatic = f.flag(); });
  field.if_present("error", [&](const Field& f) {
    if (f.text() != "relative" && f.text() != "absolute")
      f.refuse(R"(must be "relative" or "absolute")");
    check.relative = f.text() == "relative";
  });
  field.if_present("except", [&](const Field& names) {
    for (const Field& name : names.items()) check.except.push_back(folded(name.text()));
  });
  field.if_present("columns", [&](const Field& columns) { check.columns = read_columns(columns); });
  field.if_present("classes", [&](const Field& classes) {
    for (const Field& member : classes.members()) check.classes[member.key()] = member.text();
  });
  field.if_present("set", [&](const Field& settings) {
    for (const Field& member : settings.members())
      check.settings.push_back(member.key() + "=" + member.json().dump());
  });
  return check;
}

}  // namespace

Dataset read_dataset(Document document) {
  Dataset dataset;
  Reading reading(document);
  const Field root(document.json, reading);
  root.allow_only({"format", "name", "source", "available_from", "file", "case", "columns", "rows",
                   "profiles", "calibrate", "checks"});
  root.if_present("format", check_format);
  root.attempt([&] {
    dataset.name = root["name"].text();
    dataset.source = root["source"].text();
    dataset.file = root["file"].text();
    dataset.available_from = optional_text(root, "available_from");
    dataset.table.where = optional_text(root, "rows");
    if (!root["case"].json().is_object()) root["case"].refuse("must be a case, in braces");
    dataset.rig = inner_document(document, "case");
  });
  root.if_present("columns",
                  [&](const Field& columns) { dataset.table.columns = read_columns(columns); });
  root.if_present("profiles", [&](const Field& profiles) {
    for (const Field& member : profiles.members())
      dataset.profiles.emplace_back(member.key(), member.text());
  });
  root.if_present("calibrate", [&](const Field& calibration) {
    calibration.allow_only({"fit", "rows"});
    dataset.fit_rows = calibration["rows"].text();
    calibration.if_present("fit", [&](const Field& names) {
      for (const Field& name : names.items()) dataset.fit.push_back(name.text());
    });
  });
  root.attempt([&] {
    for (const Field& item : root["checks"].items())
      item.attempt([&] {
        const bool automatic = dataset.checks.emplace_back(read_check(item)).automatic;
        if (automatic && !root.has("calibrate"))
          item["auto"].refuse(R"(needs the "rows" to "calibrate" on)");
        if (!automatic && root.has("calibrate") && !root["calibrate"].has("fit"))
          item.refuse(R"(needs "auto": true, since "calibrate" names nothing to "fit")");
      });
  });
  reading.conclude();
  return dataset;
}

}  // namespace dptrain
