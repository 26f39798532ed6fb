// A figure as CBOR and back, so that Python can pickle one that has not been drawn. Unlike JSON,
// CBOR keeps NaN and the infinities.

#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "output/figures/scene.hpp"

// The structured binding stops compiling if the struct gains a member.
#define DPTRAIN_SERIALISE(Type, ...)                    \
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Type, __VA_ARGS__) \
  inline void check_members(const Type& value) {        \
    [[maybe_unused]] const auto& [__VA_ARGS__] = value; \
  }

namespace dptrain {

template <class Item>
void to_json(nlohmann::json& json, const std::optional<Item>& item) {
  if (item) json = *item;
}

template <class Item>
void from_json(const nlohmann::json& json, std::optional<Item>& item) {
  if (!json.is_null()) item = json.get<Item>();
}

DPTRAIN_SERIALISE(Interval, low, high)
DPTRAIN_SERIALISE(DisplayUnit, symbol, scale, offset)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Display, chosen)
DPTRAIN_SERIALISE(FigureAxis, name, dimension, logarithmic, range, clock, midnight, label, levels,
                  categories)
DPTRAIN_SERIALISE(Series, legend, label, stroke, ink, x, y, layer, overlay, variant, x_error,
                  y_error, values, site, is_italic, shift, stem, note)
DPTRAIN_SERIALISE(Shading, scale, x, y, values)
DPTRAIN_SERIALISE(Panel, x, y, series, shading, height, name, colour, rules, notes, defers_labels)
DPTRAIN_SERIALISE(Figure, title, panels, display, aspect, has_key, has_labels, warnings)

std::string packed(const Figure& figure) {
  std::string bytes;
  nlohmann::json::to_cbor(figure, bytes);
  return bytes;
}

Figure unpacked_figure(const std::string& bytes) {
  try {
    return nlohmann::json::from_cbor(bytes).get<Figure>();
  } catch (const nlohmann::json::exception&) {
    throw InputError("", "these are not the bytes of a figure");
  }
}

}  // namespace dptrain
