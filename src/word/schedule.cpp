#include "word/schedule.hpp"

namespace lsys {

ScheduledStep Schedule::operator[](std::size_t step) const {
  if (step < end_of_generations()) {
    const auto generation = static_cast<std::uint32_t>(step / period());
    const auto round = static_cast<std::uint32_t>(step % period());
    const kernels::RoundName name{generation, round, false};
    if (round == 0) return {Phase::production, generation, name, step + 1};
    return {Phase::decomposition, generation + 1, name, step - round + period()};
  }
  // These keys do not depend on n, so that with variants a part looks the same as the plant grows.
  const auto round = static_cast<std::uint32_t>(step - end_of_generations());
  const std::uint32_t rounds = grammar_.rounds_of(Phase::homomorphism);
  const std::uint32_t last = grammar_.system.iterations;
  if (round == rounds) return {Phase::turtle, last, {last, 0, true}, step + 1};
  return {Phase::homomorphism, last, {last, round + 1, true}, end_of_generations() + rounds};
}

}  // namespace lsys
