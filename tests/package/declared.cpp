// What the second release declares, which includes each of its 158 headers by the path that it had
// then. It is frozen: if it stops compiling or linking, mend the library, not this file.
//
// Every function is taken by its signature, every public member and enumerator by its place, and
// every template, alias and constant by its name. released.cpp checks what they do.

#include <algorithm>
#include <iostream>

#include "base/error.hpp"
#include "base/frame.hpp"
#include "base/interpolation.hpp"
#include "base/key.hpp"
#include "base/least_squares.hpp"
#include "base/number.hpp"
#include "base/root_search.hpp"
#include "base/roots.hpp"
#include "base/threads.hpp"
#include "base/times.hpp"
#include "cases/case_file.hpp"
#include "cases/document.hpp"
#include "cases/examples.hpp"
#include "cases/expression.hpp"
#include "cases/readings.hpp"
#include "cases/schema.hpp"
#include "cases/table.hpp"
#include "cases/tables/clock.hpp"
#include "cases/tables/expression.hpp"
#include "cases/tables/missing.hpp"
#include "cases/tables/readings.hpp"
#include "cases/tables/stamps.hpp"
#include "cases/tables/table.hpp"
#include "cases/tables/time_column.hpp"
#include "cases/tables/xlsx.hpp"
#include "cases/text.hpp"
#include "cases/units.hpp"
#include "cases/xlsx.hpp"
#include "closure/beggs_brill.hpp"
#include "closure/catalogue.hpp"
#include "closure/characteristic.hpp"
#include "closure/constants.hpp"
#include "closure/correlation.hpp"
#include "closure/correlation_cone.hpp"
#include "closure/correlation_mixer.hpp"
#include "closure/correlation_orifice.hpp"
#include "closure/correlation_wet_gas.hpp"
#include "closure/error.hpp"
#include "closure/evaluate.hpp"
#include "closure/fluids/gas.hpp"
#include "closure/fluids/gas_table.hpp"
#include "closure/fluids/liquid.hpp"
#include "closure/fluids/phase_change.hpp"
#include "closure/fluids/release.hpp"
#include "closure/fluids/solution.hpp"
#include "closure/friction.hpp"
#include "closure/friction/friction.hpp"
#include "closure/friction/two_phase.hpp"
#include "closure/friction/wall.hpp"
#include "closure/friction_models.hpp"
#include "closure/gas.hpp"
#include "closure/iso_5167.hpp"
#include "closure/key.hpp"
#include "closure/liquid.hpp"
#include "closure/meter_flow.hpp"
#include "closure/meters/cone.hpp"
#include "closure/meters/correlation.hpp"
#include "closure/meters/iso_5167.hpp"
#include "closure/meters/meter_flow.hpp"
#include "closure/meters/mixer.hpp"
#include "closure/meters/orifice.hpp"
#include "closure/meters/paper_methods.hpp"
#include "closure/meters/restriction.hpp"
#include "closure/meters/valve_characteristic.hpp"
#include "closure/meters/wet_gas.hpp"
#include "closure/methods.hpp"
#include "closure/mixture.hpp"
#include "closure/model.hpp"
#include "closure/number.hpp"
#include "closure/pattern.hpp"
#include "closure/patterns/beggs_brill.hpp"
#include "closure/patterns/pattern.hpp"
#include "closure/patterns/stratified.hpp"
#include "closure/recommended.hpp"
#include "closure/restriction.hpp"
#include "closure/roots.hpp"
#include "closure/slip.hpp"
#include "closure/slip/algebraic.hpp"
#include "closure/slip/developing.hpp"
#include "closure/slip/flowing.hpp"
#include "closure/slip/slip.hpp"
#include "closure/slip_algebraic.hpp"
#include "closure/slip_flowing.hpp"
#include "closure/stratified.hpp"
#include "closure/wall.hpp"
#include "elements/element.hpp"
#include "elements/segment.hpp"
#include "elements/types.hpp"
#include "jobs/jobs.hpp"
#include "output/csv.hpp"
#include "output/display.hpp"
#include "output/figures/figure.hpp"
#include "output/figures/gnuplot.hpp"
#include "output/figures/layout.hpp"
#include "output/figures/plots.hpp"
#include "output/files/csv.hpp"
#include "output/files/hdf5.hpp"
#include "output/files/json.hpp"
#include "output/files/output_file.hpp"
#include "output/hdf5.hpp"
#include "output/json.hpp"
#include "output/output_file.hpp"
#include "output/page.hpp"
#include "output/pages.hpp"
#include "output/pages/markup.hpp"
#include "output/pages/results.hpp"
#include "solver/calibration/calibrate.hpp"
#include "solver/calibration/regression.hpp"
#include "solver/case/boundary.hpp"
#include "solver/case/case.hpp"
#include "solver/case/parameter.hpp"
#include "solver/case/rig.hpp"
#include "solver/design/performance.hpp"
#include "solver/design/sizing.hpp"
#include "solver/flow/boundary.hpp"
#include "solver/flow/case.hpp"
#include "solver/flow/correlated.hpp"
#include "solver/flow/cvode/integrator.hpp"
#include "solver/flow/energy.hpp"
#include "solver/flow/flashing.hpp"
#include "solver/flow/integrator.hpp"
#include "solver/flow/march.hpp"
#include "solver/flow/parameter.hpp"
#include "solver/flow/passage.hpp"
#include "solver/flow/rig.hpp"
#include "solver/flow/run.hpp"
#include "solver/flow/solve.hpp"
#include "solver/flow/status.hpp"
#include "solver/flow/stream.hpp"
#include "solver/flow/sweep.hpp"
#include "solver/flow/warnings.hpp"
#include "solver/inverse/invert.hpp"
#include "solver/inverse/paper_methods.hpp"
#include "solver/inverse/row_solver.hpp"
#include "solver/inverse/typical_errors.hpp"
#include "solver/inverse/windows.hpp"
#include "solver/map/map.hpp"
#include "solver/map/sweep.hpp"
#include "solver/map/synthetic_readings.hpp"
#include "solver/metering/assess.hpp"
#include "solver/metering/calibrate.hpp"
#include "solver/metering/estimate.hpp"
#include "solver/metering/frame.hpp"
#include "solver/metering/invert.hpp"
#include "solver/metering/least_squares.hpp"
#include "solver/metering/map.hpp"
#include "solver/metering/paper_methods.hpp"
#include "solver/metering/parallel.hpp"
#include "solver/metering/regression.hpp"
#include "solver/metering/sizing.hpp"
#include "solver/metering/synthetic.hpp"
#include "solver/metering/windows.hpp"
#include "solver/run/run.hpp"
#include "solver/run/warning_list.hpp"
#include "solver/run/warnings.hpp"
#include "validation/dataset.hpp"
#include "validation/report.hpp"
#include "validation/score.hpp"

