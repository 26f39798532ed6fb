#include "solver/design/prober.hpp"

#include <numeric>

#include "solver/uncertainty/model_error.hpp"

namespace dptrain {

Prober::Prober(const Case& c) {
  for (const char* name : {"liquid_mass_flow", "gas_mass_flow"}) add({c, name}, 0, 0);
}

void Prober::add(const Parameter& input, double value, double size, double share) {
  inputs_.push_back(input);
  steps_.push_back(
      {value, size, input.key().allowed.contains(value + share * size) ? share : -share});
}

Probed Prober::march(const Case& c, const std::vector<Boundary>& flows, Engine engine) const {
  std::vector<std::size_t> all(inputs_.size());
  std::iota(all.begin(), all.end(), 0);
  return march(c, flows, all, all.size(), engine);
}

Probed Prober::march_rival(const Case& rival, const std::vector<Boundary>& flows, std::size_t count,
                           Engine engine) const {
  std::vector<std::size_t> moved;
  for (std::size_t k = 0; k < count; ++k) {
    if (!is_closure_constant(inputs_[k])) moved.push_back(k);
  }
  return march(rival, flows, moved, count, engine);
}

Probed Prober::march(const Case& c, const std::vector<Boundary>& flows,
                     const std::vector<std::size_t>& moved, std::size_t count,
                     Engine engine) const {
  std::vector<Parameter> inputs;
  std::vector<double> centre;
  for (const std::size_t k : moved) {
    inputs.push_back(inputs_[k]);
    centre.push_back(steps_[k].value);
  }
  std::vector<double> points;
  for (const Boundary& flow : flows) {
    centre[0] = flow[Condition::liquid_mass_flow];
    centre[1] = flow[Condition::gas_mass_flow];
    points.insert(points.end(), centre.begin(), centre.end());
    for (std::size_t k = 0; k < moved.size(); ++k) {
      points.insert(points.end(), centre.begin(), centre.end());
      const Step& step = steps_[moved[k]];
      points[points.size() - centre.size() + k] += step.share * (k < 2 ? centre[k] : step.size);
    }
  }
  Sweep sweep(c, inputs, engine);
  sweep.skip_choked();
  const SweepResults& results = sweep.evaluate(points);
  const Eigen::Index sensors = std::ssize(c.sensors);
  const auto readings = [&](std::size_t point) {
    return Eigen::Map<const Eigen::VectorXd>(results.readings_at(point).data(), sensors);
  };
  Probed found;
  for (std::size_t first = 0; first < results.points.size(); first += moved.size() + 1) {
    Eigen::MatrixXd& at = found.columns.emplace_back(
        Eigen::MatrixXd::Zero(sensors, static_cast<Eigen::Index>(count + 1)));
    at.col(0) = readings(first);
    for (std::size_t k = 0; k < moved.size(); ++k)
      at.col(static_cast<Eigen::Index>(moved[k] + 1)) =
          (readings(first + 1 + k) - at.col(0)) / steps_[moved[k]].share;
    found.pressure_losses.push_back(results.points[first].pressure_loss);
  }
  return found;
}

}  // namespace dptrain
