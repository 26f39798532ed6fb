#pragma once

// The standard arrangements of a meter, each as a case for a duty.

#include "jobs/design_basis.hpp"

namespace dptrain {

struct Hardware;
struct Site;

struct Layout {
  std::string_view name;
  std::string_view title;
  Hardware (*make)(const Site&);
  bool needs_known_ratio = false;  ///< It has one differential.
};

/// The DPDE comes first, and the lone Venturi last.
const std::vector<Layout>& layouts();

/// Whether the whole envelope is within ISO/TR 11583's wetness.
bool is_wet_gas(const DesignBasis& basis);

enum class Parts : std::uint8_t {
  any,       ///< `sizing.vary` holds ranges.
  standard,  ///< It holds lists of sizes that can be ordered.
};

/// A transmitter whose error is a share of its range has one that no reading reaches.
Json layout_case(const Layout& layout, const DesignBasis& basis, double bore, Parts parts);

/// Gives the case the transmitters of `fitted`, with their ranges.
void write_transmitters(const Case& fitted, Json& json);

}  // namespace dptrain
