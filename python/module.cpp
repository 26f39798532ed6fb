// The compiled half of the Python package. Cases and reports cross as JSON text, options by name,
// and tables as lists of columns, so that Python holds no model of the input.

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "cases/examples.hpp"
#include "cases/schema.hpp"
#include "cli/cli.hpp"
#include "jobs/calls/call.hpp"
#include "output/figures/scene.hpp"
#include "output/files/json.hpp"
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

Command command_named(const std::string& name, Request& r) {
  const Commands all = commands_for(r);
  return require_named(all, name, "", "command");
}

/// A started request, for cases that are already read from the files `inputs`.
Request make_request(const std::string& name, const py::dict& options, std::vector<CaseFile> cases,
                     Texts inputs) {
  Request r;
  const Command command = command_named(name, r);
  for (const auto& item : options) {
    const Option& option =
        require_named(command.options, py::cast<std::string>(item.first), name, "option");
    try {
      std::visit([&]<class Value>(Value* member) { *member = py::cast<Value>(item.second); },
                 option.member);
    } catch (const py::cast_error&) {
      throw py::type_error(option.name + ": cannot be " + std::string(py::repr(item.second)));
    }
    // The jobs judge the other values, and allow Python more than a command line.
    if (option.name == "engine" || option.name == "threads") option.check(option.value());
    r.given.insert(option.flag);
  }
  r.cases = std::move(cases);
  r.context.inputs = std::move(inputs);
  r.start([](double /*unused*/) {
    const py::gil_scoped_acquire held;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  });
  return r;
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

/// Runs a job with the interpreter free, and gives its report as text.
std::string reported(const std::function<Report()>& job) {
  return unlocked([&] {
    Report report = job();
    return json_text({{"result", take_answer(report)},
                      {"text", to_terminal(report.page, false)},
                      {"exit_code", report.exit_code}});
  });
}

void bind_cases(py::module_& m) {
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
}

void bind_requests(py::module_& m) {
  py::class_<Request>(m, "Request")
      .def(py::init(&make_request))
      .def_readonly("document", &Request::document)
      .def("unused_units",
           [](const Request& r) { return unused_units(r.context.display, r.units); });
  m.def("defaults", [](const std::string& name) {
    Request r;
    const Command command = command_named(name, r);
    Json values;
    for (const Option& option : command.options) values[option.name] = option.value();
    return values.dump();
  });
}

void bind_tables(py::module_& m) {
  m.def("profile", [](const CaseFile& file) {
    return to_python(unlocked(
        [&] { return frame_of(run(file.value, {.profile = true, .limit = false}).profile); }));
  });
  m.def("evaluate", [](Request& r, const Columns& columns) {
    const Frame points = from_python(columns);
    Frame results;
    const MapSummary summary = unlocked([&] {
      return compute_points(r.load().value, points, r.context.execution,
                            gather_into(results, row_count(points)));
    });
    return py::make_tuple(to_python(std::move(results)), summary.warnings);
  });
  m.def("map_axes", [](const CaseFile& file) {
    return to_python(unlocked([&] { return axis_columns(file.value, map_axes(file.value)); }));
  });
  m.def("map", [](Request& r, const std::optional<Window>& window) {
    const Case& c = r.load().value;
    Frame results;
    const MapSummary summary = unlocked([&] {
      std::vector<Axis> axes = map_axes(c);
      if (window) axes = part_of(axes, *window);
      return compute_map(c, axes, r.context.execution, gather_into(results, point_count(axes)));
    });
    return py::make_tuple(to_python(std::move(results)), summary.warnings);
  });
  m.def("read_table", [](Request& r, std::string path, bool needs_sensors) {
    r.table.path = std::move(path);
    r.table.needs_sensors = needs_sensors;
    TableContents contents =
        unlocked([&] { return read_table(r.load().value, r.table_request()); });
    return py::make_tuple(to_python(std::move(contents.numbers)),
                          to_python(std::move(contents.times)), contents.warnings);
  });
  m.def("invert", [](Request& r, const Columns& columns) {
    const Case& c = r.load().value;
    const Frame rows = from_python(columns);
    Inversion inversion = unlocked([&] {
      Inversion found = invert(c, rows, r.invert.options(), r.context.execution);
      add_volume_flows(c, rows, r.context.display, found.results);
      return found;
    });
    return py::make_tuple(to_python(std::move(inversion.results), r.context.display),
                          report_of(inversion.summary).warnings);
  });
  m.def("synthesize", [](Request& r, const Columns& columns) {
    const Case& c = r.load().value;
    std::mt19937_64 generator(r.synthesize.seed);
    const Frame states =
        columns.empty() ? random_states(c, r.synthesize.rows, generator) : from_python(columns);
    return to_python(unlocked([&] {
      return synthetic_readings(c, states, r.synthesize.exact ? nullptr : &generator,
                                r.context.execution);
    }));
  });
  m.def("calibrate", [](Request& r, const Columns& columns) {
    const Frame data = from_python(columns);
    return reported(
        [&] { return calibrate_job(r.load(), data, r.calibrate_options(), "", r.context); });
  });
}

void bind_figures(py::module_& m) {
  m.def("plot", [](Request& r, const std::vector<std::optional<CaseFile>>& loaded) {
    PlotRequest request = r.plot_request();
    request.loaded = loaded.at(0);
    for (std::size_t i = 1; i < loaded.size(); ++i) request.others.at(i - 1).loaded = loaded[i];
    Texts warnings;
    Figure figure = unlocked([&] { return figure_for(request, r.context, warnings); });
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
           [](const Figure& figure, const std::string& size, double font_size) {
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
  m.def("call", [](const std::string& name, Request& r) {
    return reported(command_named(name, r).action);
  });
  // The commands would take a path with "=" in it for a reading, and size a lone case.
  m.def("invert_log", [](Request& r, std::string path) {
    r.table.path = std::move(path);
    r.invert.lists_rows = r.invert.report.empty();
    return reported(
        [&] { return invert_job(r.load(), r.table_request(), r.invert, r.output, r.context); });
  });
  m.def("compare", [](const Request& r) {
    return reported([&] { return compare_job(r.cases, r.sizing, r.context); });
  });
  m.def("write", [](const std::string& path, const std::string& bytes, bool force) {
    write_file(Context{.force = force}.destination(path), bytes);
  });
  m.def("schema", [] { return case_schema().dump(); });
  m.def("examples", [] { return names_of(examples()); });
  m.def("main", cli::run_process, py::call_guard<py::gil_scoped_release>());
}

}  // namespace
}  // namespace dptrain

PYBIND11_MODULE(_core, m) {
  using namespace dptrain;
  m.attr("version") = program_version();
  m.attr("status_names") = status_names;
  py::register_exception<InputError>(m, "InputError", PyExc_ValueError);
  py::register_exception<NoAnswer>(m, "NoAnswerError", PyExc_RuntimeError);
  bind_cases(m);
  bind_requests(m);
  bind_tables(m);
  bind_figures(m);
  bind_jobs(m);
}
