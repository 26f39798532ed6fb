#include "solver/map/synthetic_readings.hpp"

#include <boost/random/normal_distribution.hpp>

namespace dptrain {

double normal_draw(std::mt19937_64& generator) {
  return boost::random::normal_distribution<double>()(generator);
}

Frame random_states(const Case& c, std::size_t count, std::mt19937_64& generator) {
  Frame states;
  for (const Axis& axis : envelope_axes(c, 2)) {
    Column& column =
        states.emplace_back(Column{axis.name, Parameter(c, axis.name).key().dimension});
    for (std::size_t i = 0; i < count; ++i)
      column.numbers.push_back(
          axis.range.low + axis.range.width() * static_cast<double>(generator() >> 11) * 0x1p-53);
  }
  return states;
}

Frame synthetic_readings(const Case& c, const Frame& states, std::mt19937_64* generator,
                         const Execution& execution) {
  Frame results;
  compute_points(c, states, execution, gather_into(results));
  Frame table = states;
  for (Column& column : table) {
    if (const Parameter parameter(c, column.name); parameter.is_flow())
      column.name = "true_" + parameter.name();
  }
  table.push_back(status_texts(results.back()));
  table.back().name = "true_status";
  for (std::size_t k = 0; k < c.sensors.size(); ++k) {
    const Sensor& sensor = c.sensors[k];
    std::vector<double>& readings = table.emplace_back(std::move(results[k])).numbers;
    if (generator == nullptr) continue;
    for (double& x : readings)
      x = between(x + normal_draw(*generator) * sensor.sd_at(x), -sensor.range(), sensor.range());
  }
  return table;
}

}  // namespace dptrain
