#pragma once

#include "support/matchers.hpp"

namespace plumbline {

inline ShellResult on_display(const Workspace& here, const std::string& script) {
  here.write("script.sh", script);
  // Tests that start together must not pick one display, and a server that resets when xdotool leaves it
  // turns the window away.
  return here.shell(
      "timeout 900 xvfb-run -n $((100 + $$ % 900)) -a -s '-screen 0 1280x720x24 -noreset' bash -e script.sh");
}

/// Opens the window, and gives the script `see` (waits for a pattern in the title), `saved` (waits for a
/// file), `key`, `drag`, `click` and `scroll` (a place, and notches up).
inline ShellResult with_window(const Workspace& here, const std::string& arguments,
                               const std::string& script) {
  const std::string functions = R"bash( & app=$!
    trap 'kill $app 2>/dev/null || true' EXIT
    until window=$(xdotool search --name 'Plumbline -' 2>/dev/null); do kill -0 $app; sleep 0.1; done
    title() { xdotool getwindowname $window; }
    see() {
      for i in $(seq 1200); do title | grep -qE "$1" && return; sleep 0.05; done
      echo "never saw '$1' in: $(title)" >&2; return 1
    }
    saved() {
      for i in $(seq 600); do [ -s "$1" ] && return; sleep 0.05; done
      echo "never saw '$1' among: $(ls)" >&2; return 1
    }
    key() { xdotool keydown $1 sleep 0.1 keyup $1 sleep 0.1; }
    drag() { xdotool mousemove $1 $2 sleep 0.4 mousedown 1 sleep 0.4 mousemove $3 $4 sleep 0.4 mouseup 1 sleep 0.4; }
    click() { xdotool mousemove $1 $2 sleep 0.2 mousedown 1 sleep 0.2 mouseup 1 sleep 0.3; }
    scroll() { xdotool mousemove $1 $2 sleep 0.2 click --repeat $3 --delay 20 4 sleep 0.3; }
    xdotool mousemove 640 300 windowfocus --sync $window
  )bash";
  return on_display(here, "plumbline gui --json " + arguments + functions + script + "\nkey q; wait $app\n");
}

}  // namespace plumbline
