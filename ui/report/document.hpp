#pragma once

#include "figure.hpp"
#include "io/text/output_files.hpp"

namespace plumbline {

struct Table {
  std::string name;  ///< Its CSV file's name, without the extension.
  std::vector<std::string> columns;
  std::vector<std::vector<std::string>> rows;

  [[nodiscard]] std::string to_csv() const;
  /// In aligned columns, for a terminal.
  [[nodiscard]] std::string to_text() const;
};

/// A statement, with the heading of the section that supports it.
struct Finding {
  std::string topic;  ///< A few words, which link to the section.
  std::string heading;
  std::string text;
};

/// A report, written once and rendered as one self-contained page and as Markdown. All its text stays text.
class Document {
 public:
  explicit Document(const std::string& title);

  void heading(const std::string& text);
  void paragraph(const std::string& text);
  void warning(const std::string& text);
  void code(const std::string& text);
  /// Code that the page folds away under a caption.
  void details(const std::string& caption, const std::string& text);
  void table(const Table& table);
  /// Figures that follow each other sit side by side where there is room.
  void figure(const Figure& figure, const std::string& caption = "");
  /// What is added between these two is folded away under the caption. Folds do not nest.
  void begin_fold(const std::string& caption);
  void end_fold();
  void findings(const std::vector<Finding>& findings);
  /// Links to another document's headings, for when it is appended.
  void contents(const Document& sections);
  /// All of another document but its title.
  void append(const Document& sections);

  [[nodiscard]] std::string html() const;
  [[nodiscard]] std::string markdown() const;
  /// Each table as CSV and each figure as SVG.
  [[nodiscard]] const OutputFiles& attachments() const { return attachments_; }

 private:
  std::string title_;
  std::string body_;
  std::string markdown_;
  std::vector<std::string> headings_;
  OutputFiles attachments_;
};

}  // namespace plumbline
