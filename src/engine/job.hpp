#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>

#include "engine/compass.hpp"
#include "engine/counts.hpp"
#include "engine/engine.hpp"
#include "engine/graph.hpp"
#include "engine/growth.hpp"
#include "engine/host_target.hpp"
#include "engine/size_guard.hpp"
#include "engine/spell.hpp"
#include "engine/trace.hpp"
#include "lsys/derive.hpp"

namespace lsys {

/// One system with its options. It works each answer out when first asked, by the cheapest route,
/// and keeps it. Whatever derives the word first checks its size and its brackets.
class Job {
 public:
  Job(System system, Options options, const Tuning& tuning = {});
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;

  const Grammar& grammar() const { return grammar_; }
  const System& system() const { return grammar_.system; }
  const Options& options() const { return options_; }
  const LogSize& estimate() const { return estimate_; }
  Workers& workers() { return workers_; }

  Engine& engine();
  /// Which back end the engine runs on. Never `automatic`.
  Backend backend();

  void warn(const std::string& message) const;
  /// A function that adds to the work done, and reports it.
  std::function<void(std::size_t)> reporter(std::string_view activity, std::string_view unit,
                                            double log_total) const;
  /// Why the job is too large for `demand`, unless it is not or is forced.
  std::optional<std::string> refusal(const Demand& demand) const;
  /// Throws the refusal, if any.
  void guard(const Demand& demand) const;

  /// The same for a job that produces every segment, unless there can be none.
  void guard_drawing(Demand demand = {}) const;

  const Counts& counts();
  bool draws_nothing();
  /// Null where the grammar has none.
  const Graph* graph();
  /// In world units; empty with no segments. Throws where it leaves the range of a double.
  const Box& bounds();
  Info info();

  /// `disk` says where the text goes, for the guard.
  void spell(const Range& range, const TextSink& sink, Demand disk = {});

  template <class Real>
  void trace(SegmentTarget<Real>& target, std::string_view activity = "drawing") {
    if (!may_draw()) return;
    lsys::trace(engine(), {grammar_, compass(), turtle_derivation()}, target,
                reporter(activity, "segments", estimate_.segments));
  }

  /// Hands each chunk of segments to the host.
  template <class Real>
  void stream(Streaming streaming, const std::function<void(const SegmentChunk<Real>&)>& sink) {
    streaming.overlapped &= workers_.count() > 1;
    HostTarget<Real> target(engine(), streaming, sink);
    trace(target);
    target.finish();
  }

 private:
  bool is_stepwise() const;
  Derivation plan(Shortcut shortcut);
  const Derivation& derivation();
  const Derivation& turtle_derivation();
  const Compass& compass();
  Counts tally();
  void check_brackets();
  bool may_draw();
  Box enclose_segments();
  void spell_part(const mpz_class& from, const std::optional<mpz_class>& to, const TextSink& sink,
                  Demand demand);

  Grammar grammar_;
  Options options_;
  Tuning tuning_;
  LogSize estimate_;
  Workers workers_;

  std::unique_ptr<Engine> engine_;
  std::optional<Derivation> derivation_;
  std::optional<Derivation> unblocked_;
  std::optional<Compass> compass_;
  std::optional<Counts> counts_;
  std::optional<std::unique_ptr<Graph>> graph_;
  std::optional<Box> bounds_;
};

/// Runs `work`, and turns a want of memory into an error that says what to do about it.
void explaining_memory(const Options& options, const std::function<void()>& work);

}  // namespace lsys
