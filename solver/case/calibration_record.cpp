#include "solver/case/calibration_record.hpp"

#include <fmt/format.h>

#include <boost/crc.hpp>

namespace dptrain {
namespace {

/// Nine digits outlast a change of units. A constant at its default is left out, so that a model
/// may gain constants.
std::string text_of(const Choice& choice) {
  std::string text(choice.model->name);
  for (std::size_t i = 0; i < choice.model->constants.size(); ++i) {
    const Key& key = choice.model->constants[i];
    if (choice.constants[i] != key.fallback)
      text += fmt::format(" {}={:.9g}", key.name, choice.constants[i]);
  }
  return text + ";";
}

}  // namespace

std::string fingerprint_of(const Case& c) {
  std::string text = fmt::format("{};{};", c.gas.name, c.liquid.name);
  for (const ElementSpec& element : c.train) {
    text += fmt::format("{} {} {};", element.type->name, element.name,
                        static_cast<int>(element.tapping));
    for (const auto& [name, value] : element.values) {
      if (name != "opening") text += fmt::format("{}={:.9g};", name, value);
    }
    for (const auto& [position, diameter] : element.profile)
      text += fmt::format("{:.9g} {:.9g};", position, diameter);
    for (const Kind kind : {Kind::slip, Kind::friction, Kind::wall, Kind::thermal, Kind::jet,
                            Kind::correlation, Kind::characteristic}) {
      const Choices& choices = element.choices.contains(kind) ? element.choices : c.model;
      if (choices.contains(kind)) text += text_of(choices.at(kind));
    }
  }
  if (c.changes_phase()) text += text_of(c.model.at(Kind::phase_change));
  boost::crc_32_type digest;
  digest.process_bytes(text.data(), text.size());
  return fmt::format("{:08x}", digest.checksum());
}

}  // namespace dptrain
