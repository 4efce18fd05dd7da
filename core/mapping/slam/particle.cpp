#include "particle.hpp"

namespace plumbline {
namespace {

/// When the particles are drawn anew.
struct ResamplingTuning {
  /// Particles for each effective one. Resampling sooner would lose variety for nothing.
  double thinning = 2.0;
};
constexpr ResamplingTuning kResampling;

}  // namespace

void resample_if_needed(std::vector<Particle>& particles, double draw) {
  const double top = std::ranges::max_element(particles, {}, &Particle::log_weight)->log_weight;
  const auto weight = [&](const Particle& particle) { return std::exp(particle.log_weight - top); };
  double sum = 0;
  double sum_of_squares = 0;
  for (const Particle& particle : particles) {
    sum += weight(particle);
    sum_of_squares += weight(particle) * weight(particle);
  }
  if (sum * sum / sum_of_squares >= particles.size() / kResampling.thinning) return;
  // Systematic resampling: one draw, then even steps.
  std::vector<Particle> drawn;
  drawn.reserve(particles.size());
  size_t source = 0;
  double reached = weight(particles[0]);
  for (size_t i = 0; i < particles.size(); ++i) {
    while (reached < (i + draw) * sum / particles.size() && source + 1 < particles.size())
      reached += weight(particles[++source]);
    drawn.emplace_back(particles[source]).log_weight = 0;
  }
  particles = std::move(drawn);
}

}  // namespace plumbline
