// The commands that show what the program knows.

#include "cases/examples.hpp"
#include "cases/schema.hpp"
#include "jobs/calls/command.hpp"
#include "output/files/json.hpp"
#include "output/pages/results.hpp"

namespace dptrain {
namespace {

Report list_examples() {
  Report report;
  TextTable listing{{{"", ""}}};
  for (const EmbeddedFile& example : examples()) {
    const std::string name(example.name);
    listing.rows.push_back({name, load_case("example:" + name).value.name});
    report.json["examples"][name] = listing.rows.back().back();
  }
  report.page = {listing};
  return report;
}

Report examples_action(Request& r) {
  r.uses_engines = false;
  if (r.name.empty()) {
    r.refuse({"--output", "--set"}, "needs the name of an example");
    return list_examples();
  }
  const EmbeddedFile& example = require_named(examples(), r.name, "", "example");
  return r.publish(r.settings.empty()
                       ? std::string(example.text)
                       : case_text(load_case("example:" + r.name, r.settings).document.json));
}

Report models_action(Request& r) {
  r.without_case();
  if (!r.name.empty()) r.refuse({"--markdown"}, "prints the whole page; give it no name");
  return r.markdown ? r.publish(to_markdown(model_reference())) : models_job(r.name);
}

}  // namespace

void add_reference_commands(Commands& all, Request& r) {
  Command& validate = all.emplace_back(
      r, "validate", "The validation scoreboard", "--data datasets -o report.html", [&] {
        r.refuse({"--set"}, "each check has its own case; change it in a description");
        r.context.inputs = r.validate.descriptions;
        return validate_job(r.validate, r.context);
      });
  validate.add("DESCRIPTION", &r.validate.descriptions,
               "Your own data sets, in place of the built-in checks");
  validate.add("--data", &r.validate.data, "The folder of the measured files");
  validate.add("-o,--output", &r.validate.outputs, "Write the report, as .html, .md or .json");

  Command& models =
      all.emplace_back(r, "models", "List the closures, correlations, methods and fluids",
                       "de_leeuw", [&] { return models_action(r); });
  models.add("NAME", &r.name, "A kind, such as slip, or one model");
  models.add("--markdown", &r.markdown, "Print the reference page");

  Command& eval =
      all.emplace_back(r, "eval", "Evaluate one model",
                       "de_leeuw lockhart_martinelli=0.1 density_ratio=0.03 gas_froude=2", [&] {
                         r.without_case();
                         return eval_job(r.name, r.words);
                       });
  eval.add("NAME", &r.name, "A model, or KIND.NAME", {.is_required = true});
  eval.add("INPUTS", &r.words, "KEY=VALUE…");

  Command& example = all.emplace_back(r, "examples", "List the example cases, or print one",
                                      "dpde -o meter.json", [&] { return examples_action(r); });
  example.add("NAME", &r.name);
  example.add("-o,--output", &r.output, "By default, standard output");

  Command& schema = all.emplace_back(
      r, "schema", "The JSON Schema of case files, for editors", "-o case.schema.json", [&] {
        r.without_case();
        return r.publish(r.markdown ? to_markdown(key_reference()) : json_text(case_schema()));
      });
  schema.add("--markdown", &r.markdown, "Print the reference page of keys");
  schema.add("-o,--output", &r.output, "By default, standard output");
}

}  // namespace dptrain
