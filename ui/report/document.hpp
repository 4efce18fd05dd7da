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
  void figure(const Figure& figure);

  [[nodiscard]] std::string html() const;
  [[nodiscard]] const std::string& markdown() const { return markdown_; }
  /// Each table as CSV and each figure as SVG.
  [[nodiscard]] const OutputFiles& attachments() const { return attachments_; }

 private:
  std::string title_;
  std::string body_;
  std::string markdown_;
  OutputFiles attachments_;
};

}  // namespace plumbline
