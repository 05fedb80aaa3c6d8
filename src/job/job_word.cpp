#include "job/job_word.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "grammar/text.hpp"
#include "graph/graph_blocks.hpp"
#include "graph/graph_sizes.hpp"
#include "job/position.hpp"
#include "word/word_stream.hpp"

namespace lsys {
namespace {

constexpr double kLogMarginOfEstimate = 0.1;

std::uint64_t saturated(const mpz_class& value) {
  return value.fits_ulong_p() ? value.get_ui() : TokenWindow{}.to;
}

}  // namespace

std::size_t JobWord::longest_block() const {
  return std::min(job_.tuning().block_symbols, job_.options().memory / 4096);
}

Derivation JobWord::fresh_derivation(Shortcut shortcut) const {
  if (const auto& given = job_.given_word(); given && given->source) {
    Derivation derivation;
    derivation.source = given->source;
    derivation.stride = 1;
    derivation.blocks = single_symbols(job_.grammar());
    return derivation;
  }
  if (!job_.plan().streams_graph) {
    Derivation derivation =
        make_derivation(job_.grammar(), shortcut, longest_block(), job_.options().seed);
    derivation.on_work = [&job = job_](double work) { job.note_work(work); };
    return derivation;
  }
  const WordGraph& graph = job_.word_graph();
  return derive_from_graph(graph, graph.children(graph.root()), longest_block(), shortcut);
}

const Derivation& JobWord::derivation(Shortcut shortcut) {
  if (const auto known = derivations_.find(shortcut); known != derivations_.end())
    return known->second;
  job_.guard().check({});
  return derivations_[shortcut] = fresh_derivation(shortcut);
}

void JobWord::expect_rereading() {
  const std::size_t room = job_.plan().most_kept_bytes;
  if (room == 0 || std::exchange(has_tried_keeping_, true)) return;
  const Derivation& steps = derivation(job_.plan().for_turtle);
  const double log_bytes =
      job_.estimate().symbols +
      std::log10(static_cast<double>(steps.blocks.size() *
                                     (sizeof(Token) + steps.stride * sizeof(double))) /
                 static_cast<double>(steps.blocks.items.size()));
  if (log_bytes < std::log10(room) - kLogMarginOfEstimate)
    derivations_[job_.plan().for_turtle].kept = WordStream(job_.engine(), steps).keep(room);
}

const Counts& JobWord::counts() {
  if (counts_) return *counts_;
  if (job_.plan().counting != Counting::by_deriving) {
    job_.guard().check_digits();
    return counts_.emplace(job_.plan().counting == Counting::by_graph
                               ? count_by_graph(job_.word_graph(), job_.options().seed)
                               : count_by_generations(job_.grammar()));
  }
  if (job_.plan().for_text == job_.plan().for_turtle) expect_rereading();
  const Derivation& steps = derivation(job_.plan().for_text);
  return counts_.emplace(
      count_by_deriving(job_.engine(), job_.grammar(), steps,
                        job_.reporter("counting", "symbols", job_.estimate().symbols)));
}

void JobWord::check_brackets() {
  if (!job_.grammar().has_balanced_successors()) counts();
}

void JobWord::spell(const Range& range, const TextSink& sink, Demand disk) {
  if (range.from.empty() && range.to.empty()) {
    job_.guard().check(disk);
    check_brackets();
    const auto spelled = job_.reporter("writing", "bytes", job_.estimate().text_bytes);
    const auto take = [&](std::string_view text) {
      sink.take(text);
      spelled(text.size());
    };
    lsys::spell(job_.engine(), job_.workers(), job_.grammar(), derivation(job_.plan().for_text), {},
                {take, sink.overlapped, sink.room});
    return;
  }
  const auto [from, to] = parse_range(range, "the word", [&] { return counts().symbols; });
  spell_part(from, to, sink, disk);
}

void JobWord::spell_part(const mpz_class& from, const std::optional<mpz_class>& to,
                         const TextSink& sink, Demand demand) {
  const auto check_start = [&](const mpz_class& length) {
    if (from <= length) return;
    throw InputError(fmt::format("the range starts at {}, but the word has only {} symbols",
                                 from.get_str(), length.get_str()));
  };
  const auto as_double = [](const mpz_class& count) {
    return mpz_sizeinbase(count.get_mpz_t(), 2) < 1000 ? count.get_d() : 1e300;
  };
  if (job_.plan().is_stepwise) {
    if (to) demand.most_symbols = as_double(*to);
    job_.guard().check(demand);
    check_brackets();
    const TokenWindow window{saturated(from), to ? saturated(*to) : TokenWindow{}.to};
    check_start(lsys::spell(job_.engine(), job_.workers(), job_.grammar(),
                            fresh_derivation(Shortcut::none), window, sink));
    return;
  }
  const mpz_class& length = counts().symbols;
  check_start(length);
  const mpz_class end = std::min(to.value_or(length), length);
  demand.most_symbols = as_double(end - from);
  job_.guard().check(demand);
  const WordGraph& graph = job_.word_graph();
  const Derivation part =
      derive_from_graph(graph, nodes_of_range(graph, from, end), longest_block());
  lsys::spell(job_.engine(), job_.workers(), job_.grammar(), part, {}, sink);
}

}  // namespace lsys
