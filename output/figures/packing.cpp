// A figure as bytes and back, so that Python can pickle one that has not been drawn.

#include <cstring>

#include "base/error.hpp"
#include "output/figures/scene.hpp"

namespace dptrain {
namespace {

/// Writes the parts of a figure to its bytes, or reads them from there. The structured bindings
/// stop compiling if a struct gains a member.
class FigureArchive {
 public:
  FigureArchive() = default;
  explicit FigureArchive(std::string bytes) : bytes_(std::move(bytes)), reads_(true) {}

  [[nodiscard]] const std::string& bytes() const { return bytes_; }

  template <class... Parts>
  void pass(Parts&... parts) {
    (part(parts), ...);
  }

 private:
  template <class Plain>
  requires std::is_trivially_copyable_v<Plain>
  void part(Plain& value) {
    if (!reads_) bytes_.resize(done_ + sizeof value);
    check_room(sizeof value);
    if (reads_) {
      std::memcpy(&value, &bytes_[done_], sizeof value);
    } else {
      std::memcpy(&bytes_[done_], &value, sizeof value);
    }
    done_ += sizeof value;
  }

  template <class List>
  requires requires(List list) { list.resize(0); }
  void part(List& list) {
    std::size_t size = list.size();
    part(size);
    if (reads_) check_room(size);
    list.resize(size);
    for (auto& item : list) part(item);
  }

  template <class Item>
  void part(std::optional<Item>& item) {
    bool is_there = item.has_value();
    part(is_there);
    if (is_there) part(item ? *item : item.emplace());
  }

  void part(FigureAxis& axis) {
    auto& [name, dimension, logarithmic, range, clock, midnight, label, levels, categories] = axis;
    pass(name, dimension, logarithmic, range, clock, midnight, label, levels, categories);
  }
  void part(Series& series) {
    auto& [legend, label, stroke, ink, x, y, layer, overlay, variant, x_error, y_error, values,
           site, is_italic, shift, stem, note] = series;
    pass(legend, label, stroke, ink, x, y, layer, overlay, variant, x_error, y_error, values, site,
         is_italic, shift, stem, note);
  }
  void part(Shading& shading) {
    auto& [scale, x, y, values] = shading;
    pass(scale, x, y, values);
  }
  void part(Panel& panel) {
    auto& [x, y, series, shading, height, name, colour, rules, notes, defers_labels] = panel;
    pass(x, y, series, shading, height, name, colour, rules, notes, defers_labels);
  }
  void part(std::pair<Dimension, DisplayUnit>& chosen) {
    pass(chosen.first, chosen.second.symbol, chosen.second.scale, chosen.second.offset);
  }
  void part(Figure& figure) {
    auto& [title, panels, display, aspect, has_key, has_labels, warnings] = figure;
    std::vector<std::pair<Dimension, DisplayUnit>> units(display.chosen.begin(),
                                                         display.chosen.end());
    pass(title, panels, units, aspect, has_key, has_labels, warnings);
    display.chosen = {units.begin(), units.end()};
  }

  void check_room(std::size_t size) const {
    if (size > bytes_.size() - done_) throw InputError("", "these are not the bytes of a figure");
  }

  std::string bytes_;
  std::size_t done_ = 0;
  bool reads_ = false;
};

}  // namespace

std::string packed(const Figure& figure) {
  Figure copy = figure;
  FigureArchive archive;
  archive.pass(copy);
  return archive.bytes();
}

Figure unpacked_figure(const std::string& bytes) {
  Figure figure;
  FigureArchive(bytes).pass(figure);
  return figure;
}

}  // namespace dptrain
