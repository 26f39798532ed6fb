// Parses JSON with the line of each value, and reads its fields.

#include "cases/document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "cases/text.hpp"
#include "cases/units.hpp"

namespace dptrain {
namespace {

constexpr std::size_t most_bytes = 10'000'000;
constexpr std::size_t most_levels = 64;
constexpr std::size_t most_values = 400'000;
constexpr std::size_t most_keys = 500;
constexpr std::size_t longest_key = 300;
constexpr std::size_t most_problems = 100;

std::size_t path_to(std::size_t parent, const std::string& key) {
  return parent * 1'000'003 + std::hash<std::string>()(key);
}

/// Builds a document from the parser's SAX events, knowing how far the parser has read.
class Builder : public Json::json_sax_t {
 public:
  Builder(Document& document, const std::string& text, std::istream& stream)
      : document_(document), text_(text), stream_(stream) {}

  bool null() override { return add(nullptr); }
  bool boolean(bool value) override { return add(value); }
  bool number_integer(number_integer_t value) override { return add(value); }
  bool number_unsigned(number_unsigned_t value) override { return add(value); }
  bool number_float(number_float_t value, const string_t& /*unused*/) override {
    return add(value);
  }
  bool string(string_t& value) override { return add(value); }
  bool binary(binary_t& /*unused*/) override { return false; }
  bool start_object(std::size_t /*unused*/) override { return add(Json::object()); }
  bool start_array(std::size_t /*unused*/) override { return add(Json::array()); }
  bool end_object() override { return end_array(); }
  bool end_array() override {
    open_.pop_back();
    return true;
  }
  bool key(string_t& name) override {
    if (name.size() > longest_key)
      refuse(fmt::format("a key is longer than {} characters", longest_key));
    if (open_.back().json->size() >= most_keys)
      refuse(fmt::format("an object has more than {} keys", most_keys));
    key_ = folded(name);
    if (open_.back().json->contains(key_) && problems_.size() < most_problems)
      problems_.push_back(
          {where(), fmt::format("the key {} is given twice; keep one", quote(name))});
    return true;
  }
  bool parse_error(std::size_t /*unused*/, const std::string& /*unused*/,
                   const Json::exception& error) override {
    const std::string_view what = error.what();
    const std::size_t dash = what.find(" - ");
    const std::string_view reason =
        what.substr(dash == std::string_view::npos ? what.find(']') + 2 : dash + 3);
    refuse("not valid JSON: " +
           std::string(reason.substr(0, std::min<std::size_t>(reason.find("; last read"), 100))));
  }
  void conclude() const {
    if (!problems_.empty()) throw InputError(problems_);
  }

 private:
  struct Open {
    Json* json;
    std::size_t path;
  };

  std::size_t line() {
    const auto read =
        static_cast<std::size_t>(stream_.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in));
    for (; counted_ + 1 < read; ++counted_) line_ += text_[counted_] == '\n' ? 1 : 0;
    return line_;
  }
  std::string where() { return fmt::format("{}:{}", document_.source, line()); }
  [[noreturn]] void refuse(const std::string& reason) {
    problems_.push_back({where(), reason});
    throw InputError(problems_);
  }

  bool add(Json value) {
    if (++count_ > most_values) refuse(fmt::format("there are more than {} values", most_values));
    Open added{&document_.json, 0};
    if (!open_.empty()) {
      Json& parent = *open_.back().json;
      added.path =
          path_to(open_.back().path, parent.is_array() ? std::to_string(parent.size()) : key_);
      added.json = parent.is_array() ? &parent.emplace_back() : &parent[key_];
    }
    *added.json = std::move(value);
    document_.lines[added.path] = line();
    if (added.json->is_structured()) open_.push_back(added);
    if (open_.size() > most_levels)
      refuse(fmt::format("brackets nest more than {} levels deep", most_levels));
    return true;
  }

  Document& document_;
  const std::string& text_;
  std::istream& stream_;
  std::vector<Open> open_;
  std::vector<Problem> problems_;
  std::string key_;
  std::size_t count_ = 0;
  std::size_t counted_ = 0;
  std::size_t line_ = 1;
};

}  // namespace

Document parse_document(std::unique_ptr<std::istream> input, const std::string& source) {
  LineReader reader(std::move(input), source, most_bytes);
  std::string text;
  for (std::string line; reader.next(line);) {
    text.append(line).push_back('\n');
    if (text.size() > most_bytes + 1) throw InputError(source, "is larger than 10 MB");
  }
  if (trimmed(text).empty()) throw InputError(source, "is empty");
  if (text.find('\0') != std::string::npos) throw InputError(source, "is not a text file");
  Document document{nullptr, source};
  std::istringstream stream(text);
  Builder builder(document, text, stream);
  Json::sax_parse(stream, &builder, Json::input_format_t::json, true, true);
  builder.conclude();
  if (!document.json.is_object())
    throw InputError(source + ":1", "must hold one JSON object, in braces");
  return document;
}

Document parse_document(const std::string& text, const std::string& source) {
  return parse_document(std::make_unique<std::istringstream>(text), source);
}

Document inner_document(const Document& outer, const std::string& key) {
  return {outer.json.at(key), outer.source, outer.lines, path_to(outer.root, key)};
}

void Reading::mark(const std::string& place, std::size_t path) {
  if (const auto found = document_->lines.find(path); found != document_->lines.end())
    lines_[place] = found->second;
}

