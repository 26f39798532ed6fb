// The jobs that list the catalogue's models and evaluate one.

#include "closure/catalogue.hpp"

#include "jobs/jobs.hpp"
#include "output/files/json.hpp"
#include "output/pages/results.hpp"

namespace dptrain {

Report models_job(const std::string& which) {
  Report report{{{"models", Json::array()}}, model_list(which)};
  if (report.page.empty()) {
    const Model& model = find_model(which);
    return {json_of(model), page_of(model)};
  }
  for (const Model& model : catalogue()) {
    if (which.empty() || same_name(which, name_of(model.kind)))
      report.json["models"].push_back(json_of(model));
  }
  return report;
}

Report eval_job(const std::string& name, const std::vector<std::string>& inputs) {
  const Model& model = find_model(name);
  Values values;
  for (const std::string& input : inputs) {
    const std::vector<std::string> parts = split(input, '=');
    if (parts.size() != 2) throw InputError(quote(input), "an input must read NAME=VALUE");
    const Key* constant = find_named(model.constants, parts[0]);
    const Key& key =
        constant != nullptr ? *constant : require_named(quantity_keys(), parts[0], "", "input");
    if (!values.emplace(key.name, parse_quantity(parts[1], key, parts[0])).second)
      throw InputError(parts[0], "is given twice");
  }
  const Evaluation evaluation = evaluate_model(model, values);
  Report report{{{"name", model.name}, {"kind", name_of(model.kind)}},
                page_of(evaluation),
                evaluation.warnings};
  report.json.update(json_of(evaluation));
  return report;
}

}  // namespace dptrain