namespace dptrain {
namespace {

/// The linker must find it.
template <class Signature>
void function(Signature* declared) {
  [[maybe_unused]] Signature* const volatile kept = declared;
}
template <class Signature, class Class>
void method(Signature Class::*declared) {
  [[maybe_unused]] Signature Class::*const volatile kept = declared;
}
template <class Class, class... Arguments>
void constructor() {
  function<void(Arguments...)>(
      [](Arguments... given) { const Class made(std::forward<Arguments>(given)...); });
}

/// Initialisers rely on the order of members.
template <class Class, class... Members>
void members(Members Class::*... declared) {
  alignas(Class) static const std::array<std::byte, sizeof(Class)> room{};
  const auto* object = reinterpret_cast<const Class*>(room.data());
  const std::array<const void*, sizeof...(declared)> places{
      static_cast<const void*>(&(object->*declared))...};
  if (!std::ranges::is_sorted(places)) throw std::logic_error("members have changed places");
}
template <class... Enum>
void enumerators(Enum... declared) {
  if (int place = 0; ((static_cast<int>(declared) != place++) || ...))
    throw std::logic_error("enumerators have changed places");
}

void use_base() {
  members(&Problem::place, &Problem::message);
  constructor<InputError, std::vector<Problem>>();
  constructor<InputError, std::string, std::string>();
  method<const std::vector<Problem>&() const>(&InputError::problems);
  function<std::string(std::string_view)>(folded);
  function<bool(std::string_view, std::string_view)>(same_name);
  function<std::string(std::string_view)>(quote);
  function<std::string(std::string_view, const std::vector<std::string>&)>(suggestion);
  members(&Column::name, &Column::dimension, &Column::numbers, &Column::texts, &Column::is_text);
  method<std::size_t() const>(&Column::size);
  function<Column(std::string, std::vector<std::string>)>(text_column);
  function<std::size_t(const Frame&)>(row_count);
  function<Frame(const Frame&, const std::vector<std::size_t>&)>(select_rows);
  function<Frame(const Frame&, std::size_t, std::size_t)>(slice_rows);
  function<void(Frame&, const Frame&)>(append_rows);
  function<std::vector<double>(const Frame&, std::size_t, std::size_t)>(row_major);
  function<const std::vector<double>&(const Frame&, std::string_view)>(numbers_of);
  constructor<Curve, std::vector<double>, std::vector<double>>();
  method<double(double) const>(&Curve::slope);
  method<Interval() const>(&Curve::range);
  constructor<Surface, Interval, Interval, const Surface::Rows&>();
  method<Sloped<double>(double, double) const, Surface>(&Surface::at);
  enumerators(Dimension::none, Dimension::length, Dimension::area, Dimension::angle,
              Dimension::time, Dimension::velocity, Dimension::pressure,
              Dimension::pressure_difference, Dimension::pressure_gradient, Dimension::temperature,
              Dimension::temperature_difference, Dimension::mass_flow, Dimension::mass_flux,
              Dimension::volume_flow, Dimension::standard_volume_flow, Dimension::density,
              Dimension::viscosity, Dimension::surface_tension, Dimension::heat_capacity,
              Dimension::molar_mass, Dimension::flow_coefficient, Dimension::mass,
              Dimension::volume, Dimension::standard_volume, Dimension::specific_energy);
  function<Dimension(Dimension)>(difference_of);
  function<std::string_view(Dimension)>(base_unit);
  members(&Interval::low, &Interval::high);
  method<bool(double) const>(&Interval::contains);
  method<double() const>(&Interval::width);
  members(&Key::name, &Key::fallback, &Key::help, &Key::dimension, &Key::allowed, &Key::usual);
  method<std::string(double) const>(&Key::objection);
  function<double(const Values&, std::string_view, double)>(value_or);
  members(&LeastSquares::parameters, &LeastSquares::converged, &LeastSquares::sum_of_squares,
          &LeastSquares::count, &LeastSquares::standard_errors, &LeastSquares::inseparable);
  function<LeastSquares(const ResidualFunction&, std::vector<double>, const std::vector<double>&,
                        double)>(fit_least_squares);
  function<double(bool, double, double)>(select);
  function<bool(bool)>(any);
  function<double(double, double)>(power);
  function<double(const std::function<double(double)>&, Interval, double)>(bracketed_root);
  enumerators(Engine::automatic, Engine::cvode);
  members(&Execution::engine, &Execution::threads, &Execution::progress);
  method<void(double) const>(&Execution::report);
  function<void(const Execution&, std::optional<std::size_t>,
                const std::function<void(BlockQueue&)>&)>(BlockQueue::run);
  method<std::optional<std::size_t>(const std::function<bool()>&)>(&BlockQueue::take);
  method<void(std::size_t, std::function<void()>)>(&BlockQueue::deliver);
  function<void(const Execution&, std::size_t, const std::function<void(std::size_t)>&)>(
      parallel_for);
  members(&TimeStyle::kind, &TimeStyle::zone);
  enumerators(TimeStyle::Kind::seconds, TimeStyle::Kind::clock, TimeStyle::Kind::date);
  method<double(double) const>(&TimeStyle::on_clock);
  method<std::string(double) const>(&TimeStyle::text);
  method<std::string() const>(&TimeStyle::zone_text);
  function<double(double)>(time_of_day);
  function<std::string(double)>(date_text);
  function<std::string(double)>(day_and_month);
  function<std::string(double)>(clock_text);
  function<std::string(double)>(duration_text);
}

void use_cases() {
  members(&CaseFile::document, &CaseFile::resolved, &CaseFile::value);
  function<CaseFile(Document)>(read_case);
  function<CaseFile(const std::string&, const std::vector<std::string>&)>(load_case);
  function<void(Document&, std::vector<std::string>)>(apply_settings);
  function<void(Document&, std::string_view, const Json&)>(set_value);
  function<CaseFile(const CaseFile&, const std::vector<Parameter>&, const Case&)>(with_values);
  function<void(const Field&)>(check_format);
  function<bool(std::string_view)>(is_section);
  function<Choice(const Field&, Kind, Meter)>(read_choice);
  function<std::vector<ElementSpec>(const Field&)>(read_train);
  function<void(const Field&, Case&)>(read_study);
  function<Uncertainty(const Field&, Dimension)>(read_uncertainty);
  function<std::string(const Field&)>(read_name);
  function<void(const Field&, Choices&)>(read_model);
  function<Json(const Json&)>(spelt_out_model);
  function<double(const Json&)>(implied_quality);
  members(&Document::json, &Document::source, &Document::lines, &Document::root);
  function<Document(std::unique_ptr<std::istream>, const std::string&)>(parse_document);
  function<Document(const std::string&, const std::string&)>(parse_document);
  function<Document(const Document&, const std::string&)>(inner_document);
  constructor<Reading, const Document&>();
  method<bool(const std::function<void()>&)>(&Reading::attempt);
  method<void() const>(&Reading::conclude);
  method<std::size_t() const>(&Reading::root);
  method<void(const std::string&, std::size_t)>(&Reading::mark);
  constructor<Field, Json&, Reading&>();
  method<Json&() const>(&Field::json);
  method<const std::string&() const>(&Field::place);
  method<const std::string&() const>(&Field::key);
  method<Field(std::string) const>(&Field::renamed);
  method<void(const std::string&) const>(&Field::refuse);
  method<bool(const std::string&) const>(&Field::has);
  method<std::vector<Field>() const>(&Field::members);
  method<std::vector<Field>(bool) const>(&Field::items);
  method<bool(const std::function<void()>&) const>(&Field::attempt);
  method<void(const std::string&, const std::function<void(const Field&)>&) const>(
      &Field::if_present);
  method<void(const std::vector<std::string>&) const>(&Field::allow_only);
  method<Values(const Keys&, std::vector<std::string>) const>(&Field::values);
  method<std::string() const>(&Field::text);
  method<bool() const>(&Field::flag);
  method<double(const Key&) const>(&Field::quantity);
  method<Interval(const Key&) const>(&Field::interval);
  function<Json(double, const Key&)>(json_quantity);
  members(&EmbeddedFile::name, &EmbeddedFile::text);
  function<const std::vector<EmbeddedFile>&()>(examples);
  function<Json()>(case_schema);
  function<std::string(std::string_view, const std::string&)>(time_unit_of);
  members(&LogClock::Clues::unit, &LogClock::Clues::format, &LogClock::Clues::is_called_date,
          &LogClock::Clues::is_elapsed, &LogClock::Clues::has_no_hours);
  constructor<LogClock, const std::vector<std::string>&, const LogClock::Clues&>();
  method<bool() const>(&LogClock::is_readable);
  method<const TimeStyle&() const>(&LogClock::style);
  method<bool() const>(&LogClock::is_numeric);
  method<double() const>(&LogClock::origin);
  method<std::string() const>(&LogClock::guess);
  method<bool() const>(&LogClock::is_unsettled);
  method<void(std::string_view)>(&LogClock::consider);
  method<std::string() const>(&LogClock::doubt);
  method<bool() const>(&LogClock::changes_zone);
  method<void()>(&LogClock::restart);
  method<std::pair<double, bool>(std::string_view)>(&LogClock::typed);
  members(&Expression::Row::cells, &Expression::Row::number);
  constructor<Expression, std::string_view, const std::vector<std::string>&>();
  function<std::vector<std::string>(std::string_view)>(Expression::names_in);
  constructor<Sentinels, std::vector<double>>();
  method<bool(double)>(&Sentinels::is_sentinel);
  members(&LeftOut::name, &LeftOut::count, &LeftOut::first_line, &LeftOut::examples);
  method<void(std::size_t, const std::string&)>(&LeftOut::add);
  method<std::string(const std::string&) const>(&LeftOut::note);
  members(&TableOptions::columns, &TableOptions::where, &TableOptions::decimal_mark,
          &TableOptions::worksheet, &TableOptions::time_format, &TableOptions::missing);
  function<std::pair<std::string, std::string>(const std::string&)>(split_mapping);
  function<std::optional<Key>(const Case&, std::string_view)>(column_key);
  function<std::string(const Case&, const std::string&, const std::string&)>(misspelling);
  members(&Block::numbers, &Block::cells, &Block::lines, &Block::times);
  constructor<Readings, const Case&, const std::string&, const TableOptions&, Keys>();
  method<const Table&() const>(&Readings::table);
  method<std::vector<std::string>() const>(&Readings::names);
  method<const std::vector<std::string>&() const>(&Readings::warnings);
  method<std::vector<std::string>() const>(&Readings::notes);
  method<const std::vector<LeftOut>&() const>(&Readings::left_out);
  method<std::vector<std::string>() const>(&Readings::units);
  method<std::string()>(&Readings::read_times);
  method<TimeColumn*()>(&Readings::time_column);
  method<const TimeColumn*() const>(&Readings::time_column);
  method<void()>(&Readings::keep_rows);
  method<void()>(&Readings::rewind);
  method<Block(std::size_t)>(&Readings::read);
  method<Block()>(&Readings::read_all);
  enumerators(DateOrder::day_first, DateOrder::month_first, DateOrder::year_first);
  members(&LogStamp::days, &LogStamp::is_certain, &LogStamp::clock, &LogStamp::zone,
          &LogStamp::period);
  method<double(DateOrder) const>(&LogStamp::day);
  method<bool() const>(&LogStamp::has_date);
  method<bool() const>(&LogStamp::has_clock);
  function<double(double, bool)>(excel_time);
  members(&UnitHint::unit, &UnitHint::line, &UnitHint::is_guess);
  members(&Heading::text, &Heading::name, &Heading::unit, &Heading::wanted, &Heading::hints);
  function<Heading(std::string_view)>(parse_heading);
  members(&Record::line, &Record::cells, &Record::formats);
  constructor<Table, const std::string&, const Table::Wanted&, char, const std::string&>();
  constructor<Table, std::unique_ptr<std::istream>, std::string, const Table::Wanted&, char>();
  constructor<Table, Table&&>();
  method<const std::string&() const>(&Table::source);
  method<const std::vector<Heading>&() const>(&Table::headings);
  method<const std::string&() const>(&Table::sheet);
  method<std::size_t() const>(&Table::header_line);
  method<bool() const>(&Table::is_tag_list);
  method<const std::deque<Record>&() const>(&Table::sample);
  method<std::vector<std::string>() const>(&Table::notes);
  method<std::size_t() const>(&Table::lines_skipped);
  method<void(std::size_t, const UnitHint&)>(&Table::set_unit);
  method<bool(Record&)>(&Table::next);
  method<double(const std::string&) const>(&Table::number);
  method<void()>(&Table::keep_rows);
  method<void()>(&Table::rewind);
  function<std::optional<TimeColumn>(const std::vector<Heading>&, const std::deque<Record>&,
                                     const std::string&, const std::string&)>(TimeColumn::find);
  method<const std::string&() const>(&TimeColumn::name);
  method<const std::vector<std::size_t>&() const>(&TimeColumn::columns);
  method<std::string() const>(&TimeColumn::problem);
  method<std::string() const>(&TimeColumn::guess);
  method<LogClock&()>(&TimeColumn::clock);
  method<const LogClock&() const>(&TimeColumn::clock);
  method<std::string(const Record&) const>(&TimeColumn::text_in);
  members(&CellFormat::is_number, &CellFormat::is_percent, &CellFormat::literal);
  members(&SheetName::name, &SheetName::is_hidden);
  constructor<Worksheet, const std::string&>();
  method<const std::vector<SheetName>&() const>(&Worksheet::sheets);
  method<void(std::size_t)>(&Worksheet::open);
  method<std::size_t(std::vector<std::string>&)>(&Worksheet::next);
  method<std::size_t(std::vector<std::string>&, std::vector<CellFormat>&)>(&Worksheet::next);
  function<std::string_view(std::string_view)>(trimmed);
  function<std::vector<std::string>(std::string_view, char)>(split);
  function<std::string(std::string)>(as_utf8);
  function<void(std::string&, char32_t)>(append_code);
  function<std::unique_ptr<std::istream>(const std::string&)>(open_input);
  constructor<LineReader, std::unique_ptr<std::istream>, std::string, std::size_t>();
  method<bool(std::string&)>(&LineReader::next);
  method<std::size_t() const>(&LineReader::line_number);
  members(&Unit::symbol, &Unit::scale, &Unit::offset);
  method<double(double) const>(&Unit::to_si);
  method<double(double) const>(&Unit::from_si);
  function<const std::vector<Unit>&(Dimension)>(units_of);
  function<std::string_view(Dimension)>(name_of);
  function<bool(const Unit&, const Unit&)>(same_size);
  function<std::optional<Unit>(std::string_view, Dimension)>(find_unit);
  function<std::vector<Dimension>(std::string_view)>(dimensions_of);
  function<std::string(std::string_view)>(doubt_about);
  function<bool(std::string_view)>(is_unit);
  function<Unit(std::string_view, Dimension, const std::string&)>(parse_unit);
  function<double(std::string_view)>(parse_number);
  function<std::pair<double, std::string_view>(std::string_view)>(split_quantity);
  function<double(double, std::string_view, const Key&, const std::string&)>(checked_value);
  function<double(std::string_view, const Key&, const std::string&)>(parse_quantity);
}

void use_closure() {
  function<const std::vector<Model>&()>(catalogue);
  function<std::string_view(Kind)>(name_of);
  function<std::string_view(Meter)>(name_of);
  function<std::vector<std::string>(Kind, Meter)>(model_names);
  function<Choice(Kind, std::string_view, const std::string&, Meter)>(choose);
  function<const Model&(std::string_view)>(find_model);
  function<std::size_t(const Model&, std::string_view, const std::string&)>(constant_index);
  function<const Keys&()>(quantity_keys);
  function<Values(const Mixture<double>&)>(quantities_of);
  function<Values(const MeterFlow<double>&)>(quantities_of);
  members(&Excursion::subject, &Excursion::message);
  function<std::vector<Excursion>(std::string_view, const std::vector<Validity>&, const Values&)>(
      excursions);
  function<std::vector<Excursion>(const Model&, const Values&)>(excursions);
  function<std::vector<Excursion>(const Model&, const Values&)>(impossibilities);
  function<std::vector<Excursion>(const Choice&, const MeterFlow<double>&)>(impossibilities);
  function<std::string(const Validity&)>(describe_range);
  function<std::string(const Proviso&)>(describe_proviso);
  members(&Evaluation::outputs, &Evaluation::warnings);
  members(&Evaluation::Output::name, &Evaluation::Output::value, &Evaluation::Output::dimension);
  function<Evaluation(const Model&, Values)>(evaluate_model);
  members(&CriticalPoint::temperature, &CriticalPoint::pressure, &CriticalPoint::acentric_factor,
          &CriticalPoint::volume_shift);
  function<double(double)>(cubic_kappa);
  members(&Gas::molar_mass, &Gas::inlet_density, &Gas::heat_capacity_ratio, &Gas::compressibility,
          &Gas::cubic, &Gas::critical, &Gas::viscosity, &Gas::sutherland, &Gas::ratio_is_stated,
          &Gas::table);
  method<double(double, double) const>(&Gas::gas_constant);
  method<double(double, double, double) const>(&Gas::viscosity_at);
  method<double(double, double) const>(&Gas::viscosity_at);
  method<double(double) const>(&Gas::heat_capacity);
  method<double(double) const>(&Gas::saturation_pressure);
  function<void(std::vector<Model>&)>(describe_gases);
  function<const Keys&()>(gas_keys);
  function<Gas(std::string_view, const Values&)>(make_gas);
  function<Gas(std::shared_ptr<const GasTable>, const Values&)>(tabulated_gas);
  members(&GasTable::molar_mass, &GasTable::heat_capacity_ratio, &GasTable::temperatures,
          &GasTable::pressures, &GasTable::compressibility, &GasTable::departure,
          &GasTable::viscosity, &GasTable::ln_dew_pressure);
  members(&LiquidProperties::density, &LiquidProperties::viscosity,
          &LiquidProperties::surface_tension, &LiquidProperties::heat_capacity,
          &LiquidProperties::vapour_pressure);
  members(&Liquid::named, &Liquid::water_cut, &Liquid::api_gravity, &Liquid::given,
          &Liquid::critical_pressure, &Liquid::bubble_point, &Liquid::solubility_factor,
          &Liquid::latent_heat, &Liquid::vapour_density, &Liquid::saturation);
  method<bool() const>(&Liquid::is_oil);
  method<bool() const>(&Liquid::is_water);
  method<bool() const>(&Liquid::boils_by_omega);
  method<bool() const>(&Liquid::can_boil);
  method<LiquidProperties(double, double) const>(&Liquid::at);
  function<double(double)>(tank_density);
  function<void(std::vector<Model>&)>(describe_liquids);
  function<const Keys&()>(liquid_keys);
  function<Liquid(std::string_view, const Values&)>(make_liquid);
  function<Liquid(std::shared_ptr<const Saturation>, const Values&)>(tabulated_liquid);
  members(&Releasing::liquid, &Releasing::release, &Releasing::lowest_pressure,
          &Releasing::dissolved);
  constructor<PhaseChange, const Choice&, std::string_view, const Values*, const Liquid&>();
  method<bool() const>(&PhaseChange::is_on);
  method<bool() const>(&PhaseChange::dissolves);
  method<bool() const>(&PhaseChange::boils);
  method<double() const>(&PhaseChange::degree);
  method<Releasing(const Liquid&, double, double, double) const>(&PhaseChange::at);
  method<double(const Liquid&, const Release<double>&, double, double) const>(
      &PhaseChange::temperature);
  function<void(GasSource<double>&, double)>(limit_solution);
  function<void(std::vector<Model>&)>(describe_phase_changes);
  members(&LiveLiquid::properties, &LiveLiquid::source);
  function<double(double, double, double, double)>(solution_gas_oil_ratio);
  function<double(const Liquid&, double, double)>(stock_tank_volume);
  function<LiveLiquid(const Liquid&, double, double, double)>(live_oil);
  constructor<Solute, std::string_view, const Values&>();
  method<bool() const>(&Solute::is_known);
  method<double(double) const>(&Solute::solubility);
  function<LiveLiquid(const Liquid&, const Solute&, double, double, double)>(live_water);
  function<Model()>(friction::Homogeneous::describe);
  function<Model()>(friction::Davis::describe);
  function<Model()>(friction::LockhartMartinelli::describe);
  function<Model()>(friction::Chisholm::describe);
  function<Model()>(friction::Friedel::describe);
  function<Model()>(friction::MullerSteinhagenHeck::describe);
  function<Model()>(friction::BeggsBrill::describe);
  function<Model()>(friction::TaitelDukler::describe);
  function<Model()>(wall::Churchill::describe);
  function<Model()>(wall::Haaland::describe);
  function<Model()>(wall::Colebrook::describe);
  function<Model()>(wall::Blasius::describe);
  function<Model()>(correlation::HeBai::describe);
  function<double(double, const Constants&, std::size_t)>(correlation::HeBai::constant);
  function<std::array<double, 4>(double, const Constants&)>(correlation::HeBai::constants_at);
  function<std::vector<Validity>()>(correlation::steven_cone_tests);
  function<Model()>(correlation::StevenCone::describe);
  function<Model()>(correlation::DeLeeuwCone::describe);
  function<Model()>(correlation::IsoCone::describe);
  enumerators(Tapping::corner, Tapping::flange, Tapping::radius);
  function<double(double)>(cone_loss_ratio);
  function<double(double)>(venturi_loss_ratio);
  function<double(double, double)>(quality_at_lockhart_martinelli);
  function<double(double, double)>(quality_at_gas_fraction);
  function<std::vector<Validity>()>(correlation::mixer_tests);
  function<Model(std::string_view, std::string_view, std::array<double, 4>)>(
      correlation::MixerLine::entry);
  function<Model()>(correlation::MixerUpstream::describe);
  function<Model()>(correlation::MixerDownstream::describe);
  function<Model()>(correlation::MixerPolynomial::describe);
  function<Model()>(correlation::HomogeneousOrifice::describe);
  function<Model()>(correlation::ChisholmOrifice::describe);
  function<Model()>(correlation::ZhangOrifice::describe);
  function<Model()>(correlation::SimpsonOrifice::describe);
  function<Model()>(correlation::Morris::describe);
  function<Model()>(correlation::Watson::describe);
  function<Model()>(correlation::CollinsGacesa::describe);
  function<Model()>(correlation::James::describe);
  function<Model()>(correlation::Saadawi::describe);
  enumerators(Method::thesis_root, Method::thesis_polynomial, Method::thesis_hybrid,
              Method::pan_quality, Method::loss_ratio, Method::fluctuation_level,
              Method::fluctuation_vertical);
  function<void(std::vector<Model>&)>(describe_methods);
  function<Constants(const Choice&, std::string_view)>(constants_from);
  function<double(double, double, double, double, const Constants&)>(polynomial_gas_fraction);
  function<double(double, double, const Constants&)>(fluctuation_gas_fraction);
  function<double(double, double, const Constants&)>(fluctuation_correction);
  function<double(double, double)>(loss_coefficient_for_kv);
  function<double(double)>(sudden_contraction_coefficient);
  members(&CalibrationLine::slope, &CalibrationLine::intercept, &CalibrationLine::restrictions);
  members(&OrificePlate::diameter, &OrificePlate::beta, &OrificePlate::tapping);
  function<Model()>(characteristic::Linear::describe);
  function<Model()>(characteristic::EqualPercentage::describe);
  function<Model()>(characteristic::QuickOpening::describe);
  function<Model()>(characteristic::LogQuadratic::describe);
  function<Model()>(correlation::HomogeneousVenturi::describe);
  function<Model()>(correlation::ChisholmVenturi::describe);
  function<Model()>(correlation::Murdock::describe);
  function<Model(std::string_view, std::string_view, double, Interval)>(
      correlation::Murdock::entry);
  function<Model()>(correlation::ModifiedMurdock::describe);
  function<Model()>(correlation::SmithLeang::describe);
  function<Model()>(correlation::DeLeeuw::describe);
  function<Model()>(correlation::StevenVenturi::describe);
  function<Model(std::string_view, std::array<double, 5>)>(correlation::ZhangVenturi::entry);
  function<Model()>(correlation::ZhangSlug::describe);
  function<Model()>(correlation::ZhangWavy::describe);
  function<Model()>(correlation::ZhangAnnular::describe);
  function<std::vector<Validity>(double)>(correlation::Pan::tested);
  function<Model()>(correlation::Pan::describe);
  function<Model()>(correlation::PanQuality::describe);
  function<Model()>(correlation::IsoVenturi::describe);
  function<Model()>(correlation::IsoOrifice::describe);
  enumerators(Kind::slip, Kind::friction, Kind::wall, Kind::thermal, Kind::correlation,
              Kind::characteristic, Kind::method, Kind::gas, Kind::liquid, Kind::jet,
              Kind::phase_change);
  enumerators(Meter::none, Meter::orifice, Meter::venturi, Meter::cone, Meter::mixer);
  members(&Validity::quantity, &Validity::range);
  members(&Proviso::limit, &Proviso::where);
  members(&Model::name, &Model::equation, &Model::source, &Model::inputs, &Model::constants,
          &Model::validity, &Model::notes, &Model::misses_liquid, &Model::misses_gas, &Model::meter,
          &Model::mixed_flow, &Model::kind, &Model::index, &Model::vectorised, &Model::provisos,
          &Model::has_kinks, &Model::flow_error, &Model::gas_fraction_error);
  method<bool(std::string_view) const>(&Model::takes);
  members(&Choice::model, &Choice::constants);
  enumerators(Pattern::unknown, Pattern::liquid, Pattern::gas, Pattern::stratified_smooth,
              Pattern::stratified_wavy, Pattern::intermittent, Pattern::annular, Pattern::bubble,
              Pattern::dispersed_bubble);
  function<std::string_view(Pattern)>(name_of);
  function<bool(Pattern)>(is_separated);
  function<Pattern(const Mixture<double>&)>(flow_pattern);
  function<double(const Mixture<double>&, double)>(balanced_angle);
  function<Layers<double>(const Mixture<double>&, double)>(balanced_layers);
  function<std::string_view(std::string_view)>(slip::Recommended::in_element);
  function<std::string_view(std::string_view)>(slip::Recommended::algebraic_in);
  function<Model()>(slip::Recommended::describe);
  function<std::string_view(std::string_view)>(friction::Recommended::in_element);
  function<Model()>(friction::Recommended::describe);
  function<Model()>(slip::Homogeneous::describe);
  function<Model()>(slip::Fixed::describe);
  function<Model()>(slip::Chisholm::describe);
  function<Model(std::string_view, std::string_view, double)>(slip::DensityPower::entry);
  function<Model()>(slip::Zivi::describe);
  function<Model()>(slip::Fauske::describe);
  function<Model()>(slip::Simpson::describe);
  function<Model()>(slip::ChisholmQuarter::describe);
  function<Model(std::string_view, std::string_view, std::array<double, 4>)>(
      slip::Butterworth::entry);
  function<Model()>(slip::Thom::describe);
  function<Model()>(slip::LockhartMartinelli::describe);
  function<Model()>(slip::Smith::describe);
  function<Model()>(slip::Armand::describe);
  function<Model()>(slip::Developing::describe);
  function<double(const Constants&)>(slip::Developing::jet_length);
  function<Model()>(slip::Premoli::describe);
  function<Model()>(slip::DriftFlux::describe);
  function<Model()>(slip::RouhaniAxelsson::describe);
  function<Model()>(slip::WoldesemayatGhajar::describe);
  function<Model()>(slip::BeggsBrill::describe);
  function<Model()>(slip::TaitelDukler::describe);
}

void use_elements() {
  enumerators(Extra::profile, Extra::tapping, Extra::characteristic);
  members(&ElementType::name, &ElementType::summary, &ElementType::keys, &ElementType::build,
          &ElementType::meter, &ElementType::extras);
  method<bool(Extra) const>(&ElementType::takes);
  members(&ProfilePoint::position, &ProfilePoint::diameter);
  members(&ElementSpec::type, &ElementSpec::name, &ElementSpec::values, &ElementSpec::choices,
          &ElementSpec::profile, &ElementSpec::tapping);
  method<bool(std::string_view) const>(&ElementSpec::has);
  method<std::string_view(const std::vector<std::string_view>&) const>(&ElementSpec::one_of);
  method<void(std::string_view, const std::string&) const>(&ElementSpec::refuse);
  function<const std::vector<ElementType>&()>(element_types);
  function<Element(const ElementSpec&, const Choices&)>(build_element);
  function<void(const ElementSpec&, Element&)>(resize_element);
  members(&Duct::inlet_diameter, &Duct::outlet_diameter, &Duct::length, &Duct::inlet_core,
          &Duct::outlet_core, &Duct::darcy_friction, &Duct::efficiency, &Duct::flow_scale);
  method<bool() const>(&Duct::has_core);
  method<bool() const>(&Duct::is_uniform);
  method<bool() const>(&Duct::has_friction);
  method<double() const>(&Duct::open_outlet);
  members(&Contraction::diameter, &Contraction::throat, &Contraction::drag_length);
  members(&Enlargement::diameter);
  members(&Correlated::correlation, &Correlated::meter, &Correlated::beta,
          &Correlated::loss_coefficient, &Correlated::discharge, &Correlated::loss_ratio,
          &Correlated::law, &Correlated::wet_loss_factor);
  members(&Closures::slip, &Closures::friction, &Closures::wall, &Closures::adiabatic,
          &Closures::slip_follows_bore, &Closures::recommended_slip, &Closures::recommended_thermal,
          &Closures::widening_jets, &Closures::takes_wall_heat, &Closures::drag,
          &Closures::takes_over_slip, &Closures::bounds_head, &Closures::has_wet_loss);
  members(&SharpEdge::diameter);
  members(&ValveRating::loss_coefficient, &ValveRating::recovery_factor, &ValveRating::xt);
  members(&Element::name, &Element::closures, &Element::segments, &Element::correlated,
          &Element::inlet_diameter, &Element::outlet_diameter, &Element::sine, &Element::roughness,
          &Element::beta, &Element::standard, &Element::validity, &Element::length,
          &Element::throat_position, &Element::edge, &Element::rating, &Element::expansibility,
          &Element::superheats);
  method<bool() const>(&Element::has_throat);
  method<bool() const>(&Element::uses_friction_closure);
  method<bool() const>(&Element::marches_slip);
  method<bool() const>(&Element::develops_throughout);
  method<bool() const>(&Element::averages_slip);
  function<ElementType()>(pipe_type);
  function<ElementType()>(nozzle_type);
  function<ElementType()>(expansion_type);
  function<ElementType()>(contraction_type);
  function<ElementType()>(valve_type);
  function<ElementType()>(fitting_type);
  function<ElementType()>(static_mixer_type);
  function<ElementType()>(venturi_type);
  function<ElementType()>(v_cone_type);
  function<ElementType()>(orifice_type);
  function<Key(std::string_view, std::string_view, double)>(diameter_key);
  function<Key(std::string_view, double, std::string_view)>(cone_angle_key);
  function<Key(double, std::string_view)>(discharge_key);
  function<double(double, double, double)>(cone_length);
  function<void(Element&, double, const Throat&)>(add_restriction);
  function<void(const ElementSpec&, Element&, Correlated)>(add_correlation);
  function<void(const ElementSpec&, Element&, double, double, const Throat&)>(
      add_meter_correlation);
}

void use_jobs() {
  members(&Context::execution, &Context::display, &Context::force, &Context::inputs);
  method<Destination(const std::string&, const std::vector<std::string>&) const>(
      &Context::destination);
  function<Display(const std::vector<std::string>&)>(display_in);
  function<std::vector<std::string>(const Display&, const std::vector<std::string>&)>(unused_units);
  members(&Report::json, &Report::page, &Report::warnings, &Report::engines, &Report::refusal,
          &Report::exit_code);
  method<void(const EngineUse&)>(&Report::describe_engines);
  function<std::string(const Json&)>(case_text);
  function<Report(const CaseFile&, const std::string&, const Context&)>(run_job);
  function<Report(const CaseFile&, const std::string&, const Context&)>(map_job);
  members(&TableRequest::path, &TableRequest::options, &TableRequest::window,
          &TableRequest::no_flow, &TableRequest::standing, &TableRequest::max_gap,
          &TableRequest::needs_sensors, &TableRequest::extras, &TableRequest::kept_texts);
  function<Frame(const Case&, const TableRequest&, std::vector<std::string>&)>(read_table);
  members(&TableContents::numbers, &TableContents::times, &TableContents::account,
          &TableContents::warnings, &TableContents::texts, &TableContents::units,
          &TableContents::headings);
  function<TableContents(const Case&, const TableRequest&)>(read_table);
  members(&InvertRequest::method, &InvertRequest::monte_carlo, &InvertRequest::seed,
          &InvertRequest::closures, &InvertRequest::budget, &InvertRequest::report,
          &InvertRequest::lists_rows);
  method<InvertOptions() const>(&InvertRequest::options);
  function<Report(const InvertSummary&)>(report_of);
  function<void(const Case&, const Frame&, const Display&, Frame&)>(add_volume_flows);
  function<Report(const CaseFile&, const TableRequest&, const InvertRequest&, const std::string&,
                  const Context&)>(invert_job);
  function<Report(const CaseFile&, const std::vector<std::string>&, const InvertRequest&,
                  const std::string&, const Context&)>(invert_reading_job);
  members(&SynthesizeRequest::states, &SynthesizeRequest::rows, &SynthesizeRequest::seed,
          &SynthesizeRequest::exact);
  function<Report(const CaseFile&, const SynthesizeRequest&, const std::string&, const Context&)>(
      synthesize_job);
  function<Report(const CaseFile&, const Frame&, const CalibrateOptions&, const std::string&,
                  const Context&)>(calibrate_job);
  members(&SizeRequest::output, &SizeRequest::sheet, &SizeRequest::trade_off, &SizeRequest::seed,
          &SizeRequest::assess_only);
  function<Report(const CaseFile&, const SizeRequest&, const Context&)>(size_job);
  function<Report(const std::vector<CaseFile>&, const SizeRequest&, const Context&)>(compare_job);
  members(&Duty::layout, &Duty::gas, &Duty::liquid, &Duty::pressure, &Duty::temperature,
          &Duty::mass_flow, &Duty::gas_fraction, &Duty::pressure_loss, &Duty::uncertainty,
          &Duty::noise, &Duty::line, &Duty::liquid_flow, &Duty::gas_flow, &Duty::accuracy,
          &Duty::calibration, &Duty::known_ratio);
  function<std::vector<std::string>()>(layout_names);
  function<Json(const Duty&)>(starting_case);
  members(&DesignRequest::duty, &DesignRequest::settings, &DesignRequest::output,
          &DesignRequest::sheet);
  function<Report(const DesignRequest&, const Context&)>(design_job);
  members(&PlotInput::path, &PlotInput::loaded);
  members(&AxisStyle::labels, &AxisStyle::limits);
  members(&FigureStyle::x, &FigureStyle::y, &FigureStyle::colour, &FigureStyle::levels,
          &FigureStyle::logarithmic, &FigureStyle::linear, &FigureStyle::hide,
          &FigureStyle::panels);
  members(&PlotRequest::kind, &PlotRequest::input, &PlotRequest::settings, &PlotRequest::loaded,
          &PlotRequest::space, &PlotRequest::points, &PlotRequest::quantity, &PlotRequest::models,
          &PlotRequest::band, &PlotRequest::title, &PlotRequest::others, &PlotRequest::vary,
          &PlotRequest::names, &PlotRequest::group, &PlotRequest::colour, &PlotRequest::points_name,
          &PlotRequest::gas_levels, &PlotRequest::flow_levels, &PlotRequest::axes, &PlotRequest::at,
          &PlotRequest::style);
  function<Figure(const PlotRequest&, const Context&, std::vector<std::string>&)>(figure_for);
  function<Canvas(const std::string&, double)>(canvas_of);
  function<Report(const PlotRequest&, const Canvas&, const std::string&, const std::string&,
                  const Context&)>(plot_job);
  members(&ValidateRequest::descriptions, &ValidateRequest::data, &ValidateRequest::outputs);
  function<Report(const ValidateRequest&, const Context&)>(validate_job);
  function<Report(const std::string&)>(models_job);
  function<Report(const std::string&, const std::vector<std::string>&)>(eval_job);
}

void use_output() {
  members(&DisplayUnit::symbol, &DisplayUnit::scale, &DisplayUnit::offset);
  members(&Display::chosen, &Display::shown);
  method<bool(Dimension) const>(&Display::has_shown);
  method<DisplayUnit(Dimension) const>(&Display::unit);
  method<Display(double) const>(&Display::for_flow);
  method<std::string(double, Dimension, int) const>(&Display::number);
  method<std::string(double, Dimension, int) const>(&Display::show);
  method<std::string(std::string_view, Dimension) const>(&Display::heading);
  function<std::string(double, int)>(percent);
  function<std::string(std::string_view)>(in_words);
  function<std::size_t(std::string_view)>(text_length);
  function<std::string(std::string_view)>(printable);
  members(&FigureAxis::name, &FigureAxis::dimension, &FigureAxis::logarithmic, &FigureAxis::range,
          &FigureAxis::clock, &FigureAxis::midnight, &FigureAxis::label, &FigureAxis::levels,
          &FigureAxis::categories);
  method<std::string() const>(&FigureAxis::unit_in_name);
  enumerators(Stroke::line, Stroke::dashed, Stroke::dotted, Stroke::bold, Stroke::points,
              Stroke::area, Stroke::thin, Stroke::outline);
  enumerators(Ink::blue, Ink::vermilion, Ink::green, Ink::purple, Ink::orange, Ink::sky, Ink::black,
              Ink::grey);
  function<Ink(std::size_t)>(nth_ink);
  enumerators(LabelSite::end, LabelSite::anywhere, LabelSite::above, LabelSite::below);
  members(&Series::legend, &Series::label, &Series::stroke, &Series::ink, &Series::x, &Series::y,
          &Series::layer, &Series::overlay, &Series::variant, &Series::x_error, &Series::y_error,
          &Series::values, &Series::site, &Series::is_italic, &Series::shift, &Series::stem,
          &Series::note);
  method<bool() const>(&Series::is_named_thing);
  method<void(double, double)>(&Series::add);
  members(&Shading::scale, &Shading::x, &Shading::y, &Shading::values);
  members(&Panel::x, &Panel::y, &Panel::series, &Panel::shading, &Panel::height, &Panel::name,
          &Panel::colour, &Panel::rules, &Panel::notes, &Panel::defers_labels);
  members(&Figure::title, &Figure::panels, &Figure::display, &Figure::aspect, &Figure::has_key,
          &Figure::has_labels, &Figure::warnings);
  function<Frame(const Figure&)>(figure_data);
  function<std::vector<double>(Interval, double)>(round_values);
  function<Interval(const std::vector<double>&)>(span_of);
  members(&Canvas::width, &Canvas::height, &Canvas::font_size);
  function<std::string(const Figure&, const Canvas&, std::string_view)>(draw);
  function<std::string(const std::string&)>(run_gnuplot);
  members(&layout::Point::x, &layout::Point::y);
  members(&layout::Box::x, &layout::Box::y);
  method<bool(const layout::Box&) const>(&layout::Box::overlaps);
  method<bool(layout::Point) const>(&layout::Box::contains);
  members(&layout::Scale::title, &layout::Scale::unit, &layout::Scale::logarithmic,
          &layout::Scale::range, &layout::Scale::ticks, &layout::Scale::clock,
          &layout::Scale::midnight, &layout::Scale::is_formula, &layout::Scale::minor_ticks,
          &layout::Scale::categories, &layout::Scale::given);
  constructor<layout::Scale, const FigureAxis&, const Display&, std::span<const double>, double,
              double>();
  method<double(double) const>(&layout::Scale::share);
  method<double(double) const>(&layout::Scale::si_at);
  function<std::string(double)>(layout::Scale::tick_text);
  method<std::string(double) const>(&layout::Scale::label_at);
  method<void(Interval)>(&layout::Scale::widen);
  method<void()>(&layout::Scale::thin_ticks);
  method<std::vector<double>() const>(&layout::Scale::band_edges);
  members(&layout::Text::text, &layout::Text::centre, &layout::Text::ink, &layout::Text::upright,
          &layout::Text::boxed, &layout::Text::size, &layout::Text::is_italic,
          &layout::Text::is_formula);
  members(&layout::LegendMark::centre, &layout::LegendMark::stroke, &layout::LegendMark::ink,
          &layout::LegendMark::variant);
  members(&layout::Label::panel, &layout::Label::series, &layout::Label::text,
          &layout::Label::anchor, &layout::Label::leader);
  members(&layout::Plot::panel, &layout::Plot::box, &layout::Plot::x, &layout::Plot::y,
          &layout::Plot::colour);
  method<layout::Point(double, double) const>(&layout::Plot::place);
  members(&layout::Sheet::size, &layout::Sheet::font, &layout::Sheet::plots, &layout::Sheet::texts,
          &layout::Sheet::marks, &layout::Sheet::labels);
  method<layout::Box(const layout::Text&) const>(&layout::Sheet::box_of);
  function<layout::Sheet(const Figure&, const Canvas&)>(layout::lay_out);
  function<void(const layout::Plot&, layout::Sheet&)>(layout::place_labels);
  function<double(std::string_view)>(layout::text_width);
  members(&SpaceOptions::sensors, &SpaceOptions::ratio, &SpaceOptions::normalised,
          &SpaceOptions::measured, &SpaceOptions::has_bars, &SpaceOptions::opened,
          &SpaceOptions::gas_levels, &SpaceOptions::flow_levels);
  members(&OverlaidCase::name, &OverlaidCase::value);
  function<Figure(const Case&, const SpaceOptions&, const Display&, Engine)>(space_figure);
  function<Figure(const std::vector<OverlaidCase>&, const SpaceOptions&, const Display&, Engine)>(
      overlaid_spaces);
  function<Figure(const Frame&, const Frame&, const Display&)>(profile_figure);
  members(&OverlaidProfile::name, &OverlaidProfile::profile, &OverlaidProfile::taps);
  function<Figure(std::vector<OverlaidProfile>, const Frame&, const Display&)>(overlaid_profiles);
  function<Figure(const GridSlice&, std::string_view, const Display&)>(map_figure);
  function<Figure(const Case&, const Display&, Engine)>(resolution_figure);
  function<Figure(const Case&, std::vector<std::string>, bool, const Display&)>(correlation_figure);
  members(&Comparison::name, &Comparison::measured, &Comparison::predicted);
  function<Figure(const std::vector<Comparison>&, const FigureAxis&, double, const Display&)>(
      parity_figure);
  function<void(Figure&, std::size_t, const std::vector<double>&, const std::vector<double>&)>(
      add_parity_bars);
  function<Figure(const Frame&, const Display&)>(trade_off_figure);
  function<std::string(const Frame&, const Display&)>(csv_header);
  function<std::string(const Frame&, const Display&)>(csv_rows);
  function<std::string(const Frame&, const Display&)>(csv_table);
  function<std::string_view()>(program_version);
  members(&GridAxis::axis, &GridAxis::dimension);
  constructor<GridWriter, const Destination&, std::string, const std::vector<GridAxis>&,
              const std::string&>();
  method<void(std::size_t, const Frame&)>(&GridWriter::write);
  method<void()>(&GridWriter::commit);
  members(&GridSlice::axes, &GridSlice::values);
  members(&ResultFile::type, &ResultFile::resolved_case, &ResultFile::slice,
          &ResultFile::held_axes);
  function<bool(const std::string&)>(is_hdf5);
  function<ResultFile(const std::string&, std::size_t)>(read_result);
  function<std::string(const Json&)>(json_text);
  function<Json(const Frame&)>(json_of);
  function<Json(const RunResult&)>(json_of);
  function<Json(const TypicalErrors&)>(json_of);
  function<Json(const Calibration&)>(json_of);
  function<Json(const Design&, const Assessment&)>(json_of);
  function<Json(const Model&)>(json_of);
  function<Json(const Evaluation&)>(json_of);
  function<Json(const EngineUse&)>(json_of);
  function<Json(std::span<const std::string_view>, std::span<const std::size_t>)>(json_counts);
  function<Frame(const std::vector<FlowState>&)>(frame_of);
  members(&Destination::path, &Destination::force, &Destination::inputs);
  method<std::string() const>(&Destination::extension);
  method<void() const>(&Destination::check);
  method<bool() const>(&Destination::is_standard_output);
  function<void(const std::vector<std::string>&)>(check_distinct);
  constructor<OutputFile, Destination>();
  method<const std::string&() const>(&OutputFile::partial_path);
  method<const std::string&() const>(&OutputFile::name);
  method<void(std::string_view)>(&OutputFile::write);
  method<void()>(&OutputFile::commit);
  function<void(const Destination&, std::string_view)>(write_file);
  members(&Title::text, &Title::level);
  enumerators(Tone::plain, Tone::good, Tone::bad);
  members(&Paragraph::text, &Paragraph::tone);
  members(&TextTable::rows);
  members(&Picture::svg, &Picture::caption, &Picture::is_inline, &Picture::is_wide);
  function<void(Page&, const Page&)>(append);
  function<TextTable(const Frame&, const Display&)>(table_of);
  function<std::string(std::string_view)>(escaped);
  function<std::string(const Page&, bool)>(to_terminal);
  function<std::string(const Page&)>(to_markdown);
  function<std::string(const Page&)>(to_html);
  function<Page(const Case&, const RunResult&, const Display&)>(page_of);
  function<std::string(const RunResult&, const Display&)>(refusal_of);
  function<Page(const Frame&, const Display&)>(page_of_estimate);
  function<Page(const TypicalErrors&, bool)>(page_of);
  function<Page(const Calibration&, const Display&)>(page_of);
  function<Page(const Evaluation&)>(page_of);
  function<std::string(std::span<const std::string_view>, std::span<const std::size_t>)>(
      count_list);
  function<Page(const Design&, const Assessment&, const Display&)>(page_of);
  function<std::string(const Design&, const Display&)>(refusal_of);
  function<Page(const Case&, const Display&)>(specification_of);
  function<Page(std::string_view)>(model_list);
  function<Page(const Model&)>(page_of);
  function<Page()>(model_reference);
  function<Page()>(key_reference);
}

void use_solver() {
  members(&CalibrateOptions::fit, &CalibrateOptions::method, &CalibrateOptions::folds,
          &CalibrateOptions::automatic);
  members(&FittedValue::name, &FittedValue::dimension, &FittedValue::initial, &FittedValue::value,
          &FittedValue::standard_error);
  members(&FitError::name, &FitError::dimension, &FitError::before, &FitError::fitted,
          &FitError::held_out);
  members(&ClosureScore::name, &ClosureScore::misfit, &ClosureScore::held_out,
          &ClosureScore::is_chosen, &ClosureScore::choked);
  members(&Calibration::fitted, &Calibration::changed, &Calibration::values, &Calibration::errors,
          &Calibration::inseparable, &Calibration::rows, &Calibration::reduced_chi_square,
          &Calibration::warnings, &Calibration::closures, &Calibration::absorbed,
          &Calibration::held);
  function<Calibration(const Case&, const Frame&, const CalibrateOptions&, const Execution&)>(
      calibrate);
  members(&Observation::readings, &Observation::settings, &Observation::fluctuation);
  function<Observation(const Observations&, std::size_t)>(observation);
  method<Estimate(const Observation&)>(&Regression::estimate);
  method<std::array<double, 3>(const Observation&)>(&Regression::errors);
  method<const std::vector<std::string>&() const>(&Regression::warnings);
  function<std::unique_ptr<Regression>(const Case&, Method, const std::vector<Parameter>&)>(
      make_regression);
  enumerators(Condition::pressure, Condition::temperature, Condition::mass_flow,
              Condition::gas_mass_flow, Condition::gas_standard_volume_flow,
              Condition::liquid_mass_flow, Condition::liquid_volume_flow, Condition::gas_fraction,
              Condition::void_fraction, Condition::quality, Condition::lockhart_martinelli,
              Condition::outlet_pressure);
  function<bool(Condition)>(is_rate);
  function<bool(Condition)>(is_composition);
  function<const Keys&()>(condition_keys);
  method<bool(Condition) const>(&Boundary::has);
  method<bool() const>(&Boundary::has_both_pressures);
  method<std::vector<Condition>() const>(&Boundary::flow_conditions);
  method<void(std::span<const Condition>)>(&Boundary::make_room_for);
  method<void() const>(&Boundary::check);
  function<Condition(const Boundary&)>(solved_flow);
  function<std::string(Condition)>(words_for);
  members(&Uncertainty::absolute, &Uncertainty::of_reading, &Uncertainty::of_range);
  method<bool() const>(&Uncertainty::stated);
  method<double(double, double) const>(&Uncertainty::at);
  members(&Sensor::name, &Sensor::from, &Sensor::to, &Sensor::uncertainty, &Sensor::values,
          &Sensor::noise);
  method<bool() const>(&Sensor::is_absolute);
  method<Dimension() const>(&Sensor::dimension);
  method<double() const>(&Sensor::range);
  method<bool() const>(&Sensor::states_error);
  method<double(double, double) const>(&Sensor::noise_at);
  method<double(double, double) const>(&Sensor::sd_at);
  function<const Keys&()>(sensor_keys);
  function<bool(const Sensor&, const Sensor&)>(has_same_taps);
  function<bool(const Sensor&, const std::vector<Sensor>&)>(is_low_range);
  function<std::size_t(const std::vector<Sensor>&)>(count_differentials);
  members(&FluidSpec::name, &FluidSpec::values, &FluidSpec::gas_table, &FluidSpec::liquid_table);
  method<bool() const>(&FluidSpec::is_absent);
  members(&NamedInterval::name, &NamedInterval::range);
  members(&ParameterUncertainty::name, &ParameterUncertainty::uncertainty);
  members(&Axis::name, &Axis::range, &Axis::points, &Axis::logarithmic, &Axis::listed);
  method<double(std::size_t) const>(&Axis::at);
  enumerators(Stage::as_built, Stage::liquid, Stage::two_phase);
  members(&Sizing::vary, &Sizing::limits, &Sizing::no_fold, &Sizing::within_sensor_range,
          &Sizing::minimize, &Sizing::target, &Sizing::calibration, &Sizing::reference);
  function<const Keys&()>(limit_keys);
  function<const Keys&()>(target_keys);
  function<const Keys&()>(reference_keys);
  members(&ModelError::slip, &ModelError::friction, &ModelError::published, &ModelError::mass_flow,
          &ModelError::gas_fraction, &ModelError::phase_change);
  function<ModelError()>(ModelError::none);
  members(&Scatter::name, &Scatter::share);
  members(&CalibrationRecord::fingerprint, &CalibrationRecord::two_phase, &CalibrationRecord::range,
          &CalibrationRecord::scatter, &CalibrationRecord::parameters,
          &CalibrationRecord::covariance);
  members(&Case::name, &Case::gas, &Case::liquid, &Case::model, &Case::boundary, &Case::train,
          &Case::sensors, &Case::envelope, &Case::map, &Case::uncertainties, &Case::unknowns,
          &Case::methods, &Case::sizing, &Case::names_model, &Case::model_error,
          &Case::calibration);
  method<bool() const>(&Case::changes_phase);
  function<Choices()>(Case::default_model);
  function<Choices()>(Case::recommended_model);
  function<std::vector<Choice>()>(Case::default_methods);
  constructor<Parameter, const Case&, std::string_view>();
  function<std::optional<Parameter>(const Case&, std::string_view)>(Parameter::find);
  method<const std::string&() const>(&Parameter::name);
  method<const Key&() const>(&Parameter::key);
  method<std::optional<Condition>() const>(&Parameter::condition);
  method<bool() const>(&Parameter::is_composition);
  method<bool() const>(&Parameter::is_flow);
  method<const std::vector<std::string>&() const>(&Parameter::targets);
  method<bool(const Parameter&) const>(&Parameter::overlaps);
  method<bool(const std::vector<Parameter>&) const>(&Parameter::overlaps_any);
  method<std::span<const std::size_t>() const>(&Parameter::elements);
  method<double(const Case&) const>(&Parameter::get);
  method<void(Case&, double) const>(&Parameter::set);
  function<const Parameter*(const std::vector<Parameter>&, std::string_view)>(find_parameter);
  function<std::vector<Condition>(const std::vector<Parameter>&)>(conditions_among);
  members(&Tap::name, &Tap::element, &Tap::position);
  members(&Probe::from, &Probe::to, &Probe::offset);
  method<double(double, std::span<const double>) const>(&Probe::reading);
  members(&Rig::gas, &Rig::liquid, &Rig::elements, &Rig::taps, &Rig::probes, &Rig::qualities,
          &Rig::lets_mist_flash, &Rig::needs_heat_capacity, &Rig::needs_surface_tension,
          &Rig::phase_change);
  constructor<Rig, const Case&>();
  method<void(const Case&, std::span<const std::size_t>)>(&Rig::resize);
  method<double(const Probe&) const>(&Rig::rise);
  function<bool(const Rig&)>(is_vectorised);
  members(&Survey::axes, &Survey::points, &Survey::shares, &Survey::folds, &Survey::length,
          &Survey::errors);
  method<double(std::string_view) const>(&Survey::worst);
  method<double(const Case&) const>(&Survey::range_used);
  function<Survey(const Case&, std::size_t, Engine)>(survey);
  members(&Statistic::name, &Statistic::dimension, &Statistic::worst, &Statistic::typical,
          &Statistic::mass_flow, &Statistic::gas_fraction);
  members(&SensorNeed::name, &SensorNeed::readings, &SensorNeed::shares);
  members(&ClosureError::slip, &ClosureError::mass_flow, &ClosureError::gas_fraction,
          &ClosureError::unsolved_share);
  members(&Assessment::grid, &Assessment::statistics, &Assessment::sensors, &Assessment::closures,
          &Assessment::shares, &Assessment::warnings, &Assessment::uses_slip);
  function<Assessment(const Case&, Survey, const Execution&)>(assess);
  members(&LimitCheck::name, &LimitCheck::dimension, &LimitCheck::limit, &LimitCheck::value);
  method<bool() const>(&LimitCheck::is_met);
  members(&Design::sized, &Design::parameters, &Design::limits, &Design::grid,
          &Design::designs_tried);
  method<bool() const>(&Design::is_feasible);
  function<std::vector<LimitCheck>(const Case&, const Survey&)>(check_limits);
  function<std::vector<LimitCheck>(const Case&, std::size_t, Engine)>(check_limits);
  function<double(const Sizing&, std::string_view)>(limit_on);
  function<std::string(const Case&)>(default_goal);
  function<Design(const Case&, std::uint64_t, const Execution&)>(size);
  function<Frame(const Case&, std::size_t, std::uint64_t, const Execution&)>(trade_off);
  members(&DuctPoint::position, &DuctPoint::station);
  members(&DuctResult::status, &DuctResult::end, &DuctResult::growth);
  method<DuctResult(const Passage<double>&, const Shape<double>&, const DuctPoint&, double, bool,
                    std::vector<DuctPoint>*)>(&Integrator::march);
  function<double(const Passage<double>&, const Station<double>&)>(total_enthalpy);
  function<void(const Passage<double>&, double, Station<double>&)>(settle);
  function<Slopes<double>(const Passage<double>&, const Shape<double>&, double,
                          const Station<double>&)>(thermal_slopes);
  function<double(const Passage<double>&, const Station<double>&)>(subsonic_margin);
  function<Station<double>(const Passage<double>&, const Station<double>&, double)>(enlarged);
  function<void(const Passage<double>&, double, Station<double>&)>(move_to_margin);
  members(&Sample::station, &Sample::element, &Sample::position, &Sample::flow_scale,
          &Sample::slip_share);
  function<Passage<double>(const Rig&, const Stream<double>&, const Sample&)>(passage_at);
  members(&March::status, &March::stream, &March::taps, &March::profile, &March::stop,
          &March::next_segment, &March::highest_mach, &March::shock, &March::meters,
          &March::choke_losses, &March::sonic_plates, &March::headroom, &March::inner_headroom,
          &March::miss, &March::growth, &March::recovery_losses);
  method<bool() const>(&March::passed);
  method<double() const>(&March::outlet_pressure);
  method<std::vector<double>() const>(&March::drops);
  members(&Waypoint::action, &Waypoint::segment, &Waypoint::position, &Waypoint::onward,
          &Waypoint::station);
  enumerators(Waypoint::Action::resume, Waypoint::Action::shock, Waypoint::Action::halt);
  members(&Relief::first, &Relief::diffuser, &Relief::diffuser_end, &Relief::end, &Relief::amount,
          &Relief::last_shock, &Relief::waypoint);
  method<bool() const>(&Relief::has_diffuser);
  constructor<Marcher, const Rig&>();
  method<March(const Stream<double>&, std::span<const Relief>, bool)>(&Marcher::march);
  method<Relief(const March&, std::span<const Relief>) const>(&Marcher::relief_behind);
  method<Relief(Relief, double) const>(&Marcher::with_shock_held);
  method<std::size_t() const>(&Marcher::segment_count);
  members(&Terms::core, &Terms::taper, &Terms::length, &Terms::friction, &Terms::friction_closure);
  members(&Limit::reason, &Limit::mass_flow, &Limit::element, &Limit::position);
  members(&Solution::status, &Solution::march, &Solution::reliefs, &Solution::limit,
          &Solution::other_mass_flows, &Solution::only_gains);
  constructor<Solver, const Rig&>();
  method<Solution(const Boundary&)>(&Solver::solve);
  method<std::optional<Limit>(const Stream<double>&)>(&Solver::limit);
  method<Marcher&()>(&Solver::marcher);
  enumerators(Status::ok, Status::choked, Status::cavitation, Status::outside_correlation,
              Status::reverse_flow, Status::invalid, Status::failed);
  function<std::string_view(Status)>(name_of);
  constructor<Inlet, const Rig&>();
  method<Stream<double>(const Boundary&)>(&Inlet::stream);
  method<const Stream<double>&(double, double)>(&Inlet::fluids);
  function<Boundary(const Rig&, const Stream<double>&)>(conditions_of);
  members(&TankYield::oil_volume, &TankYield::gas);
  function<TankYield(const Rig&, const Stream<double>&)>(tank_yield);
  function<double(const Stream<double>&)>(standard_density);
  members(&InvertOptions::method, &InvertOptions::monte_carlo, &InvertOptions::seed,
          &InvertOptions::closures, &InvertOptions::budget, &InvertOptions::has_cut_off);
  members(&InvertSummary::counts, &InvertSummary::saturated, &InvertSummary::use,
          &InvertSummary::warnings, &InvertSummary::errors, &InvertSummary::outside_calibration,
          &InvertSummary::no_flow, &InvertSummary::past_low_range);
  function<std::string_view(std::string_view)>(without_true);
  constructor<Binding, const Case&, const std::vector<std::string>&, bool>();
  method<const Case&() const>(&Binding::source);
  method<const std::vector<Parameter>&() const>(&Binding::settings);
  method<const std::vector<std::string>&() const>(&Binding::notes);
  method<Observations(const Frame&) const>(&Binding::observe);
  method<std::vector<std::string>(const Frame&, std::size_t) const>(&Binding::faults);
  function<Case(Case, const Choice&)>(with_closure);
  function<Case(Case)>(with_recommended);
  function<double(std::mt19937_64&)>(normal_draw);
  members(&InvertBlock::rows, &InvertBlock::sink, &InvertBlock::observer);
  function<InvertSummary(const Case&, const std::vector<std::string>&, const InvertOptions&,
                         const Execution&, const std::function<std::optional<InvertBlock>()>&)>(
      invert_blocks);
  members(&Inversion::results, &Inversion::summary);
  function<Inversion(const Case&, const Frame&, const InvertOptions&, const Execution&)>(invert);
  function<Method(std::string_view)>(method_named);
  function<bool(Method)>(is_correlation);
  function<bool(Method)>(needs_fluctuation);
  function<Case(Case, Method)>(with_method_correlation);
  function<std::unique_ptr<Estimator>(const Case&, Method, const std::vector<Parameter>&, Engine)>(
      make_method);
  function<std::vector<std::string>(const Case&, Method)>(method_warnings);
  function<Frame(const Case&, Method, const Observations&)>(method_errors);
  enumerators(Verdict::ok, Verdict::ambiguous, Verdict::unobservable, Verdict::no_solution,
              Verdict::bad_row);
  constructor<Outputs, const Rig&, const Stream<double>&>();
  enumerators(Cause::noise, Cause::bias, Cause::hardware, Cause::model);
  function<std::string_view(Cause)>(name_of);
  function<ErrorBudget()>(ErrorBudget::zero);
  method<double(std::size_t) const>(&ErrorBudget::total_variance);
  method<double(std::size_t) const>(&ErrorBudget::total_sd);
  members(&Estimate::verdict, &Estimate::value, &Estimate::sd, &Estimate::other,
          &Estimate::chi_square, &Estimate::suspect, &Estimate::flags, &Estimate::budget,
          &Estimate::is_no_flow, &Estimate::beyond_bound, &Estimate::sensors_gas_fraction_sd,
          &Estimate::miss);
  method<bool() const>(&Estimate::answered);
  method<bool() const>(&Estimate::is_near_miss);
  method<const Outputs&(const Outputs&) const>(&Estimate::nearest_to);
  method<void(std::string_view)>(&Estimate::flag);
  members(&Observations::readings, &Observations::settings, &Observations::fluctuation,
          &Observations::samples, &Observations::no_flow);
  method<double(std::size_t) const>(&Observations::samples_in);
  method<Observations(const std::vector<std::size_t>&) const>(&Observations::select);
  method<std::vector<Estimate>(const Observations&)>(&Estimator::estimate);
  method<EngineUse() const>(&Estimator::use);
  constructor<SettingErrors, const Case&, const std::vector<Parameter>&>();
  method<double(std::size_t, double) const>(&SettingErrors::sd);
  method<Cause(std::size_t) const>(&SettingErrors::cause);
  function<Cause(const Case&, const Parameter&)>(cause_of);
  function<bool(const Case&)>(has_uncertainty);
  function<std::vector<double>(const Frame&, const std::string&)>(stated_deviations);
  members(&TypicalError::total_sd, &TypicalError::shares);
  method<double(Cause) const>(&TypicalError::share);
  method<void(const Outputs&, const ErrorBudget&)>(&TypicalErrors::add);
  method<TypicalError(std::size_t) const>(&TypicalErrors::of);
  constructor<Windows, double, bool, std::string, bool>();
  method<Frame(const Frame&, bool)>(&Windows::cut);
  method<std::size_t() const>(&Windows::rows_dropped);
  method<std::size_t() const>(&Windows::unsteady);
  function<std::size_t(const std::vector<Axis>&)>(point_count);
  function<std::vector<Axis>(const Case&, std::size_t)>(envelope_axes);
  function<std::array<Interval, 2>(const Case&)>(envelope_extremes);
  function<std::vector<Axis>(const Case&)>(map_axes);
  function<std::vector<double>(const std::vector<Axis>&, std::size_t, std::size_t)>(grid_points);
  function<Frame(const Case&, const std::vector<Axis>&)>(axis_columns);
  function<Frame(const Case&, const std::vector<Axis>&, std::size_t, std::size_t)>(grid_columns);
  function<Frame(const Case&, const Sweep&, const SweepResults&)>(result_columns);
  function<Column(const Column&)>(status_texts);
  members(&MapSummary::counts, &MapSummary::use, &MapSummary::warnings);
  function<MapSummary(const Case&, const std::vector<Axis>&, const Execution&, const MapSink&)>(
      compute_map);
  function<MapSummary(const Case&, const Frame&, const Execution&, const MapSink&)>(compute_points);
  function<MapSink(Frame&, std::size_t)>(gather_into);
  function<void(const Case&, WarningList&)>(add_warnings);
  function<std::vector<double>(Sweep&, std::vector<double>, std::size_t, std::size_t, double,
                               double)>(critical_flows);
  members(&EngineUse::batch, &EngineUse::cvode);
  members(&PointResult::status, &PointResult::pressure_loss, &PointResult::highest_mach,
          &PointResult::mass_flow, &PointResult::inlet_pressure);
  members(&SweepResults::sensor_count, &SweepResults::points, &SweepResults::readings);
  method<bool(std::size_t) const>(&SweepResults::ok);
  method<std::span<const double>(std::size_t) const>(&SweepResults::readings_at);
  constructor<Sweep, Case, std::vector<Parameter>, Engine>();
  method<const SweepResults&(std::span<const double>)>(&Sweep::evaluate);
  method<void()>(&Sweep::skip_choked);
  method<Case(std::span<const double>) const>(&Sweep::case_at);
  method<Stream<double>(std::span<const double>, double)>(&Sweep::stream_at);
  method<const Rig&() const>(&Sweep::rig);
  method<const Boundary&() const>(&Sweep::boundary);
  method<const EngineUse&() const>(&Sweep::use);
  method<bool() const>(&Sweep::is_batched);
  function<Frame(const Case&, std::size_t, std::mt19937_64&)>(random_states);
  function<Frame(const Case&, const Frame&, std::mt19937_64*, const Execution&)>(
      synthetic_readings);
  members(&FlowState::name, &FlowState::position, &FlowState::diameter, &FlowState::pressure,
          &FlowState::temperature, &FlowState::gas_fraction, &FlowState::void_fraction,
          &FlowState::slip_ratio, &FlowState::density, &FlowState::velocity, &FlowState::mach,
          &FlowState::pattern, &FlowState::gas_velocity, &FlowState::liquid_velocity,
          &FlowState::quality);
  members(&NamedValue::name, &NamedValue::value);
  members(&RunResult::status, &RunResult::answered, &RunResult::inlet, &RunResult::taps,
          &RunResult::profile, &RunResult::sensors, &RunResult::pressure_loss, &RunResult::limit,
          &RunResult::limit_element, &RunResult::stop_element, &RunResult::shock,
          &RunResult::other_mass_flows, &RunResult::warnings, &RunResult::choke_losses,
          &RunResult::only_gains, &RunResult::stock_tank_oil_flow,
          &RunResult::total_gas_standard_volume_flow, &RunResult::is_superheated);
  members(&RunOptions::profile, &RunOptions::limit, &RunOptions::second_opinion);
  function<RunResult(const Case&, const RunOptions&)>(run);
  function<FlowState(const Rig&, const Stream<double>&, const Sample&)>(state_at);
  method<void(const Excursion&)>(&WarningList::add);
  method<void(const std::vector<Excursion>&, const std::string&)>(&WarningList::add);
  method<void(const Excursion&, double)>(&WarningList::add_weighted);
  method<void(const WarningList&)>(&WarningList::merge);
  method<const std::vector<Excursion>&() const>(&WarningList::items);
  method<std::vector<std::string>() const>(&WarningList::messages);
  function<std::vector<Excursion>(const Case&, const Rig&, const March&)>(warnings_of);
}

void use_validation() {
  members(&DatasetCheck::name, &DatasetCheck::quantity, &DatasetCheck::label,
          &DatasetCheck::measured, &DatasetCheck::rows, &DatasetCheck::classes,
          &DatasetCheck::settings, &DatasetCheck::columns, &DatasetCheck::compare,
          &DatasetCheck::except, &DatasetCheck::relative, &DatasetCheck::bound,
          &DatasetCheck::recommended_bound, &DatasetCheck::plain_check, &DatasetCheck::notes,
          &DatasetCheck::automatic);
  members(&Dataset::name, &Dataset::source, &Dataset::available_from, &Dataset::file, &Dataset::rig,
          &Dataset::table, &Dataset::profiles, &Dataset::fit, &Dataset::fit_rows, &Dataset::checks);
  function<Dataset(Document)>(read_dataset);
  function<const std::vector<EmbeddedFile>&()>(dataset_descriptions);
  function<Scoreboard(const Dataset&, const std::string&, const Execution&)>(measured_scores);
  function<Json(const Scoreboard&)>(json_of);
  function<Page(const Scoreboard&)>(scoreboard_page);
  function<Page(const Scoreboard&, const std::vector<Dataset>&, bool)>(validation_report);
  members(&ReportParts::figures, &ReportParts::rankings);
  function<Page(const Scoreboard&, const std::vector<Dataset>&, ReportParts)>(validation_report);
  enumerators(Evidence::exact, Evidence::standard, Evidence::published_fit, Evidence::measured);
  members(&Errors::points, &Errors::unsolved, &Errors::bias, &Errors::mean_absolute, &Errors::rms);
  constructor<Errors, const Comparison&, bool>();
  members(&Ranked::model, &Ranked::errors);
  members(&Score::evidence, &Score::name, &Score::source, &Score::model, &Score::bound,
          &Score::relative, &Score::was_run, &Score::comparison, &Score::errors,
          &Score::plain_check, &Score::ranking, &Score::quantity, &Score::notes, &Score::warnings,
          &Score::left_out, &Score::rival);
  method<std::string_view() const>(&Score::result);
  method<void(double, double)>(&Score::add);
  method<void()>(&Score::rank);
  function<Scoreboard(Engine)>(exact_scores);
  function<Scoreboard()>(standard_scores);
  function<Scoreboard(const Execution&)>(published_fit_scores);
}

}  // namespace
}  // namespace dptrain

