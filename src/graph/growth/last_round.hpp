#pragma once

#include "backends/engine.hpp"
#include "graph/growth/blend.hpp"
#include "word/word_stream.hpp"

namespace lsys {

/// The rules of a system whose n lies between two generations.
struct TwoGenerations {
  explicit TwoGenerations(System system);

  double fraction;
  Grammar older;
  Grammar newer;
};

/// Takes modules of the older generation, and gives the commands of each while it grows. The
/// rewriting passes make both what the turtle reads for a module now, and what it will read for its
/// successor. So chance, contexts and homomorphisms do just as in the two whole generations.
class LastRound {
 public:
  /// The engine and the rules must outlive it, and the engine must be a CPU's.
  LastRound(Engine& engine, const TwoGenerations& rules, std::uint64_t seed);

  /// Takes the next part of the older generation. Where chance goes by place, the parts must come
  /// in the word's order. With contexts, one part must be the whole word.
  void take(WordPart modules);
  /// The commands of the module at that position in the last part. Valid until the next call.
  const Blend& blend_of(std::size_t module, const Surroundings& surroundings);

 private:
  /// The rest of a derivation, from the end of the older generation on.
  struct Ending {
    Ending(Engine& engine, const Grammar& from, std::uint64_t seed);

    void take(WordPart modules);
    void gather(std::size_t module, std::vector<Command>& commands) const;

    const Grammar& grammar;
    Derivation derivation;
    WordStream stream;
    WordPart word;
    std::vector<std::size_t> ends;  ///< By module that was taken: the end of its part of `word`.
  };

  const TwoGenerations& rules_;
  Ending older_;
  Ending newer_;
  std::vector<Command> before_;
  std::vector<Command> after_;
  Blend blended_;
};

}  // namespace lsys
