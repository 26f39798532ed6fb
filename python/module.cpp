// The compiled half of the Python package. Cases and reports cross as JSON text, and tables as
// lists of columns, so that Python holds no model of the input.

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "cases/examples.hpp"
#include "cases/schema.hpp"
#include "cli/cli.hpp"
#include "jobs/jobs.hpp"
#include "output/figures/scene.hpp"
#include "output/files/json.hpp"
#include "solver/inverse/paper_methods.hpp"
#include "solver/map/synthetic_readings.hpp"

namespace py = pybind11;

namespace dptrain {
namespace {

using Array = py::array_t<double, py::array::c_style | py::array::forcecast>;
using Columns = std::vector<std::pair<std::string, Array>>;
using Texts = std::vector<std::string>;
/// For each axis, the first index and the one after the last.
using Window = std::vector<std::pair<std::size_t, std::size_t>>;

Frame from_python(const Columns& columns) {
  Frame frame;
  for (const auto& [name, values] : columns) {
    frame.push_back({name, Dimension::none, {values.data(), values.data() + values.size()}});
    if (frame.back().size() != row_count(frame))
      throw InputError(name, "differs in length from the other columns");
  }
  return frame;
}

/// Each column as (name, unit, values). NumPy takes over the numbers without a copy. One whose
/// unit is chosen in `display` is converted and headed as in a CSV file.
py::list to_python(Frame frame, const Display& display = {}) {
  py::list columns;
  for (Column& column : frame) {
    std::string symbol(base_unit(column.dimension));
    if (display.chosen.contains(column.dimension)) {
      const DisplayUnit unit = display.unit(column.dimension);
      std::ranges::transform(column.numbers, column.numbers.begin(), unit);
      column.name = display.heading(column.name, column.dimension);
      symbol = unit.symbol;
    }
    py::object values = py::cast(column.texts);
    if (!column.is_text) {
      auto numbers = std::make_unique<std::vector<double>>(std::move(column.numbers));
      const py::capsule owner(numbers.get(), [](void* held) {
        std::default_delete<std::vector<double>>()(static_cast<std::vector<double>*>(held));
      });
      const std::vector<double>* kept = numbers.release();
      values = Array(std::ssize(*kept), kept->data(), owner);
    }
    columns.append(py::make_tuple(column.name, symbol, values));
  }
  return columns;
}

/// Runs `work` with the interpreter free for other threads.
template <class Work>
auto unlocked(Work work) {
  const py::gil_scoped_release released;
  return work();
}

Context make_context(const std::string& engine, unsigned threads, const Texts& units, bool force,
                     Texts inputs) {
  if (engine != "auto" && engine != "cvode") throw InputError("engine", "must be auto or cvode");
  if (threads > 1024) throw InputError("threads", "must be at most 1024");
  const auto check_signals = [](double /*unused*/) {
    const py::gil_scoped_acquire held;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  };
  return {{engine == "cvode" ? Engine::cvode : Engine::automatic, threads, check_signals},
          display_in(units),
          force,
          std::move(inputs)};
}

/// The part of a grid inside `window`, at exactly the values of the whole.
std::vector<Axis> part_of(const std::vector<Axis>& axes, const Window& window) {
  if (window.size() != axes.size()) throw InputError("window", "needs a range for each axis");
  std::vector<Axis> part;
  for (const auto& [first, end] : window) {
    const Axis& whole = axes[part.size()];
    if (first >= end || end > whole.points) throw InputError("window", "is empty or off the grid");
    Axis& axis = part.emplace_back(Axis{whole.name, whole.range, end - first});
    for (std::size_t i = first; i < end; ++i) axis.listed.push_back(whole.at(i));
  }
  return part;
}

std::string text_of(Report report) {
  report.json["warnings"] = report.warnings;
  if (!report.refusal.empty()) report.json["message"] = report.refusal;
  return json_text({{"result", report.json},
                    {"text", to_terminal(report.page, false)},
                    {"exit_code", report.exit_code}});
}

/// A job that returns a report, as a function that frees the interpreter and returns its text.
template <class... Arguments>
auto reporting(Report (*job)(Arguments...)) {
  return [job](Arguments... arguments) {
    return unlocked([&] { return text_of(job(arguments...)); });
  };
}

void bind_requests(py::module_& m) {
  py::class_<CaseFile>(m, "CaseFile")
      .def_property_readonly("text",
                             [](const CaseFile& file) { return case_text(file.document.json); })
      .def_property_readonly("resolved", [](const CaseFile& file) { return file.resolved.dump(); });
  m.def("load_case", load_case);
  m.def("parse_case",
        [](const std::string& text, const std::string& source, const Texts& settings) {
          Document document = parse_document(text, source);
          apply_settings(document, settings);
          return read_case(std::move(document));
        });
  m.def("value_of", [](const CaseFile& file, const std::string& name) {
    return Parameter(file.value, name).get(file.value);
  });
  m.def("gas_densities",
        [](const CaseFile& file, const std::vector<std::pair<double, double>>& states) {
          const Rig rig(file.value);
          Inlet inlet(rig);
          std::vector<double> densities;
          densities.reserve(states.size());
          for (const auto& [temperature, pressure] : states)
            densities.push_back(inlet.fluids(pressure, temperature).gas_density);
          return densities;
        });
  m.def("is_column", [](const CaseFile& file, const std::string& name) {
    return column_key(file.value, name).has_value();
  });
  m.def("misspelling", [](const CaseFile& file, const std::string& name) {
    return misspelling(file.value, name, "");
  });
  m.def("to_si", [](const CaseFile& file, const std::string& heading_text) {
    const Heading heading = parse_heading(heading_text);
    const std::optional<Key> key = column_key(file.value, heading.name);
    const Unit unit = key ? parse_unit(heading.unit, key->dimension, heading_text) : Unit{};
    return std::tuple(heading.name, unit.scale, unit.offset);
  });
  py::class_<Context>(m, "Context")
      .def(py::init(&make_context))
      .def("unused_units", [](const Context& context, const Texts& units) {
        return unused_units(context.display, units);
      });
  py::class_<TableRequest>(m, "TableRequest")
      .def(py::init([](std::string path, Texts columns, std::string where,
                       const std::string& decimal, std::string window, std::string worksheet,
                       std::string time_format, std::vector<double> missing, Texts no_flow,
                       std::string standing, std::string max_gap) {
        return TableRequest{
            std::move(path),
            {std::move(columns), std::move(where), decimal.empty() ? '\0' : decimal[0],
             std::move(worksheet), std::move(time_format), std::move(missing)},
            std::move(window),
            std::move(no_flow),
            std::move(standing),
            std::move(max_gap)};
      }));
  py::class_<InvertRequest>(m, "InvertRequest")
      .def(py::init<std::string, std::size_t, std::uint64_t, Texts, bool, std::string, bool>());
  py::class_<SizeRequest>(m, "SizeRequest")
      .def(py::init<std::string, std::string, std::size_t, std::uint64_t, bool>());
  using Text = std::string;
  py::class_<Duty>(m, "Duty").def(py::init<Text, Text, Text, Text, Text, Texts, Texts, Text, Text,
                                           Text, Text, Texts, Texts, Texts, Text, Text>());
  py::class_<DesignRequest>(m, "DesignRequest").def(py::init<Duty, Texts, Text, Text>());
  py::class_<ValidateRequest>(m, "ValidateRequest").def(py::init<Texts, std::string, Texts>());
}

void bind_tables(py::module_& m) {
  m.def("profile", [](const CaseFile& file) {
    return to_python(unlocked(
        [&] { return frame_of(run(file.value, {.profile = true, .limit = false}).profile); }));
  });
  m.def("evaluate", [](const CaseFile& file, const Columns& columns, const Context& context) {
    const Frame points = from_python(columns);
    Frame results;
    const MapSummary summary = unlocked([&] {
      return compute_points(file.value, points, context.execution,
                            gather_into(results, row_count(points)));
    });
    return py::make_tuple(to_python(std::move(results)), summary.warnings);
  });
  m.def("map_axes", [](const CaseFile& file) {
    return to_python(unlocked([&] { return axis_columns(file.value, map_axes(file.value)); }));
  });
  m.def("map",
        [](const CaseFile& file, const std::optional<Window>& window, const Context& context) {
          Frame results;
          const MapSummary summary = unlocked([&] {
            std::vector<Axis> axes = map_axes(file.value);
            if (window) axes = part_of(axes, *window);
            return compute_map(file.value, axes, context.execution,
                               gather_into(results, point_count(axes)));
          });
          return py::make_tuple(to_python(std::move(results)), summary.warnings);
        });
  m.def("read_table", [](const CaseFile& file, TableRequest request, bool needs_sensors) {
    request.needs_sensors = needs_sensors;
    TableContents contents = unlocked([&] { return read_table(file.value, request); });
    return py::make_tuple(to_python(std::move(contents.numbers)),
                          to_python(std::move(contents.times)), contents.warnings);
  });
  m.def("invert", [](const CaseFile& file, const Columns& columns, const InvertRequest& request,
                     const Context& context) {
    const Frame rows = from_python(columns);
    Inversion inversion = unlocked([&] {
      Inversion found = invert(file.value, rows, request.options(), context.execution);
      add_volume_flows(file.value, rows, context.display, found.results);
      return found;
    });
    return py::make_tuple(to_python(std::move(inversion.results), context.display),
                          report_of(inversion.summary).warnings);
  });
  m.def("synthesize", [](const CaseFile& file, const Columns& columns, std::size_t rows,
                         std::uint64_t seed, bool exact, const Context& context) {
    std::mt19937_64 generator(seed);
    const Frame states =
        columns.empty() ? random_states(file.value, rows, generator) : from_python(columns);
    return to_python(unlocked([&] {
      return synthetic_readings(file.value, states, exact ? nullptr : &generator,
                                context.execution);
    }));
  });
  m.def("calibrate", [](const CaseFile& file, const Columns& columns, const Texts& fit,
                        const std::string& method, std::size_t folds, bool automatic,
                        const Context& context) {
    const Frame data = from_python(columns);
    const CalibrateOptions options{
        fit, method.empty() ? std::nullopt : std::optional(method_named(method)), folds, automatic};
    return unlocked([&] { return text_of(calibrate_job(file, data, options, "", context)); });
  });
}

void bind_figures(py::module_& m) {
  using Text = std::string;
  py::class_<AxisStyle>(m, "AxisStyle").def(py::init<Texts, std::vector<std::pair<Text, Text>>>());
  py::class_<FigureStyle>(m, "FigureStyle")
      .def(py::init<AxisStyle, AxisStyle, AxisStyle, Texts, Texts, Texts, Texts, Texts>());
  py::class_<SpaceOptions>(m, "SpaceOptions").def(py::init<Texts, bool, bool>());
  py::class_<PlotInput>(m, "PlotInput").def(py::init<Text, std::optional<CaseFile>>());
  py::class_<PlotRequest>(m, "PlotRequest")
      .def(py::init<Text, Text, Texts, std::optional<CaseFile>, SpaceOptions, TableRequest, Text,
                    Texts, double, std::optional<Text>, std::vector<PlotInput>, Texts, Texts, Text,
                    Text, Text, Text, Text, Texts, Texts, FigureStyle>());
  m.def("plot", [](const PlotRequest& request, const Context& context) {
    Texts warnings;
    Figure figure = unlocked([&] { return figure_for(request, context, warnings); });
    return std::pair(std::move(figure), warnings);
  });
  py::class_<Figure>(m, "Figure")
      .def("data", [](const Figure& figure) { return to_python(figure_data(figure)); })
      .def("heights",
           [](const Figure& figure) {
             std::vector<double> heights(figure.panels.size());
             std::ranges::transform(figure.panels, heights.begin(), &Panel::height);
             return heights;
           })
      .def("size",
           [](const Figure& figure, const Text& size, double font_size) {
             const layout::Point sides =
                 unlocked([&] { return layout::lay_out(figure, canvas_of(size, font_size)).size; });
             return std::pair(sides.x, sides.y);
           })
      .def("scene",
           [](const Figure& figure, const std::vector<std::pair<double, double>>& sizes,
              double font_size) {
             std::vector<layout::Point> sides;
             sides.reserve(sizes.size());
             for (const auto& [width, height] : sizes) sides.push_back({width, height});
             return unlocked([&] { return scene_text(figure, sides, font_size); });
           })
      .def(py::pickle([](const Figure& figure) { return py::bytes(packed(figure)); },
                      [](const py::bytes& bytes) { return unpacked_figure(bytes); }))
      .def("draw", [](const Figure& figure, const std::string& format, const std::string& size,
                      double font_size) {
        return py::bytes(
            unlocked([&] { return draw(figure, canvas_of(size, font_size), format); }));
      });
}

void bind_jobs(py::module_& m) {
  m.def("run", reporting(run_job));
  m.def("map_to_file", reporting(map_job));
  m.def("invert_log", reporting(invert_job));
  m.def("size", reporting(size_job));
  m.def("compare", reporting(compare_job));
  m.def("validate", reporting(validate_job));
  m.def("models", reporting(models_job));
  m.def("evaluate_model", reporting(eval_job));
  m.def("design", reporting(design_job));
  m.def("new_case",
        [](const Duty& duty) { return unlocked([&] { return case_text(starting_case(duty)); }); });
  m.def("write", [](const std::string& path, const std::string& bytes, const Context& context) {
    write_file(context.destination(path), bytes);
  });
  m.def("schema", [] { return case_schema().dump(); });
  m.def("examples", [] { return names_of(examples()); });
  m.def("main", [](const Texts& arguments) {
    return unlocked([&] { return cli::run_process(arguments); });
  });
}

}  // namespace
}  // namespace dptrain

PYBIND11_MODULE(_core, m) {
  using namespace dptrain;
  m.attr("version") = program_version();
  m.attr("status_names") = status_names;
  py::register_exception<InputError>(m, "InputError", PyExc_ValueError);
  py::register_exception<NoAnswer>(m, "NoAnswerError", PyExc_RuntimeError);
  bind_requests(m);
  bind_tables(m);
  bind_figures(m);
  bind_jobs(m);
}
