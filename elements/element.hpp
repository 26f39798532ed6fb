#pragma once  // Released: add to it, but remove and reshape nothing.

// Hardware as the user describes it, and the catalogue that turns it into segments.

#include <map>

#include "elements/segment.hpp"

namespace dptrain {

struct ElementSpec;
using Choices = std::map<Kind, Choice>;

/// A key that is not a number.
enum class Extra : std::uint8_t { profile, tapping, characteristic };

/// What a type of hardware is. The models, and the warnings about them, go by these.
enum class Trait : std::uint8_t {
  long_run,        ///< Long enough for a flow pattern to form, and for the wall to give heat.
  contoured,       ///< A smooth wall guides the flow from end to end.
  standard_meter,  ///< Of ISO 5167.
  centre_body,     ///< The flow goes round a body on the axis.
  sharp_edged,     ///< A jet springs from an edge.
  opaque,          ///< It is known by its loss, and not by its insides.
  adjustable,      ///< It has a handle.
  crimped,         ///< A row of like restrictions.
  step_out,        ///< An abrupt enlargement, and nothing else.
};

struct ElementType {
  std::string_view name;
  std::string_view summary;
  Keys keys;
  void (*build)(const ElementSpec&, Element&) = nullptr;
  Meter meter = Meter::none;  ///< The correlations it takes, if any.
  std::vector<Extra> extras = {};
  std::vector<Trait> traits = {};

  [[nodiscard]] bool takes(Extra extra) const;
  [[nodiscard]] bool is(Trait trait) const { return std::ranges::count(traits, trait) > 0; }
  [[nodiscard]] bool is_standard(Meter kind) const {
    return is(Trait::standard_meter) && meter == kind;
  }
};

struct ProfilePoint {
  double position = 0;
  double diameter = 0;
};

struct ElementSpec {
  const ElementType* type = nullptr;
  std::string name;
  Values values;
  Choices choices =
      {};  ///< Its correlation and characteristic, and closures that override the case's.
  std::vector<ProfilePoint> profile = {};
  Tapping tapping = Tapping::corner;

  [[nodiscard]] bool has(std::string_view key) const { return values.contains(key); }
  /// The value given, or else the key's default. Lacking both is an error.
  [[nodiscard]] double operator[](std::string_view key) const;
  /// Which one of these alternatives is given; none or several is an error.
  [[nodiscard]] std::string_view one_of(const std::vector<std::string_view>& keys) const;
  /// Throws the `InputError` that names this key.
  [[noreturn]] void refuse(std::string_view key, const std::string& reason) const;
};

const std::vector<ElementType>& element_types();

/// Checks the description and makes its segments. `model` holds the case's closures.
Element build_element(const ElementSpec& spec, const Choices& model);

/// Makes again an element that `build_element` made from this description, after its `values` have
/// changed. This is several times quicker. If it throws, the element is left unfit for use.
void resize_element(const ElementSpec& spec, Element& element);

}  // namespace dptrain
