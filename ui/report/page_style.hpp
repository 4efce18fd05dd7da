#pragma once

#include <string_view>

namespace plumbline {

/// The style sheet of every report. A table or a figure that is too wide for the screen scrolls by itself,
/// and a shadow marks the side with more to see. A figure shrinks only while its lettering stays readable.
inline constexpr std::string_view kPageStyle = R"(
body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 1160px; margin: 2em auto; padding: 0 1em; overflow-wrap: break-word }
h1, h2 { line-height: 1.25 }
h2 { margin-top: 1.6em; padding-bottom: .15em; border-bottom: 1px solid #ddd }
p, ul { max-width: 56em }
ul { padding-left: 1.2em }
ul li { margin: .35em 0 }
nav ol { columns: 2 24em }
a { color: #0060a0 }
.scroll { overflow-x: auto; background: linear-gradient(to right, #fff 50%, #fff0) left / 40px 100% no-repeat local, linear-gradient(to left, #fff 50%, #fff0) right / 40px 100% no-repeat local, linear-gradient(to right, #0003, #0000) left / 12px 100% no-repeat, linear-gradient(to left, #0003, #0000) right / 12px 100% no-repeat }
table { border-collapse: collapse; margin: .7em 0; font-variant-numeric: tabular-nums; font-size: 15px }
th, td { padding: .25em .7em; border-bottom: 1px solid #e4e4e4; text-align: left; vertical-align: top }
th { border-bottom: 2px solid #888; vertical-align: bottom }
td { white-space: nowrap }
td.long { white-space: normal; min-width: 12em }
pre { background: #f4f5f7; padding: .8em; white-space: pre-wrap; overflow-wrap: anywhere; font-size: 14px }
figure { display: inline-block; width: var(--width); max-width: 100%; margin: .4em .8em .4em 0; vertical-align: top }
figure svg { display: block; min-width: calc(.66 * var(--width)); mix-blend-mode: multiply }
figcaption { font-size: 14px; color: #555 }
details { margin: .6em 0 }
summary { cursor: pointer; color: #0060a0 }
.warning { border-left: 4px solid #d55e00; background: #fdf3ec; padding: .5em .8em }
@media (max-width: 600px) {
  body { font-size: 15px; margin: 1em auto; padding: 0 .7em }
  h1 { font-size: 1.6em }
  h2 { font-size: 1.25em }
  table, pre, figcaption { font-size: 13px }
  th, td { padding: .25em .45em }
  figure { margin-right: 0 }
}
@media print {
  figure, tr { break-inside: avoid }
  .scroll { overflow: visible; background: none }
}
)";

}  // namespace plumbline
