#pragma once

#include <map>
#include <optional>

#include "job/job_setup.hpp"
#include "word/counts.hpp"
#include "word/word_text.hpp"

namespace lsys {

/// A job's word. It works each answer out when first asked, and keeps it. Whatever derives the word
/// first checks its size and its brackets.
class JobWord {
 public:
  explicit JobWord(JobSetup& job) : job_(job) {}

  const Derivation& derivation(Shortcut shortcut);
  /// Says that the turtle's word is about to be read for the first of several times. Where the plan
  /// has room, it is then derived just once.
  void expect_rereading();
  /// Counting by deriving includes the segments that '%' cuts: see Job::counts.
  const Counts& counts();
  /// Throws an InputError for a ']' that closes nothing.
  void check_brackets();

  /// `disk` says where the text goes, for the guard.
  void spell(const Range& range, const TextSink& sink, Demand disk = {});

 private:
  std::size_t longest_block() const;
  Derivation fresh_derivation(Shortcut shortcut) const;
  void spell_part(const mpz_class& from, const std::optional<mpz_class>& to, const TextSink& sink,
                  Demand demand);

  JobSetup& job_;
  std::map<Shortcut, Derivation> derivations_;
  std::optional<Counts> counts_;
  bool has_tried_keeping_ = false;
};

}  // namespace lsys
