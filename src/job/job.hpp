#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>

#include "backends/engine.hpp"
#include "geometry/host_target.hpp"
#include "geometry/outline.hpp"
#include "geometry/trace.hpp"
#include "graph/graph.hpp"
#include "graph/headings.hpp"
#include "job/size_guard.hpp"
#include "lsys/derive.hpp"
#include "word/counts.hpp"
#include "word/growth.hpp"
#include "word/word_text.hpp"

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
  const Features& features() const { return features_; }
  const Growth& growth() const { return growth_; }
  const LogSize& estimate() const { return growth_.last(); }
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
  /// Of the segments, in world units. Throws where it leaves the range of a double.
  const kernels::Extent& extent();
  const Outline& outline();
  /// Turns the camera of a 3D figure. The outline stays as it was first seen.
  void aim(std::array<double, 2> camera) { camera_ = camera; }
  Info info();

  /// `disk` says where the text goes, for the guard.
  void spell(const Range& range, const TextSink& sink, Demand disk = {});

  template <class Line>
  void trace(SegmentTarget<Line>& target, const Tracing& tracing = {}) {
    if (const std::optional<Figure> drawn = figure(tracing)) {
      lsys::trace(engine(), *drawn, target,
                  reporter(tracing.activity, "segments", estimate().segments));
    }
  }

  /// Hands each chunk of segments to the host.
  template <class Line>
  void stream(Streaming streaming, const std::function<void(const SegmentChunk<Line>&)>& sink) {
    streaming.overlapped &= workers_.count() > 1 && !tuning_.timed;  // Else the stages would blur.
    HostTarget<Line> target(engine(), streaming, sink);
    trace(target, streaming.tracing);
    target.finish();
  }

 private:
  EngineSettings engine_settings();
  bool is_stepwise() const;
  Derivation plan(Shortcut shortcut);
  const Derivation& derivation();
  Counts count_symbols();
  void check_brackets();

  const Headings& headings();
  /// Unset where it is certain to be empty.
  std::optional<Figure> figure(const Tracing& tracing);
  kernels::Extent enclose_segments(bool seen_by_camera);
  kernels::Vector3 pivot();
  std::string route();

  void spell_part(const mpz_class& from, const std::optional<mpz_class>& to, const TextSink& sink,
                  Demand demand);

  Grammar grammar_;
  Options options_;
  Tuning tuning_;
  Features features_;
  Workers workers_;
  Growth growth_;
  std::array<double, 2> camera_;

  std::unique_ptr<Engine> engine_;
  std::optional<Derivation> derivation_;
  std::optional<Derivation> unblocked_;
  std::optional<Headings> headings_;
  std::optional<Counts> counts_;
  bool has_sound_brackets_ = false;
  std::optional<std::unique_ptr<Graph>> graph_;
  std::optional<kernels::Extent> extent_;
  std::optional<kernels::Extent> whole_;  // With the polygons.
  std::optional<Outline> outline_;
};

/// Runs `work`, and turns a want of memory into an error that says what to do about it.
void explaining_memory(const Options& options, const std::function<void()>& work);

}  // namespace lsys
