#include "solver/flow/energy.hpp"

#include "solver/flow/two_fluid.hpp"

namespace dptrain {

double total_enthalpy(const Passage<double>& passage, const Station<double>& at) {
  return total_enthalpy<double>(passage, at);
}

void settle(const Passage<double>& passage, double enthalpy, Station<double>& at) {
  settle<double>(passage, enthalpy, at);
}

Slopes<double> thermal_slopes(const Passage<double>& passage, const Shape<double>& shape,
                              double position, const Station<double>& at) {
  if (passage.carries_slip()) {
    return developing_slopes(passage, shape, Terms(shape.duct), position, passage.pressure(at),
                             at.temperature, 1 / at.slip);
  }
  return thermal_slopes(passage, shape, Terms(shape.duct), position, at);
}

double subsonic_margin(const Passage<double>& passage, const Station<double>& at) {
  return subsonic_margin<double>(passage, at);
}

Station<double> enlarged(const Passage<double>& passage, const Station<double>& from,
                         double diameter) {
  return enlarged(passage, passage, from, diameter, 0.0);
}

void move_to_margin(const Passage<double>& passage, double margin, Station<double>& at) {
  move_to_margin(passage, margin, at, true);
}

}  // namespace dptrain
