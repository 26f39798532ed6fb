#pragma once

// The basis of a design: its duty as the sections of a case, which every layout shares.

#include "cases/line_size.hpp"
#include "jobs/jobs.hpp"

namespace dptrain {

struct DesignBasis {
  Json base;         ///< A case without its train and its sensors.
  Json transmitter;  ///< The errors of each sensor, under its keys.
  std::optional<LineSize> line = {};
  std::vector<std::string> notes = {};  ///< On how the terms were read.

  /// Whether the ratio of the phases is known by other means.
  [[nodiscard]] bool knows_ratio() const;
};

DesignBasis basis_of(const Duty& duty);
/// The duty that a case was made for, in the line of its inlet and with its first transmitter.
DesignBasis basis_of(const CaseFile& file);

/// For a duty whose gas fraction is stated: an `InputError` if both phases' flows are too.
void refuse_gas_fraction(const Duty& duty);

/// An error as a case states it. One that cannot be read is an `InputError` at `place`.
Uncertainty uncertainty_of(Json error, Dimension dimension, const std::string& place = {});

/// The ratio of liquid to gas is known to this standard deviation.
DesignBasis with_known_ratio(DesignBasis basis, const Json& uncertainty);

/// The duty through a bare pipe.
CaseFile plain_case(const DesignBasis& basis);

/// To three figures, or to as many as are asked for.
double rounded(double value, int figures = 3);

/// Adds the units in which the case states its duty, where `display` has none.
Display display_for(const CaseFile& file, Display display);

}  // namespace dptrain
