#include "cases/error_sections.hpp"

#include <fmt/format.h>

#include <Eigen/Cholesky>
#include <algorithm>

#include "cases/text.hpp"
#include "closure/catalogue.hpp"
#include "solver/case/calibration_record.hpp"

namespace dptrain {
namespace {

/// A covariance that has been rounded may miss being one by this, in correlation.
constexpr double correlation_rounding = 1e-6;

std::optional<std::vector<Choice>> read_rivals(const Field& field, Kind kind) {
  if (field.json() == true) return std::nullopt;
  std::vector<Choice> rivals;
  if (field.json() == false) return rivals;
  for (const Field& item : field.items(true)) rivals.push_back(read_choice(item, kind));
  return rivals;
}

/// Whether its correlations are symmetric and have a Cholesky factorisation.
bool is_covariance(const std::vector<std::vector<double>>& matrix) {
  Eigen::MatrixXd correlations(std::ssize(matrix), std::ssize(matrix));
  for (Eigen::Index i = 0; i < correlations.rows(); ++i) {
    for (Eigen::Index k = 0; k < correlations.cols(); ++k) {
      const double scale = sqrt(matrix[i][i]) * sqrt(matrix[k][k]) + tiny;
      if (!(abs(matrix[i][k] - matrix[k][i]) <= correlation_rounding * scale)) return false;
      correlations(i, k) =
          0.5 * (matrix[i][k] + matrix[k][i]) / scale + (i == k ? correlation_rounding : 0);
    }
  }
  return correlations.llt().info() == Eigen::Success;
}

std::vector<std::vector<double>> read_covariance(const Field& field, std::size_t size) {
  std::vector<std::vector<double>> matrix;
  for (const Field& row : field.items()) {
    std::vector<double>& numbers = matrix.emplace_back();
    for (const Field& item : row.items())
      numbers.push_back(item.quantity({.name = "covariance", .allowed = {-1e30, 1e30}}));
    if (numbers.size() != size)
      row.refuse(fmt::format("needs a number for each of the {} parameters", size));
  }
  if (matrix.size() != size)
    field.refuse(fmt::format("needs a row for each of the {} parameters", size));
  if (!is_covariance(matrix))
    field.refuse("must be symmetric, with no negative variance in any direction");
  return matrix;
}

Json json_of_choice(const Choice& choice) {
  Json json{{"name", choice.model->name}};
  for (std::size_t i = 0; i < choice.model->constants.size(); ++i) {
    const Key& key = choice.model->constants[i];
    if (choice.constants[i] != key.fallback)
      json[std::string(key.name)] = json_quantity(choice.constants[i], key);
  }
  return json.size() > 1 ? json : json["name"];
}

/// Writes each closure that differs between the two at `owner`, as in "model." or "valve.model.".
void write_choices(const Choices& before, const Choices& after, const std::string& owner,
                   Document& document) {
  for (const Kind kind :
       {Kind::slip, Kind::friction, Kind::thermal, Kind::jet, Kind::characteristic}) {
    const auto json_in = [&](const Choices& choices) {
      return choices.contains(kind) ? json_of_choice(choices.at(kind)) : Json();
    };
    if (json_in(before) == json_in(after)) continue;
    set_value(
        document,
        fmt::format("{}{}{}", owner, kind == Kind::characteristic ? "" : "model.", name_of(kind)),
        json_in(after));
  }
}

Json json_of_record(const Case& c) {
  const CalibrationRecord& record = c.calibration;
  Json json{{"fingerprint", record.fingerprint}, {"two_phase", record.two_phase}};
  for (const auto& [name, range] : record.range) {
    const Key key = Parameter(c, name).key();
    json["range"][folded(name)] =
        Json::array({json_quantity(range.low, key), json_quantity(range.high, key)});
  }
  for (const auto& [name, share] : record.scatter) json["scatter"][folded(name)] = share;
  json["parameters"] = record.parameters;
  json["covariance"] = record.covariance;
  return json;
}

}  // namespace

Uncertainty read_tolerance(const Field& field, Dimension dimension) {
  const Uncertainty error = read_uncertainty(field, dimension);
  if (error.of_range > 0) field.refuse("%FS is for sensors; give a value or a percentage");
  return error;
}

ModelError read_model_error(const Field& field) {
  if (field.json().is_boolean()) return field.flag() ? ModelError() : ModelError::none();
  if (!field.json().is_object())
    field.refuse(
        R"(must be true, false, or its parts, as in {"slip": ["chisholm"], "mass_flow": "2 %"})");
  field.allow_only({"slip", "friction", "published", "phase_change", "mass_flow", "gas_fraction"});
  ModelError error;
  field.if_present("slip", [&](const Field& f) { error.slip = read_rivals(f, Kind::slip); });
  field.if_present("friction",
                   [&](const Field& f) { error.friction = read_rivals(f, Kind::friction); });
  field.if_present("published", [&](const Field& f) { error.published = f.flag(); });
  field.if_present("phase_change", [&](const Field& f) { error.phase_change = f.flag(); });
  field.if_present("mass_flow", [&](const Field& f) {
    error.mass_flow = read_tolerance(f, Dimension::mass_flow);
  });
  field.if_present("gas_fraction", [&](const Field& f) {
    error.gas_fraction = read_tolerance(f, Dimension::none);
  });
  return error;
}

CalibrationRecord read_calibration(const Field& field, const Case& c) {
  field.allow_only({"fingerprint", "two_phase", "range", "scatter", "parameters", "covariance"});
  CalibrationRecord record;
  record.fingerprint = field["fingerprint"].text();
  if (record.fingerprint.empty()) field["fingerprint"].refuse("is empty");
  // A record that has lapsed may name what the case no longer has. So may one whose sensor is gone.
  const bool holds = record.fingerprint == fingerprint_of(c);
  const auto parameter_at = [&](const Field& place, const std::string& name) {
    std::optional<Parameter> parameter = Parameter::find(c, name);
    if (holds && !name.ends_with(".offset") && !parameter)
      place.refuse(fmt::format("{} is no parameter of this case", quote(name)));
    return parameter;
  };
  field.if_present("two_phase", [&](const Field& f) { record.two_phase = f.flag(); });
  field.if_present("range", [&](const Field& ranges) {
    for (const Field& member : ranges.members()) {
      if (const auto parameter = parameter_at(member, member.key()))
        record.range.push_back({parameter->name(), member.interval(parameter->key())});
    }
  });
  field.if_present("scatter", [&](const Field& groups) {
    for (const Field& member : groups.members())
      record.scatter.push_back(
          {member.key(), member.quantity({.name = "scatter", .allowed = fraction})});
  });
  if (!field.has("parameters") && !field.has("covariance")) return record;
  for (const Field& item : field["parameters"].items()) {
    const auto parameter = parameter_at(item, record.parameters.emplace_back(item.text()));
    if (holds && parameter && (parameter->is_flow() || std::isnan(parameter->get(c))))
      item.refuse("has no fitted value in this case");
  }
  record.covariance = read_covariance(field["covariance"], record.parameters.size());
  return record;
}

CaseFile with_calibration(const CaseFile& file, const Calibration& calibration) {
  const Case& before = file.value;
  Case after = calibration.fitted;
  Document document = file.document;
  Json& root = document.json;
  root.erase("calibration");
  if (root.contains("uncertainty")) {
    const Json stated = root["uncertainty"];
    for (const auto& item : stated.items()) {
      if (std::ranges::count(calibration.absorbed, Parameter(before, item.key()).name()) > 0)
        root["uncertainty"].erase(item.key());
    }
    if (root["uncertainty"].empty()) root.erase("uncertainty");
  }
  // The slip is named even if it is the default, since it has now been chosen.
  if (!before.names_model)
    set_value(document, "model.slip", json_of_choice(after.model.at(Kind::slip)));
  write_choices(before.model, after.model, "", document);
  for (std::size_t i = 0; i < after.train.size(); ++i) {
    const ElementSpec& element = after.train[i];
    write_choices(before.train[i].choices, element.choices, element.name + ".", document);
    for (const auto& [key, value] : element.values) {
      if (value != value_or(before.train[i].values, key))
        set_value(document, element.name + "." + key,
                  json_quantity(value, *find_named(element.type->keys, key)));
    }
  }
  CaseFile written = with_values({document, {}, {}}, calibration.changed, after);
  after.calibration.fingerprint = fingerprint_of(written.value);
  written.document.json["calibration"] = json_of_record(after);
  return read_case(std::move(written.document));
}

}  // namespace dptrain
