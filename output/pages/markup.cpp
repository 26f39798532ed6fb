// Renders a `Page` for a terminal, as Markdown or as HTML.

#include "output/pages/markup.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <functional>

namespace dptrain {
namespace {

/// For the screen, for the pictures of svg.hpp, and for A4.
constexpr std::string_view page_style = R"css(
body{font:15px/1.5 system-ui,sans-serif;color:#1b1f24;max-width:62rem;margin:2rem auto;
  padding:0 1rem;overflow-wrap:break-word}
h2{border-bottom:1px solid #d0d7de;margin-top:2rem;break-after:avoid}
.scroll{overflow-x:auto;margin:1rem 0}table{border-collapse:collapse;font-size:90%}tr{break-inside:avoid}
th,td{padding:.2rem .45rem;text-align:left;vertical-align:top;border-bottom:1px solid #e6e9ed}
th,figcaption{color:#57606a}figcaption{font-size:13px}
.number{text-align:right;font-variant-numeric:tabular-nums}td.number{white-space:nowrap}
figure{display:inline-block;vertical-align:top;margin:.5rem;width:29rem;max-width:95%;
  break-inside:avoid}
figure.wide{display:block;margin:.5rem 0;width:100%;max-width:100%}img,svg{width:100%}
.good,.bad{padding:.6rem 1rem;border-left:6px solid #0072b2;background:#eaf4fa;font-size:110%}
.bad{border-color:#d55e00;background:#fdf0e6}
svg{font-size:13px;text-anchor:middle;fill:#1b1f24}text{pointer-events:none}
.left{text-anchor:start}.right{text-anchor:end}.bold{font-weight:600}.small{font-size:11px}
.halo{paint-order:stroke;stroke:#fff;stroke-width:4}.hint{fill:#57606a}
.wall,.thin,.dashed,.tap{fill:none;stroke:#1b1f24}.wall{stroke-width:2;stroke-linejoin:round}
.thin,.dashed,.arrow{stroke:#57606a;stroke-width:.8}.dashed{stroke-dasharray:8 3 2 3}
.tap,.gauge{stroke:#0072b2;stroke-width:1.5}.gauge,.paper{fill:#fff}.solid{fill:#57606a}
.core{fill:#d0d7de}
.met{fill:#e3f1fa}.near{fill:#f7d49a}.missed{fill:#ee9a5b}.blind{fill:#8c8c8c}.cell{stroke:#fff}
.readout{display:none;pointer-events:none}.point:hover .readout{display:inline}
.point:hover .cell{stroke:#1b1f24;stroke-width:2}
@page{size:A4;margin:14mm}
@media print{
  body{font-size:9pt;line-height:1.35;max-width:none;margin:0;padding:0;print-color-adjust:exact}
  h2{margin-top:1rem}.scroll{overflow:visible;margin:.5rem 0}th,td{padding:.1rem .35rem}
  table{font-size:7.5pt}figure{width:46%}figcaption{font-size:8pt}.hint{display:none}}
)css";

template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

/// Without a last blank line.
template <class... Cases>
std::string render(const Page& page, Cases... cases) {
  std::string text;
  for (const auto& block : page) text += std::visit(Overloaded{cases...}, block);
  if (text.ends_with("\n\n")) text.pop_back();
  return text;
}

bool is_numeric(const TextTable& table, std::size_t column) {
  return std::all_of(table.rows.begin() + 1, table.rows.end(), [&](const auto& row) {
    const std::string& cell = row[column];
    return cell.empty() || cell == "–" || cell == "∞" || cell == "not measurable" ||
           (cell.find_first_not_of("0123456789.e+-%± ") == std::string::npos);
  });
}

std::string replaced(std::string_view text, std::string_view special,
                     const std::function<std::string(char)>& replacement) {
  std::string result;
  for (const char c : text)
    result += special.find(c) == std::string_view::npos ? std::string(1, c) : replacement(c);
  return result;
}

std::string aligned(const TextTable& table, bool colour) {
  std::vector<std::string> lines(table.rows.size());
  for (std::size_t k = 0; k < table.rows.front().size(); ++k) {
    std::size_t width = 0;
    for (const auto& row : table.rows) width = std::max(width, text_length(row[k]));
    const bool right = is_numeric(table, k);
    for (std::size_t i = 0; i < lines.size(); ++i) {
      const std::string cell = printable(table.rows[i][k]);
      const std::string padding(width - text_length(cell), ' ');
      lines[i].append("  ").append(right ? padding + cell : cell + padding);
    }
  }
  for (std::string& line : lines) line.erase(line.find_last_not_of(' ') + 1);
  if (lines.front().empty()) {
    lines.erase(lines.begin());
  } else if (colour) {
    lines.front() = "\x1b[2m" + lines.front() + "\x1b[0m";
  }
  return fmt::format("{}\n\n", fmt::join(lines, "\n"));
}

std::string markdown_table(const TextTable& table) {
  std::string text;
  for (const auto& row : table.rows) {
    for (const std::string& cell : row)
      text += "| " + replaced(printable(cell), "|", [](char /*unused*/) { return "\\|"; }) + " ";
    text += "|\n";
    if (&row != table.rows.data()) continue;
    for (std::size_t k = 0; k < row.size(); ++k) text += is_numeric(table, k) ? "|--:" : "|---";
    text += "|\n";
  }
  return text + "\n";
}

std::string html_table(const TextTable& table) {
  std::string text = "<div class=scroll><table>\n";
  for (const auto& row : table.rows) {
    if (std::ranges::all_of(row, &std::string::empty)) continue;
    const bool is_header = &row == table.rows.data();
    text += is_header ? "<thead><tr>" : "<tr>";
    for (std::size_t k = 0; k < row.size(); ++k)
      text += fmt::format("<{0}{1}>{2}</{0}>", is_header ? "th" : "td",
                          is_numeric(table, k) ? " class=number" : "", escaped(row[k]));
    text += is_header ? "</tr></thead>\n" : "</tr>\n";
  }
  return text + "</table></div>\n";
}

}  // namespace

std::string escaped(std::string_view text) {
  return replaced(printable(text), "&<>\"'",
                  [](char c) { return fmt::format("&#{};", static_cast<int>(c)); });
}

void append(Page& page, const Page& more) { page.insert(page.end(), more.begin(), more.end()); }

TextTable table_of(const Frame& frame, const Display& display) {
  TextTable table{std::vector<std::vector<std::string>>(row_count(frame) + 1)};
  for (const Column& column : frame) {
    table.rows[0].push_back(display.heading(column.name, column.dimension));
    for (std::size_t i = 0; i < column.size(); ++i)
      table.rows[i + 1].push_back(
          column.is_text ? column.texts[i] : display.number(column.numbers[i], column.dimension));
  }
  return table;
}

std::string to_terminal(const Page& page, bool colour) {
  return render(
      page,
      [&](const Title& title) {
        return colour ? "\x1b[1m" + printable(title.text) + "\x1b[0m\n"
                      : printable(title.text) + "\n";
      },
      [](const Paragraph& paragraph) { return printable(paragraph.text) + "\n\n"; },
      [&](const TextTable& table) { return aligned(table, colour); },
      [](const Picture& /*unused*/) { return std::string(); });
}

std::string to_markdown(const Page& page) {
  return render(
      page,
      [](const Title& title) { return fmt::format("{:#>{}} {}\n\n", "", title.level, title.text); },
      [](const Paragraph& paragraph) { return paragraph.text + "\n\n"; },
      [](const TextTable& table) { return markdown_table(table); },
      [](const Picture& /*unused*/) { return std::string(); });
}

std::string to_html(const Page& page) {
  const std::string body = render(
      page,
      [](const Title& title) {
        return fmt::format("<h{0}>{1}</h{0}>\n", title.level, escaped(title.text));
      },
      [](const Paragraph& paragraph) {
        constexpr std::array<const char*, 3> tags{"<p>", "<p class=good>", "<p class=bad>"};
        return tags.at(static_cast<std::size_t>(paragraph.tone)) + escaped(paragraph.text) +
               "</p>\n";
      },
      [](const TextTable& table) { return html_table(table); },
      [](const Picture& picture) {
        if (picture.is_inline)
          return fmt::format("<figure class=wide>{}<figcaption>{}</figcaption></figure>\n",
                             picture.svg, escaped(picture.caption));
        const std::string address = replaced(picture.svg, "%#\"<>&\n\t", [](char c) {
          return fmt::format("%{:02X}", static_cast<int>(c));
        });
        return fmt::format(
            "<figure{2}><img alt=\"{0}\" "
            "src=\"data:image/svg+xml;charset=utf-8,{1}\"><figcaption>{0}</figcaption></figure>\n",
            escaped(picture.caption), address, picture.is_wide ? " class=wide" : "");
      });
  const auto* title = page.empty() ? nullptr : std::get_if<Title>(page.data());
  return fmt::format(
      "<!doctype html>\n<html lang=en><meta charset=utf-8><meta name=viewport "
      "content=\"width=device-width\">\n<title>{}</title>\n<style>{}</style>\n{}</html>\n",
      escaped(title != nullptr ? title->text : "dptrain"), page_style, body);
}

}  // namespace dptrain
