#pragma once

#include <benchmark/benchmark.h>

#include <chrono>
#include <functional>
#include <string>

#include "support/workspace.hpp"

namespace plumbline {

/// The least time per call, in seconds, over several batches that last about `budget` seconds together.
inline double seconds_per_call(const std::function<void()>& call, double budget = 0.3) {
  const auto time = [&](int calls) {
    const auto start = std::chrono::steady_clock::now();
    for (int i = 0; i < calls; ++i) call();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() / calls;
  };
  double least = time(1);
  for (int batch = 0; batch < 5 && least < budget; ++batch)
    least = std::min(least, time(1 + static_cast<int>(budget / 5 / least)));
  return least;
}

struct Usage {
  double seconds = 0;
  double megabytes = 0;  ///< Peak resident memory.
};

/// Runs a command under GNU time. Throws if it fails.
inline Usage usage_of(const Workspace& here, const std::string& command) {
  const auto start = std::chrono::steady_clock::now();
  const ShellResult result = here.shell("env time -f %M -o .usage " + command);
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  if (result.status != 0) throw std::runtime_error(command + " failed: " + result.err);
  return {elapsed.count(), std::stod(here.read(".usage")) / 1024};
}

/// Registers a benchmark that runs once and reports its findings as counters.
inline bool measure_once(const char* name, void (*body)(benchmark::State&)) {
  benchmark::RegisterBenchmark(
      name,
      [body](benchmark::State& state) {
        try {
          while (state.KeepRunning()) body(state);
        } catch (const std::exception& error) {
          state.SkipWithError(dataset("").empty() ? "is PLUMBLINE_DATASETS set?" : error.what());
        }
      })
      ->Iterations(1)
      ->Unit(benchmark::kSecond);
  return true;
}

}  // namespace plumbline
