#pragma once

#include <functional>
#include <memory>
#include <string>

#include "backends/engine.hpp"
#include "backends/workers.hpp"
#include "graph/command_word.hpp"
#include "plan/backend_choice.hpp"
#include "plan/size_guard.hpp"
#include "scene/scene.hpp"
#include "word/growth_probe.hpp"

namespace lsys {

/// What a job starts from: its checked input, its plan, and the means to run it.
class JobSetup : public Scene {
 public:
  JobSetup(const System& system, const Options& options, Answer answer = Answer::output,
           const Tuning& tuning = {});
  /// With a `word`, the system's rules play no part.
  JobSetup(const System& system, std::optional<CommandWord> word, Options options, Answer answer,
           Tuning tuning);
  JobSetup(const JobSetup&) = delete;
  JobSetup& operator=(const JobSetup&) = delete;

  const Grammar& grammar() const final { return grammar_; }
  const Grammar& rules() const final { return given_ && given_->rules ? *given_->rules : grammar_; }
  /// The word of an excerpt, or of a figure between two generations. Unset where the rules derive
  /// the word.
  const std::optional<CommandWord>& given_word() const { return given_; }
  const Options& options() const final { return options_; }
  const Tuning& tuning() const { return tuning_; }
  Answer answer() const { return answer_; }
  const Features& features() const final { return features_; }
  const Growth& growth() const { return growth_; }
  /// For Tuning::growth. Null unless it took a probe, and lies far below every limit.
  std::shared_ptr<const Growth> growth_to_share() const;
  const LogSize& estimate() const final { return growth_.last(); }
  const Plan& plan() const final { return plan_; }
  void give_up_solid_graph();
  const SizeGuard& guard() const final { return guard_; }
  SizeGuard& guard() { return guard_; }
  void cap_segments(double log_segments) { guard_.cap_segments(log_segments); }
  void set_range(const Range& segments) { options_.segments = segments; }
  /// Takes another style, unless that changes the plan or the overview. Returns whether it did.
  bool restyle(const Style& style);

  Workers& workers() final { return workers_; }

  /// The word's graph. The grammar must be fixed, or the plan must use a graph.
  const WordGraph& word_graph() final;
  /// The engine, which is started when first asked for.
  Engine& engine() final;
  /// Takes the engine of another job, before it has started its own.
  void share_engine_of(JobSetup& other);
  /// The same for an engine of its own back end.
  void share_engine(std::shared_ptr<Engine> engine) { engine_ = std::move(engine); }
  /// Which back end the engine runs on. Never `automatic`.
  Backend backend();
  /// What `auto` would choose if the GPU works, and by which rule.
  BackendChoice backend_choice() const;
  Workload workload() const {
    return Workload::of(plan_, rules(), estimate(), answer_, is_picture_);
  }
  /// Says that the output is a picture, before the back end is chosen.
  void expect_picture() { is_picture_ = true; }
  bool is_picture() const { return is_picture_; }

  std::function<void(std::size_t)> reporter(std::string_view activity, std::string_view unit,
                                            double log_total) const final;
  /// For Derivation::on_work. It keeps judging the job's size, and reports the progress of a word
  /// that is slow to give its first symbols.
  void note_work(double work);

 private:
  bool grows_slowly() const;
  void count_drawn_segments();
  EngineSettings engine_settings();
  Growth estimate_growth();
  Growth probe(double effort);
  void announce_compiling() const;

  std::optional<CommandWord> given_;
  Grammar grammar_;
  Options options_;
  Tuning tuning_;
  Answer answer_;
  Features features_{grammar_, options_.population.scatter.has_value()};
  Workers workers_{options_.threads};
  std::optional<WordGraph> word_graph_;  // Estimating the growth may build it.
  Growth growth_ = estimate_growth().multiply(options_.population.size());
  Built built_;
  Plan plan_;
  SizeGuard guard_{rules(), growth_, plan_, options_};
  double next_review_ = 20 * kUsualProbingEffort;  // In work.
  bool is_picture_ = false;
  Backend backend_ = options_.backend;
  std::shared_ptr<Engine> engine_;
};

}  // namespace lsys
