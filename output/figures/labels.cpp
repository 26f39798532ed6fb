#include "output/figures/labels.hpp"

#include <algorithm>
#include <array>

#include "output/figures/marks.hpp"
#include "output/figures/pens.hpp"

namespace dptrain::layout {
namespace {

constexpr double label_size = 0.85;
constexpr int label_directions = 16;

// These lengths are in font sizes. A place costs its distance from the anchor, and more besides.
constexpr std::array label_gaps{0.2, 0.45, 0.9, 1.4, 2.0, 2.7, 3.6, 4.6};
constexpr double shortest_leader = 0.9;
constexpr double farthest_from_curve = 2.7;
/// Ends that are closer than this cannot be told apart, even by a leader.
constexpr double least_parting = 0.25;
constexpr double cost_of_turning_back = 2.4;
constexpr double cost_of_crossing = 2;  // for each font size of a leader that lies over data
constexpr double cost_of_sliding = 0.3;
constexpr double cost_of_crowding = 0.7;
constexpr double cost_of_other_end = 0.6;
constexpr double cost_of_no_label = 4.5;

/// An occupancy grid over the sheet, kept as a summed-area table.
class OccupancyGrid {
 public:
  OccupancyGrid(const Plot& plot, const Box& room, double font)
      : origin_{room.x.low, room.y.low},
        cell_(std::max(font / 10, std::max(room.x.width(), room.y.width()) / 800)),
        columns_(static_cast<std::size_t>(room.x.width() / cell_) + 3),
        rows_(static_cast<std::size_t>(room.y.width() / cell_) + 3),
        sums_(columns_ * rows_) {
    for (const Series& series : plot.panel->series) {
      const double radius = series.stroke == Stroke::points
                                ? marker_radius
                                : 0.5 * pen_of(series.stroke, series.ink).width;
      for (const LineSegment& segment : segments_of(plot, series, font)) mark(segment, radius);
      for (const LineSegment& bar : bars_of(plot, series, font)) mark(bar, 0);
    }
    // Each cell becomes the count of those below and to its left, so that a box takes four looks.
    for (std::size_t k = 1; k < rows_; ++k) {
      for (std::size_t i = 1; i < columns_; ++i)
        sum(i, k) += sum(i - 1, k) + sum(i, k - 1) - sum(i - 1, k - 1);
    }
  }

  [[nodiscard]] bool touches(const Box& box) const {
    const auto at = [&](std::size_t i, std::size_t k) { return sums_[k * columns_ + i]; };
    const std::size_t left = column(box.x.low) - 1;
    const std::size_t bottom = row(box.y.low) - 1;
    const std::size_t right = column(box.x.high);
    const std::size_t top = row(box.y.high);
    return at(right, top) - at(left, top) - at(right, bottom) + at(left, bottom) > 0;
  }

  /// How much of a line lies over something.
  [[nodiscard]] double covered_length(const LineSegment& segment) const {
    double length = 0;
    along(segment, cell_, [&](Point p) {
      length += touches({{p.x, p.x}, {p.y, p.y}}) ? cell_ : 0;
    });
    return length;
  }

 private:
  template <class Visit>
  static void along(const LineSegment& segment, double spacing, Visit visit) {
    const int steps = static_cast<int>(distance(segment.from, segment.to) / spacing) + 1;
    for (int step = 0; step <= steps; ++step) visit(segment.at(static_cast<double>(step) / steps));
  }

  [[nodiscard]] std::size_t index(double offset, std::size_t count) const {
    return 1 + static_cast<std::size_t>(between(offset / cell_, 0, static_cast<double>(count - 2)));
  }
  [[nodiscard]] std::size_t column(double x) const { return index(x - origin_.x, columns_); }
  [[nodiscard]] std::size_t row(double y) const { return index(y - origin_.y, rows_); }
  int& sum(std::size_t i, std::size_t k) { return sums_[k * columns_ + i]; }

  void mark(const LineSegment& segment, double radius) {
    // Half the spacing of the samples is added, so that nothing slips between two.
    radius += 0.25 * cell_;
    along(segment, 0.5 * cell_, [&](Point p) {
      for (std::size_t k = row(p.y - radius); k <= row(p.y + radius); ++k) {
        for (std::size_t i = column(p.x - radius); i <= column(p.x + radius); ++i) sum(i, k) = 1;
      }
    });
  }

