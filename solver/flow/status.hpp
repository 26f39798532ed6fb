#pragma once  // Released: add to it, but remove and reshape nothing.

#include <array>
#include <cstdint>
#include <string_view>

namespace dptrain {

/// How an operating point came out. The numbers are stored in map files.
enum class Status : std::uint8_t {
  ok,
  choked,
  cavitation,           ///< The pressure would fall to the liquid's vapour pressure, or to zero.
  outside_correlation,  ///< No differential satisfies a meter's correlation.
  reverse_flow,         ///< No forward flow gives so high an outlet pressure.
  invalid,              ///< The parameters of this point describe no train or no flow.
  failed,               ///< The integrator gave up.
};

inline constexpr std::array<std::string_view, 7> status_names{
    "ok", "choked", "cavitation", "outside_correlation", "reverse_flow", "invalid", "failed"};

constexpr std::string_view name_of(Status status) {
  return status_names.at(static_cast<std::size_t>(status));
}

}  // namespace dptrain