bool Reading::attempt(const std::function<void()>& step) {
  if (problems_.size() >= most_problems) return false;
  const std::size_t before = problems_.size();
  try {
    step();
  } catch (const InputError& error) {
    for (const Problem& problem : error.problems()) {
      std::string place = problem.place;
      while (!place.empty() && !lines_.contains(place))
        place.resize(place.find('.') == std::string::npos ? 0 : place.rfind('.'));
      const bool repeated = !problem.place.empty() && problem.message == "is missing" &&
                            std::ranges::any_of(problems_, [&](const auto& p) {
                              return p.second.place == problem.place;
                            });
      if (!repeated && problems_.size() < most_problems)
        problems_.emplace_back(place.empty() ? 1 : lines_[place], problem);
    }
    return false;
  }
  return problems_.size() == before;
}

void Reading::conclude() const {
  if (problems_.empty()) return;
  auto sorted = problems_;
  std::ranges::stable_sort(sorted, {}, [](const auto& entry) { return entry.first; });
  std::vector<Problem> located;
  located.reserve(sorted.size());
  for (const auto& [line, problem] : sorted) {
    located.push_back({fmt::format("{}:{}{}{}", document_->source, line,
                                   problem.place.empty() ? "" : ": ", problem.place),
                       problem.message});
  }
  throw InputError(located);
}

Field Field::child(Json& json, const std::string& key, std::string place) const {
  Field field(json, *reading_);
  field.key_ = key;
  field.path_ = path_to(path_, key);
  return field.renamed(std::move(place));
}

Field Field::renamed(std::string place) const {
  Field field = *this;
  field.place_ = std::move(place);
  reading_->mark(field.place_, path_);
  return field;
}

void Field::refuse(const std::string& reason) const { throw InputError(place_, reason); }

Field Field::operator[](const std::string& key) const {
  if (!json_->is_object()) refuse("must be an object, in braces");
  const std::string place = place_.empty() ? key : place_ + "." + key;
  if (!has(key)) throw InputError(place, "is missing");
  return child(json_->at(key), key, place);
}

std::vector<Field> Field::members() const {
  if (!json_->is_object()) refuse("must be an object, in braces");
  std::vector<Field> fields;
  for (const auto& member : json_->items()) fields.push_back((*this)[member.key()]);
  return fields;
}

std::vector<Field> Field::items(bool or_single) const {
  if (!json_->is_array() && or_single) return {*this};
  if (!json_->is_array()) refuse("must be a list, in square brackets");
  std::vector<Field> fields;
  fields.reserve(json_->size());
  for (std::size_t i = 0; i < json_->size(); ++i)
    fields.push_back(child((*json_)[i], std::to_string(i), fmt::format("{}[{}]", place_, i)));
  return fields;
}

void Field::if_present(const std::string& key,
                       const std::function<void(const Field&)>& read) const {
  if (has(key)) attempt([&] { read((*this)[key]); });
}

void Field::allow_only(const std::vector<std::string>& keys) const {
  for (const Field& member : members()) {
    if (std::ranges::find(keys, member.key_) == keys.end())
      attempt([&] { member.refuse("unknown key; " + suggestion(member.key_, keys)); });
  }
}

Values Field::values(const Keys& keys, std::vector<std::string> others) const {
  Values values;
  std::map<std::string, Keys> groups;
  for (Key key : keys) {
    const std::size_t dot = key.name.find('.');
    others.emplace_back(key.name.substr(0, dot));
    if (dot == std::string_view::npos) {
      if_present(others.back(),
                 [&](const Field& field) { values.emplace(key.name, field.quantity(key)); });
      continue;
    }
    key.name.remove_prefix(dot + 1);
    groups[others.back()].push_back(key);
    if (groups[others.back()].size() > 1) others.pop_back();
  }
  for (const auto& group : groups) {
    if_present(group.first, [&](const Field& inner) {
      for (const auto& [name, value] : inner.values(group.second))
        values.emplace(group.first + "." + name, value);
    });
  }
  allow_only(others);
  return values;
}

std::string Field::text() const {
  if (!json_->is_string()) refuse("must be text, in quotes");
  return std::string(trimmed(json_->get<std::string>()));
}

bool Field::flag() const {
  if (!json_->is_boolean()) refuse("must be true or false");
  return json_->get<bool>();
}

double Field::quantity(const Key& key) const {
  if (!json_->is_number() && !json_->is_string())
    refuse(R"(must be a number, or text with a unit such as "3 bar")");
  const double value = json_->is_number() ? checked_value(json_->get<double>(), "", key, place_)
                                          : parse_quantity(text(), key, place_);
  if (json_->is_string()) *json_ = json_quantity(value, key);
  return value;
}

Interval Field::interval(const Key& key) const {
  const std::vector<Field> ends = items();
  if (ends.size() != 2) refuse("must be a pair, [lowest, highest]");
  const Interval range{ends[0].quantity(key), ends[1].quantity(key)};
  if (range.low > range.high) refuse("must have its lower end first");
  return range;
}

Json json_quantity(double value, const Key& key) {
  const bool needs_unit = key.dimension == Dimension::angle || !key.usual.contains(value);
  return needs_unit ? Json(fmt::format("{} {}", value, base_unit(key.dimension))) : Json(value);
}

}  // namespace dptrain
