#pragma once  // Released: add to it, but remove and reshape nothing.

// Reading a case file into a `Case`, and changing its values by name.

#include "cases/document.hpp"
#include "solver/case/parameter.hpp"

namespace dptrain {

inline constexpr int case_format = 1;
inline constexpr std::size_t most_elements = 10'000;

/// A case with the text it came from.
struct CaseFile {
  Document document;  ///< As the user wrote it, with any settings applied.
  Json resolved;      ///< The same in SI, with the default closures filled in.
  Case value;
};

/// Throws an `InputError` with every problem that it finds.
CaseFile read_case(Document document);

/// Reads a file, or a built-in example given as "example:NAME", and applies `settings`.
CaseFile load_case(const std::string& path, const std::vector<std::string>& settings = {});

/// Applies each "NAME=VALUE", where the value is JSON or plain text, and `null` removes the key. A
/// new way of stating the flow replaces the old.
void apply_settings(Document& document, std::vector<std::string> settings);

/// Sets a parameter, or any other key by its path.
void set_value(Document& document, std::string_view name, const Json& value);

/// The case file with these parameters at their values in `changed`.
CaseFile with_values(const CaseFile& file, const std::vector<Parameter>& parameters,
                     const Case& changed);

// The parts of the reader.

void check_format(const Field& field);
/// Whether a case may have this key at its top level.
bool is_section(std::string_view key);

/// A model by name, or as an object with a name and constants.
Choice read_choice(const Field& field, Kind kind, Meter meter = Meter::none);
std::vector<ElementSpec> read_train(const Field& field);
/// The sections that name parameters: envelope, map, uncertainty, unknowns and sizing.
void read_study(const Field& root, Case& c);
Uncertainty read_uncertainty(const Field& field, Dimension dimension);
/// The name of an element or a sensor.
std::string read_name(const Field& field);
void read_model(const Field& field, Choices& choices);
/// The closures that "recommended" stands for, alone or as the `name` beside others; any other
/// `model` as it is.
Json spelt_out_model(const Json& model);
/// The quality that a case implies by leaving a phase out of its `fluids`, or NaN.
double implied_quality(const Json& root);

}  // namespace dptrain
