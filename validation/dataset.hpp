#pragma once  // Released: add to it, but remove and reshape nothing.

// A set of measurements, as a description file states it. docs/validating.md gives the format.

#include "cases/case_file.hpp"
#include "cases/examples.hpp"
#include "cases/tables/readings.hpp"
#include "validation/score.hpp"

namespace dptrain {

struct DatasetCheck {
  std::string name;
  /// A sensor, `TAP.QUANTITY`, a solved flow, `critical_mass_flow`, `inverse.OUTPUT` or
  /// `coverage.OUTPUT`.
  std::string quantity;
  std::string label;
  std::string measured;  ///< An `Expression`, or for a flow pattern the name of a column.
  std::string rows;
  std::map<std::string, std::string> classes;  ///< The pattern that each measured text stands for.
  std::vector<std::string> settings;           ///< Changes to the case, for this check.
  std::vector<std::string> columns;            ///< In place of the set's, for the scored rows.
  std::string compare;              ///< The closure to rank, such as "slip" or "valve.slip".
  std::vector<std::string> except;  ///< Closures that do not apply to this flow.
  bool relative = true;
  double bound = 0;
  double recommended_bound = not_a_number;
  double plain_check = not_a_number;
  std::string notes;
  bool automatic = false;  ///< The set's calibration is `--auto`, in place of its list to fit.
};

struct Dataset {
  std::string name;
  std::string source;
  std::string available_from;
  std::string file;
  Document rig;
  TableOptions table;
  /// For nozzles whose shape belongs with the data: the element, and a file of position and
  /// diameter.
  std::vector<std::pair<std::string, std::string>> profiles;
  std::vector<std::string> fit;
  std::string fit_rows;  ///< No check is scored on these.
  std::vector<DatasetCheck> checks;
};

Dataset read_dataset(Document document);

/// The files of `validation/sets`.
const std::vector<EmbeddedFile>& dataset_descriptions();

/// A row for each check, and one more where `recommended` has a bound. If `folder` lacks the data,
/// they are not run.
Scoreboard measured_scores(const Dataset& dataset, const std::string& folder,
                           const Execution& execution = {});

}  // namespace dptrain