  Point origin_;
  double cell_;
  std::size_t columns_;
  std::size_t rows_;
  std::vector<int> sums_;
};

/// A point to be labelled, and the direction in which its label would best lie.
struct Anchor {
  Point point;
  double angle = 0;
  bool needs_leader = false;
};

/// A place to try, relative to an anchor.
struct Candidate {
  double cost;
  double gap;
  double angle;
  Point alignment;  ///< Where the label's centre is from the end of the gap, in half its sides.
};

/// From the cheapest on.
std::vector<Candidate> candidates_around(const Anchor& anchor, const Series& series) {
  const bool is_curve = !series.is_named_thing();
  std::vector<Candidate> candidates;
  for (const double gap : label_gaps) {
    if ((is_curve && gap > farthest_from_curve) || (anchor.needs_leader && gap < shortest_leader))
      continue;
    for (int turn = 0; turn < label_directions; ++turn) {
      const double swing = 2 * pi * turn / label_directions;
      const double cost = gap + 0.5 * cost_of_turning_back * (1 - cos(swing));
      const double angle = anchor.angle + swing;
      // From a slant of about 30° on, the label touches the end of the gap with its corner.
      const Point alignment{between(2 * cos(angle), -1, 1), between(1.4 * sin(angle), -1, 1)};
      if (!is_curve && sin(angle) * sin(anchor.angle) < 0.2) continue;
      candidates.push_back({cost, gap, angle, alignment});
      if (is_curve) continue;
      for (const double side : {-1.0, 1.0})
        candidates.push_back(
            {cost + cost_of_sliding, gap, angle, {side, std::copysign(1.0, alignment.y)}});
    }
  }
  std::ranges::stable_sort(candidates, {}, &Candidate::cost);
  return candidates;
}

struct LabelRequest {
  const Series* series;
  Text text;
  std::array<Anchor, 2> anchors;  ///< A curve's last end and its first.
  std::vector<Anchor> elsewhere;
  std::vector<LineSegment> segments;
};

double distance_to(const Box& box, Point p) {
  return distance(p, {between(p.x, box.x.low, box.x.high), between(p.y, box.y.low, box.y.high)});
}

bool cross(const LineSegment& a, const LineSegment& b) {
  const auto side = [](const LineSegment& s, Point p) {
    return (s.to.x - s.from.x) * (p.y - s.from.y) - (s.to.y - s.from.y) * (p.x - s.from.x);
  };
  return side(a, b.from) * side(a, b.to) < 0 && side(b, a.from) * side(b, a.to) < 0;
}

std::array<Anchor, 2> anchors_of(const Series& series, std::vector<LineSegment> segments,
                                 double font) {
  if (series.is_named_thing()) {
    const Point first = segments.front().from;
    const Point last = segments.back().to;
    // Markers that were parted lean away from each other.
    const double lean = between(series.shift, -0.5, 0.5);
    const bool is_above = series.site == LabelSite::above;
    Anchor middle{{0.5 * (first.x + last.x), first.y}, (is_above ? 1 : -1) * (0.5 * pi - lean)};
    // A marker's name is long, and would seem to be its neighbours' too.
    middle.needs_leader = series.stroke == Stroke::points;
    for (const LineSegment& segment : segments) {
      if (is_above == (segment.to.y > middle.point.y)) middle.point.y = segment.to.y;
    }
    return {middle, middle};
  }
  std::array<Anchor, 2> anchors;
  for (Anchor& anchor : anchors) {
    std::ranges::reverse(segments);
    for (LineSegment& segment : segments) std::swap(segment.from, segment.to);
    const Point end = segments.front().from;
    const auto far = std::ranges::find_if(
        segments, [&](const LineSegment& s) { return distance(s.to, end) > 0.5 * font; });
    const Point behind = far == segments.end() ? segments.back().to : far->to;
    anchor = {end, std::atan2(end.y - behind.y, end.x - behind.x)};
  }
  return anchors;
}

/// One whose label may be anywhere can be drawn as several series of one legend, from left to
/// right.
std::vector<LineSegment> whole_curve(const Plot& plot, const Series& series, double font) {
  if (series.site != LabelSite::anywhere) return segments_of(plot, series, font);
  std::vector<LineSegment> whole;
  for (const Series& part : plot.panel->series) {
    if (part.legend == series.legend)
      std::ranges::move(segments_of(plot, part, font), std::back_inserter(whole));
  }
  std::ranges::sort(whole, {}, [](const LineSegment& segment) { return segment.from.x; });
  return whole;
}

/// Points along a curve, from the one that is farthest from all other curves on.
std::vector<Anchor> isolated_points(const Plot& plot, const Series& series,
                                    const std::vector<LineSegment>& own, double font) {
  constexpr std::size_t samples = 24;
  std::vector<std::pair<double, Anchor>> found;
  for (std::size_t i = 0; i < own.size(); i += own.size() / samples + 1)
    found.push_back(
        {font,
         {own[i].to, std::atan2(own[i].to.x - own[i].from.x, own[i].from.y - own[i].to.y), true}});
  for (const Series& other : plot.panel->series) {
    if (other.legend == series.legend) continue;
    for (const LineSegment& segment : segments_of(plot, other, font)) {
      for (auto& [room, anchor] : found) room = std::min(room, distance(segment.to, anchor.point));
    }
  }
  std::ranges::stable_sort(found, std::greater(), &std::pair<double, Anchor>::first);
  std::vector<Anchor> anchors;
  for (const auto& [room, anchor] : found) {
    if (room > least_parting * font) anchors.push_back(anchor);
  }
  return anchors;
}

class LabelPlacer {
 public:
  LabelPlacer(const Plot& plot, const Box& room, double font, std::vector<LabelRequest> requests)
      : plot_(&plot),
        room_(room),
        font_(font),
        occupancy_(plot, room, font),
        requests_(std::move(requests)) {}

