#include "document.hpp"

#include <fmt/format.h>

#include "io/recordings/recordings.hpp"
#include "page_style.hpp"

namespace plumbline {
namespace {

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

/// The anchor that GitHub gives a heading in Markdown, so that one link serves both forms.
std::string anchor_of(const std::string& heading) {
  std::string anchor;
  for (const unsigned char letter : heading) {
    if (letter == ' ') anchor += '-';
    if (std::isalnum(letter) != 0 || letter == '-' || letter == '_')
      anchor += static_cast<char>(std::tolower(letter));
  }
  return anchor;
}

std::string html_link(const std::string& text, const std::string& heading) {
  return fmt::format("<a href=\"#{}\">{}</a>", anchor_of(heading), escaped(text));
}

std::string markdown_link(const std::string& text, const std::string& heading) {
  return fmt::format("[{}](#{})", markdown_text(text), anchor_of(heading));
}

/// A short cell, such as a number with its interval, stays on one line. A sentence wraps.
std::string html_cell(const std::string& text) {
  constexpr size_t kShort = 24;  // letters
  return (text.size() > kShort ? "<td class=\"long\">" : "<td>") + escaped(text) + "</td>";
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

Document::Document(const std::string& title) : title_(title) {}

void Document::heading(const std::string& text) {
  headings_.push_back(text);
  body_ += fmt::format("<h2 id=\"{}\">{}</h2>\n", anchor_of(text), escaped(text));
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
    body_ += "<tr>" + joined(row, html_cell, "") + "</tr>\n";
    markdown_ += "| " + joined(row, markdown_text, " | ") + " |\n";
  }
  body_ += "</table></div>\n";
  attachments_.push_back({table.name + ".csv", table.to_csv()});
}

void Document::figure(const Figure& figure, const std::string& caption) {
  std::string svg = render_svg(figure);
  body_ += fmt::format(
      R"(<figure style="--width:{}px"><div class="scroll" role="img" aria-label="{}">{}</div>{}</figure>)",
      figure.width, escaped(figure.title), svg.substr(svg.find("<svg")),
      caption.empty() ? "" : "<figcaption>" + escaped(caption) + "</figcaption>");
  markdown_ += fmt::format("\n<img src=\"{}.svg\" width=\"{}\" alt=\"{}\">\n", figure.name, figure.width,
                           escaped(figure.title));
  if (!caption.empty()) markdown_ += "\n" + markdown_text(caption) + "\n";
  attachments_.push_back({figure.name + ".svg", std::move(svg)});
}

void Document::begin_fold(const std::string& caption) {
  const std::string opening = "<details><summary>" + escaped(caption) + "</summary>\n";
  body_ += opening;
  markdown_ += "\n" + opening;
}

void Document::end_fold() {
  body_ += "</details>\n";
  markdown_ += "\n</details>\n";
}

void Document::findings(const std::vector<Finding>& findings) {
  body_ += "<ul>\n";
  markdown_ += "\n";
  for (const auto& [topic, heading, text] : findings) {
    body_ += fmt::format("<li><b>{}.</b> {}</li>\n", html_link(topic, heading), escaped(text));
    markdown_ += fmt::format("- **{}.** {}\n", markdown_link(topic, heading), markdown_text(text));
  }
  body_ += "</ul>\n";
}

void Document::contents(const Document& sections) {
  body_ += "<nav><ol>\n";
  markdown_ += "\n";
  for (size_t i = 0; i < sections.headings_.size(); ++i) {
    const std::string& heading = sections.headings_[i];
    body_ += "<li>" + html_link(heading, heading) + "</li>\n";
    markdown_ += fmt::format("{}. {}\n", i + 1, markdown_link(heading, heading));
  }
  body_ += "</ol></nav>\n";
}

void Document::append(const Document& sections) {
  body_ += sections.body_;
  markdown_ += sections.markdown_;
  headings_.insert(headings_.end(), sections.headings_.begin(), sections.headings_.end());
  attachments_.insert(attachments_.end(), sections.attachments_.begin(), sections.attachments_.end());
}

std::string Document::markdown() const { return "# " + markdown_text(title_) + "\n" + markdown_; }

std::string Document::html() const {
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>{}</title>\n"
      "<style>{}</style>\n</head>\n<body>\n<h1>{}</h1>\n{}</body>\n</html>\n",
      escaped(title_), kPageStyle, escaped(title_), body_);
}

}  // namespace plumbline
