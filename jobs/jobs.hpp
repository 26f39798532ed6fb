#pragma once  // Released: add to it, but remove and reshape nothing.

// Each command as one call, from files to files. The command line and the Python module only turn
// their arguments into these requests.

#include "cases/case_file.hpp"
#include "cases/tables/readings.hpp"
#include "output/figures/plots.hpp"
#include "output/pages/markup.hpp"
#include "solver/calibration/calibrate.hpp"

namespace dptrain {

/// What every job is told.
struct Context {
  Execution execution = {};
  Display display = {};
  bool force = false;
  std::vector<std::string> inputs = {};

  /// A place to write, checked now so that no work is wasted.
  [[nodiscard]] Destination destination(const std::string& path,
                                        const std::vector<std::string>& extensions = {}) const;
  /// The same for an output that need not be asked for: an empty path is not checked.
  [[nodiscard]] Destination optional_destination(
      const std::string& path, const std::vector<std::string>& extensions = {}) const {
    return destination(path.empty() ? "-" : path, extensions);
  }
};

/// Each unit applies to every dimension that it fits.
Display display_in(const std::vector<std::string>& units);
/// A warning for each of the `units` of `display_in` in which nothing has been shown.
std::vector<std::string> unused_units(const Display& display,
                                      const std::vector<std::string>& units);

/// What every job gives back.
struct Report {
  Json json = Json::object();
  Page page = {};
  std::vector<std::string> warnings = {};
  std::string engines = {};  ///< Which engine did how much.
  std::string refusal = {};  ///< Why there is no answer, or why a check failed.
  int exit_code = 0;

  void describe_engines(const EngineUse& use);
};

inline constexpr int exit_failure = 1;
inline constexpr int exit_bad_input = 2;
inline constexpr int exit_no_answer = 3;

/// A case as the text of its file.
std::string case_text(const Json& json);

// In each of these an empty `output` means that no file is written.

Report run_job(const CaseFile& file, const std::string& output, const Context& context);
Report map_job(const CaseFile& file, const std::string& output, const Context& context);

struct TableRequest {
  std::string path;
  TableOptions options = {};
  std::string window = {};  ///< A number of rows, or a duration.
  /// When nothing flowed, which gives the sensors' zeros. Each is a period, as "10:00 to 10:05", or
  /// an `Expression` that picks the rows.
  std::vector<std::string> no_flow = {};
  std::string standing = {};  ///< "liquid" or "gas": what fills the meter at such times.
  std::string max_gap = {};   ///< The longest step in time that is no gap.
  bool needs_sensors = true;  ///< A table of states has none.
  Keys extras = {};           ///< Further columns to read as numbers, if they are there.
  std::vector<std::string> kept_texts = {};  ///< Columns to keep as they are written, likewise.
};

/// The whole of a table, cut into windows if that is asked for.
Frame read_table(const Case& c, const TableRequest& request, std::vector<std::string>& warnings);

struct TableContents {
  Frame numbers;  ///< Without the rows that are stated to have no flow.
  Frame times;  ///< Of the same rows, as a table of results has them; no columns if there are none.
  std::string account;  ///< One line on what was read.
  std::vector<std::string> warnings;
  Frame texts = {};                     ///< The request's `kept_texts`. Windows have none.
  std::vector<std::string> units = {};  ///< Of each of the `numbers`; empty where none was stated.
  std::vector<std::string> headings = {};  ///< All that the table has.
};

TableContents read_table(const Case& c, const TableRequest& request);

struct InvertRequest {
  std::string method = {};
  std::size_t monte_carlo = 0;
  std::uint64_t seed = 1;
  std::vector<std::string> closures = {};  ///< Slip closures, or "KIND.NAME".
  bool budget = false;
  std::string report = {};  ///< For a table: an HTML page of its flows and totals.
  bool lists_rows = true;   ///< In the JSON, if there is no output.