  std::vector<Label> place() {
    Attempt done;
    for (auto first = requests_.begin(); first != requests_.end();) {
      const auto last = std::find_if(first, requests_.end(), [&](const LabelRequest& request) {
        return request.series->layer != first->series->layer ||
               request.series->overlay != first->series->overlay;
      });
      std::vector<LabelRequest> family(first, last);
      Attempt best{.cost = infinity};
      for (const std::size_t end : {0U, 0U, 1U, 1U}) {
        std::ranges::reverse(family);
        Attempt attempt = with_family(done, family, end);
        if (attempt.cost < best.cost) best = std::move(attempt);
      }
      done = std::move(best);
      first = last;
    }
    return done.labels;
  }

 private:
  struct Attempt {
    std::vector<Label> labels = {};
    std::vector<Box> boxes = {};
    double cost = 0;
  };

  [[nodiscard]] Attempt with_family(Attempt attempt, const std::vector<LabelRequest>& family,
                                    std::size_t end) const {
    std::vector<const LabelRequest*> left;
    for (const LabelRequest& request : family) {
      if (!add(attempt, request, request.anchors.at(end))) left.push_back(&request);
    }
    for (const LabelRequest* request : left) {
      const bool is_placed = add(attempt, *request, request->anchors.at(1 - end)) ||
                             std::ranges::any_of(request->elsewhere, [&](const Anchor& anchor) {
                               return add(attempt, *request, anchor);
                             });
      attempt.cost += is_placed ? cost_of_other_end : cost_of_no_label;
    }
    return attempt;
  }

  /// The ends nearby of the family's other levels, for which a label might be taken.
  [[nodiscard]] std::vector<Point> rivals_of(const LabelRequest& request, Point anchor) const {
    std::vector<Point> rivals;
    for (const LabelRequest& other : requests_) {
      if (other.series->layer != request.series->layer || other.text.text == request.text.text)
        continue;
      for (const Anchor& end : other.anchors) {
        if (distance(end.point, anchor) < 6 * font_) rivals.push_back(end.point);
      }
    }
    return rivals;
  }

  /// Whether one of the family's other curves passes nearer to the box than the label's own end.
  [[nodiscard]] bool is_beyond_another(const LabelRequest& request, const Box& box,
                                       Point anchor) const {
    const double own = distance_to(box, anchor);
    const Box around{{box.x.low - own, box.x.high + own}, {box.y.low - own, box.y.high + own}};
    return std::ranges::any_of(requests_, [&](const LabelRequest& other) {
      return other.series->layer == request.series->layer && other.text.text != request.text.text &&
             std::ranges::any_of(other.segments, [&](const LineSegment& segment) {
               const std::optional<LineSegment> near = clipped(segment, around);
               return near &&
                      std::min(distance_to(box, near->from), distance_to(box, near->to)) < own;
             });
    });
  }

  [[nodiscard]] Label label_at(const LabelRequest& request, Point anchor,
                               const Candidate& candidate) const {
    const Point heading{cos(candidate.angle), sin(candidate.angle)};
    const double reach =
        candidate.gap * font_ + (request.series->stroke == Stroke::points ? marker_radius : 0);
    const Point edge{anchor.x + reach * heading.x, anchor.y + reach * heading.y};
    const Box around = box_of(request.text, font_);
    Label label{plot_->panel, request.series, request.text, anchor};
    label.text.centre = {edge.x + around.x.high * candidate.alignment.x,
                         edge.y + around.y.high * candidate.alignment.y};
    if (candidate.gap >= shortest_leader) label.leader = edge;
    return label;
  }