// NOLINTBEGIN(misc-unused-using-decls)
namespace names {
using dptrain::names_of, dptrain::find_named, dptrain::require_named, dptrain::Frame,
    dptrain::Sloped, dptrain::unbounded, dptrain::positive, dptrain::non_negative,
    dptrain::fraction, dptrain::required, dptrain::optional, dptrain::Keys, dptrain::Values,
    dptrain::ResidualFunction, dptrain::pi, dptrain::gravity, dptrain::molar_gas_constant,
    dptrain::atmosphere, dptrain::zero_celsius, dptrain::degree, dptrain::infinity,
    dptrain::not_a_number, dptrain::tiny, dptrain::Dual, dptrain::WithoutSlope, dptrain::Plain,
    dptrain::MaskOf, dptrain::Scalar, dptrain::value_of, dptrain::variable, dptrain::every,
    dptrain::is_finite, dptrain::square, dptrain::at_least, dptrain::at_most, dptrain::between,
    dptrain::smooth_step, dptrain::blend, dptrain::circle_area, dptrain::circle_diameter,
    dptrain::RootSearch, dptrain::rising_root, dptrain::seconds_in_day, dptrain::case_format,
    dptrain::most_elements, dptrain::Json, dptrain::time_formats, dptrain::leading,
    dptrain::Isotherm, dptrain::correlation_exponent, dptrain::water_critical_pressure,
    dptrain::assumed_heat_capacity, dptrain::most_inlet_superheat, dptrain::GasSource,
    dptrain::VapourVolume, dptrain::Composition, dptrain::SmoothRange, dptrain::Release,
    dptrain::deaerating_temperatures, dptrain::FrictionModels, dptrain::friction_gradient,
    dptrain::homogeneous_resistance, dptrain::friction::homogeneous_gradient,
    dptrain::laminar_reynolds, dptrain::turbulent_reynolds, dptrain::turbulence,
    dptrain::joined_to_laminar, dptrain::wall::joined, dptrain::WallModels, dptrain::darcy_friction,
    dptrain::darcy_times_flux, dptrain::wall_resistance, dptrain::gas_gradient,
    dptrain::liquid_gradient, dptrain::CorrelationModels, dptrain::MeterResponse,
    dptrain::meter_response, dptrain::lowest_orifice_reynolds, dptrain::orifice_discharge,
    dptrain::orifice_contraction, dptrain::restriction_loss_ratio, dptrain::expansibility,
    dptrain::MeterFlow, dptrain::correlation::seconds_per_hour, dptrain::correlation::orifice_slip,
    dptrain::area_ratio_for_loss, dptrain::kv_per_cv, dptrain::Throat, dptrain::throat_area,
    dptrain::characteristic::inherent, dptrain::CharacteristicModels, dptrain::capacity_share,
    dptrain::correlation::wet_gas_only, dptrain::correlation::chisholm_form, dptrain::Mixture,
    dptrain::without_slopes, dptrain::closure_kinds, dptrain::Constants, dptrain::ScalarOnly,
    dptrain::ModelList, dptrain::liquid_fraction, dptrain::beggs_brill_holdup, dptrain::Layers,
    dptrain::thinnest_layer, dptrain::thinnest_balance, dptrain::balanced_layers,
    dptrain::wave_growth, dptrain::waves_surely_grow, dptrain::blend_width, dptrain::beyond,
    dptrain::stratified_share, dptrain::may_be_stratified, dptrain::slip::Phases,
    dptrain::slip::frozen_slip, dptrain::slip::drift_slip, dptrain::slip::bubble_velocity,
    dptrain::SlipModels, dptrain::any_slip_ratio, dptrain::slip_ratio, dptrain::Choices,
    dptrain::Segment, dptrain::bores, dptrain::lengths, dptrain::bore_key, dptrain::roughness_key,
    dptrain::inclination_key, dptrain::friction_key, dptrain::exit_failure, dptrain::exit_bad_input,
    dptrain::exit_no_answer, dptrain::result_format, dptrain::Page, dptrain::standard_temperature,
    dptrain::table_name, dptrain::stages, dptrain::stage_names, dptrain::parameters_of,
    dptrain::assessment_points, dptrain::search_points, dptrain::check_points, dptrain::MeterDrops,
    dptrain::first_root, dptrain::mixer_drops, dptrain::correlated_drops, dptrain::with_release,
    dptrain::by_release, dptrain::FlashingMotion, dptrain::slip_slope_by_release,
    dptrain::integrate_between_kinks, dptrain::slip_after_release, dptrain::Station,
    dptrain::Slopes, dptrain::Ducts, dptrain::DuctOf, dptrain::Shape, dptrain::WallHold,
    dptrain::Passage, dptrain::enlargement_rise, dptrain::status_names, dptrain::vacuum,
    dptrain::Stream, dptrain::rows_in_block, dptrain::verdict_names, dptrain::no_flow_name,
    dptrain::output::mass_flow, dptrain::output::gas_fraction, dptrain::output::void_fraction,
    dptrain::output::quality, dptrain::output::gas_mass_flow, dptrain::output::liquid_mass_flow,
    dptrain::output::density, dptrain::output::inlet_pressure, dptrain::output::first_unknown,
    dptrain::most_named_unknowns, dptrain::causes, dptrain::main_outputs,
    dptrain::main_output_names, dptrain::interval_reach, dptrain::deviation_suffixes,
    dptrain::duration_column, dptrain::most_map_points, dptrain::default_axis_points,
    dptrain::MapSink, dptrain::evidence_names, dptrain::Scoreboard;
}  // namespace names
// NOLINTEND(misc-unused-using-decls)

int main() try {
  dptrain::use_base();
  dptrain::use_cases();
  dptrain::use_closure();
  dptrain::use_elements();
  dptrain::use_jobs();
  dptrain::use_output();
  dptrain::use_solver();
  dptrain::use_validation();
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