  [[nodiscard]] InvertOptions options() const;
};

Report report_of(const InvertSummary& summary);
/// Appends to the `results` of inverting `rows` each volume flow that `display` has a unit for.
void add_volume_flows(const Case& c, const Frame& rows, const Display& display, Frame& results);
/// Without an output, the rows go in the report's JSON. With times, that has the `totals`.
Report invert_job(const CaseFile& file, const TableRequest& table, const InvertRequest& request,
                  const std::string& output, const Context& context);
/// One row, given as "NAME=VALUE".
Report invert_reading_job(const CaseFile& file, const std::vector<std::string>& readings,
                          const InvertRequest& request, const std::string& output,
                          const Context& context);

struct SynthesizeRequest {
  TableRequest states = {};  ///< Without a path, `rows` random states of the envelope.
  std::size_t rows = 100;
  std::uint64_t seed = 1;
  bool exact = false;
};

Report synthesize_job(const CaseFile& file, const SynthesizeRequest& request,
                      const std::string& output, const Context& context);

/// The report's JSON holds the fitted case under "case", and so does that of `size_job`.
Report calibrate_job(const CaseFile& file, const Frame& data, const CalibrateOptions& options,
                     const std::string& output, const Context& context);

struct SizeRequest {
  std::string output = {};
  std::string sheet = {};
  std::size_t trade_off = 0;  ///< Points on the curve.
  std::uint64_t seed = 1;
  bool assess_only = false;
};

Report size_job(const CaseFile& file, const SizeRequest& request, const Context& context);
/// Sizes each case for the duty of the first, and sets them side by side.
Report compare_job(const std::vector<CaseFile>& files, const SizeRequest& request,
                   const Context& context);

struct Duty {
  std::string layout = "dpde";
  std::string gas = "air";
  std::string liquid = "water";
  std::string pressure;
  std::string temperature = "20 degC";
  std::vector<std::string> mass_flow;
  std::vector<std::string> gas_fraction = {"0.05", "0.7"};
  std::string pressure_loss;          ///< By default, a quarter of the pressure.
  std::string uncertainty = "0.1 %";  ///< Of each transmitter; a comma parts terms that add.
  std::string noise = {};
  std::string line = {};  ///< Such as "2 in sch 40", "DN 80" or "1/4 in tube"; or a bore.
  /// Either takes the place of `mass_flow`, and both that of `gas_fraction` too.
  std::vector<std::string> liquid_flow = {};
  std::vector<std::string> gas_flow = {};
  std::vector<std::string> accuracy = {};  ///< The 95 % errors wanted, in liquid and in gas.
  std::string calibration = {};            ///< One of `stage_names`.
  /// The standard deviation to which the ratio of liquid to gas is known by other means.
  std::string known_ratio = {};
};

std::vector<std::string> layout_names();
/// A case whose bore suits the duty, with a `sizing` section to go on from.
Json starting_case(const Duty& duty);

struct DesignRequest {
  Duty duty;  ///< With an empty `layout`, every one is sized.
  std::vector<std::string> settings = {};
  std::string output = {};
  std::string sheet = {};
};

/// Sizes the layouts from standard parts, and ranks them. The JSON holds the best under "case".
Report design_job(const DesignRequest& request, const Context& context);

struct PlotInput {
  std::string path;
  std::optional<CaseFile> loaded = {};  ///< A case in place of the file.
};

/// An item for each axis of one kind, from the top of the figure down. An empty text changes
/// nothing.
struct AxisStyle {
  std::vector<std::string> labels = {};
  /// A bare number is in the unit shown, and "auto" leaves that end open.
  std::vector<std::pair<std::string, std::string>> limits = {};
};

struct FigureStyle {
  AxisStyle x = {};
  AxisStyle y = {};
  AxisStyle colour = {};
  std::vector<std::string> levels = {};  ///< For each colour scale, a list with commas.
  /// Axes, as "x", "y", "y2" or "colour".
  std::vector<std::string> logarithmic = {};
  std::vector<std::string> linear = {};
  std::vector<std::string> hide = {};    ///< Layers and panels.
  std::vector<std::string> panels = {};  ///< Only these, in this order.
};

struct PlotRequest {
  std::string kind;
  std::string input;  ///< A case, a result file or a table.
  std::vector<std::string> settings = {};
  std::optional<CaseFile> loaded = {};  ///< A case in place of `input`.
  SpaceOptions space = {};
  TableRequest points = {};
  std::string quantity = {};
  std::vector<std::string> models = {};
  double band = 0.1;
  std::optional<std::string> title = {};

  // Every input is overlaid with each of the `models` and each of the values.
  std::vector<PlotInput> others = {};
  std::vector<std::string> vary = {};   ///< Each reads "NAME=VALUE,VALUE…".
  std::vector<std::string> names = {};  ///< Of the overlays, for the key.

  std::string group = {};  ///< A column of the points, as `colour` is.
  std::string colour = {};
  std::string points_name = {};
  std::string gas_levels = {};  ///< Of a space: a list with commas, as `flow_levels` is.
  std::string flow_levels = {};
  std::vector<std::string> axes = {};  ///< Of a map: the one or two to draw along.
  std::vector<std::string> at = {};    ///< Where to hold the others, as "AXIS=VALUE".
  FigureStyle style = {};
};

/// An option that this kind of plot cannot use is an `InputError`.
Figure figure_for(const PlotRequest& request, const Context& context,
                  std::vector<std::string>& warnings);
/// From a size such as "85x70 mm" or "3.3 in", which may be empty.
Canvas canvas_of(const std::string& size, double font_size);
Report plot_job(const PlotRequest& request, const Canvas& canvas, const std::string& output,
                const std::string& data, const Context& context);

struct ValidateRequest {
  std::vector<std::string> descriptions = {};  ///< The user's own, in place of the built-in checks.
  std::string data = {};
  std::vector<std::string> outputs = {};  ///< As .html, .md or .json.
};

Report validate_job(const ValidateRequest& request, const Context& context);

/// All the models, those of one kind, or one by name.
Report models_job(const std::string& which);
/// Each input reads "NAME=VALUE".
Report eval_job(const std::string& name, const std::vector<std::string>& inputs);

}  // namespace dptrain