  [[nodiscard]] bool is_clear(const Attempt& attempt, const Label& label, const Box& box) const {
    if (!room_.contains({box.x.low - frame_clearance, box.y.low - frame_clearance}) ||
        !room_.contains({box.x.high + frame_clearance, box.y.high + frame_clearance}) ||
        occupancy_.touches(box))
      return false;
    const std::optional<LineSegment> leader = leader_of(label);
    // Two numbers side by side would read as one.
    const Box spaced{{box.x.low - 0.2 * font_, box.x.high + 0.2 * font_}, box.y};
    for (std::size_t i = 0; i < attempt.labels.size(); ++i) {
      const std::optional<LineSegment> other = leader_of(attempt.labels[i]);
      if (spaced.overlaps(attempt.boxes[i]) || (other && clipped(*other, box)) ||
          (leader && clipped(*leader, attempt.boxes[i])) ||
          (leader && other && cross(*leader, *other)))
        return false;
    }
    return true;
  }

  /// Whether the request is now met.
  bool add(Attempt& attempt, const LabelRequest& request, const Anchor& anchor) const {
    const bool is_curve = !request.series->is_named_thing();
    // Overlaid curves that end together share a label.
    if (is_curve && std::ranges::any_of(attempt.labels, [&](const Label& label) {
          return label.series->layer == request.series->layer &&
                 label.text.text == request.text.text &&
                 distance(label.anchor, anchor.point) < least_parting * font_;
        }))
      return true;
    const std::vector<Point> rivals = rivals_of(request, anchor.point);
    const auto has_rival_within = [&](double reach) {
      return std::ranges::any_of(
          rivals, [&](Point rival) { return distance(rival, anchor.point) < reach; });
    };
    if (is_curve && has_rival_within(least_parting * font_)) return false;
    std::optional<Label> best;
    double least = is_curve ? cost_of_no_label : infinity;
    for (const Candidate& candidate : candidates_around(anchor, *request.series)) {
      if (candidate.cost >= least) break;
      const Label label = label_at(request, anchor.point, candidate);
      const Box box = box_of(label.text, font_);
      if (!is_clear(attempt, label, box)) continue;
      const std::optional<LineSegment> leader = leader_of(label);
      const auto is_as_near = [&](Point rival) {
        return distance_to(box, rival) < distance_to(box, anchor.point) + 0.2 * font_;
      };
      if (!leader && (std::ranges::any_of(rivals, is_as_near) ||
                      (is_curve && is_beyond_another(request, box, anchor.point))))
        continue;
      const double cost =
          candidate.cost +
          (leader ? cost_of_crossing * occupancy_.covered_length(*leader) / font_ : 0);
      if (cost < least) best = label;
      least = std::min(least, cost);
    }
    if (!best) return false;
    attempt.labels.push_back(*best);
    attempt.boxes.push_back(box_of(best->text, font_));
    attempt.cost += is_curve ? least : 0.1 * least;
    if (is_curve && has_rival_within(font_)) attempt.cost += cost_of_crowding;
    return true;
  }

  const Plot* plot_;
  Box room_;
  double font_;
  OccupancyGrid occupancy_;
  std::vector<LabelRequest> requests_;
};

}  // namespace

std::vector<Label> labels_for(const Plot& plot, const Box& room, double font,
                              const Numbering& numbering) {
  std::vector<LabelRequest> requests;
  for (const Series& series : plot.panel->series) {
    if (series.label.empty()) continue;
    const std::vector<LineSegment> segments = whole_curve(plot, series, font);
    if (segments.empty()) continue;
    const auto number = std::ranges::find(numbering, &series);
    const std::string text =
        number == numbering.end() ? series.label : std::to_string(number - numbering.begin() + 1);
    requests.push_back({&series,
                        {text, {}, series.ink, false, false, label_size, series.is_italic},
                        anchors_of(series, segments, font),
                        series.site == LabelSite::anywhere
                            ? isolated_points(plot, series, segments, font)
                            : std::vector<Anchor>(),
                        segments});
  }
  if (requests.empty()) return {};
  return LabelPlacer(plot, room, font, std::move(requests)).place();
}

void place_labels(const Plot& plot, Sheet& sheet) {
  for (const Label& label : labels_for(plot, plot.box, sheet.font)) {
    sheet.labels.push_back(label);
    sheet.texts.push_back(label.text);
  }
}

}  // namespace dptrain::layout
