#include "document.hpp"

#include <fmt/format.h>

#include "io/recordings/recordings.hpp"

namespace plumbline {
namespace {

constexpr std::string_view kStyle = R"(
body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 1160px; margin: 2em auto; padding: 0 1em }
h2 { margin-top: 1.8em; border-bottom: 1px solid #ddd }
p { max-width: 52em }
.scroll { overflow-x: auto }
table { border-collapse: collapse; margin: 1em 0; font-variant-numeric: tabular-nums; font-size: 15px }
th, td { padding: .25em .8em; border-bottom: 1px solid #e4e4e4; text-align: left; vertical-align: top }
th { border-bottom: 2px solid #888 }
pre { background: #f4f5f7; padding: .8em; white-space: pre-wrap; overflow-wrap: anywhere; font-size: 14px }
figure { display: inline-block; margin: .4em; max-width: 100%; vertical-align: top }
.warning { border-left: 4px solid #d55e00; background: #fdf3ec; padding: .5em .8em }
)";

std::string escaped(const std::string& text) {
  std::string result;
  for (const char letter : to_utf8(text)) {
    const bool special = std::string_view("<>&\"'").find(letter) != std::string_view::npos;
    result += special ? fmt::format("&#{};", int{letter}) : std::string(1, letter);
  }
  return result;
}

std::string markdown_text(const std::string& text) {
  std::string result;
  for (const char letter : text) {
    if (std::string_view("\\`*<>|").find(letter) != std::string_view::npos) result += '\\';
    result += letter;
  }
  return result;
}

std::string joined(const std::vector<std::string>& cells, std::string (*escape)(const std::string&),
                   std::string_view between) {
  std::vector<std::string> safe(cells.size());
  std::ranges::transform(cells, safe.begin(), escape);
  return fmt::format("{}", fmt::join(safe, between));
}

}  // namespace

std::string Table::to_csv() const {
  const auto field = [](const std::string& text) { return csv_text(text); };
  std::string text = joined(columns, field, ",") + "\n";
  for (const auto& row : rows) text += joined(row, field, ",") + "\n";
  return text;
}

std::string Table::to_text() const {
  std::vector<std::vector<std::string>> lines{columns};
  lines.insert(lines.end(), rows.begin(), rows.end());
  std::vector<size_t> widths(columns.size());
  for (const auto& line : lines) {
    for (size_t i = 0; i < line.size(); ++i) widths[i] = std::max(widths[i], line[i].size());
  }
  std::string text;
  for (const auto& line : lines) {
    for (size_t i = 0; i < line.size(); ++i)
      text += i + 1 < line.size() ? fmt::format("{:<{}}  ", line[i], widths[i]) : line[i] + "\n";
  }
  return text;
}

Document::Document(const std::string& title)
    : title_(escaped(title)),
      body_("<h1>" + title_ + "</h1>\n"),
      markdown_("# " + markdown_text(title) + "\n") {}

void Document::heading(const std::string& text) {
  body_ += "<h2>" + escaped(text) + "</h2>\n";
  markdown_ += "\n## " + markdown_text(text) + "\n";
}

void Document::paragraph(const std::string& text) {
  body_ += "<p>" + escaped(text) + "</p>\n";
  markdown_ += "\n" + markdown_text(text) + "\n";
}

void Document::warning(const std::string& text) {
  body_ += "<p class=\"warning\">" + escaped(text) + "</p>\n";
  markdown_ += "\n> " + markdown_text(text) + "\n";
}

void Document::code(const std::string& text) {
  body_ += "<pre>" + escaped(text) + "</pre>\n";
  markdown_ += "\n";
  for (const std::string& line : split(trim(text), '\n')) markdown_ += "    " + line + "\n";
}

void Document::details(const std::string& caption, const std::string& text) {
  body_ += "<details><summary>" + escaped(caption) + "</summary><pre>" + escaped(text) + "</pre></details>\n";
}

void Document::table(const Table& table) {
  body_ += "<div class=\"scroll\"><table>\n<tr><th>" + joined(table.columns, escaped, "</th><th>") +
           "</th></tr>\n";
  markdown_ += "\n| " + joined(table.columns, markdown_text, " | ") + " |\n|";
  for (size_t i = 0; i < table.columns.size(); ++i) markdown_ += "---|";
  markdown_ += "\n";
  for (const auto& row : table.rows) {
    body_ += "<tr><td>" + joined(row, escaped, "</td><td>") + "</td></tr>\n";
    markdown_ += "| " + joined(row, markdown_text, " | ") + " |\n";
  }
  body_ += "</table></div>\n";
  attachments_.push_back({table.name + ".csv", table.to_csv()});
}

void Document::figure(const Figure& figure) {
  std::string svg = render_svg(figure);
  body_ += fmt::format(R"(<figure style="width:{}px" role="img" aria-label="{}">{}</figure>)", figure.width,
                       escaped(figure.title), svg.substr(svg.find("<svg")));
  markdown_ += fmt::format("\n<img src=\"{}.svg\" width=\"{}\" alt=\"{}\">\n", figure.name, figure.width,
                           escaped(figure.title));
  attachments_.push_back({figure.name + ".svg", std::move(svg)});
}

std::string Document::html() const {
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>{}</title>\n"
      "<style>{}</style>\n</head>\n<body>\n{}</body>\n</html>\n",
      title_, kStyle, body_);
}

}  // namespace plumbline
