#include "cli/commands/bench_results.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "backends/engine.hpp"
#include "grammar/grammar.hpp"
#include "grammar/setting_table.hpp"
#include "grammar/text.hpp"
#include "readers/json_writer.hpp"

namespace lsys::cli {
namespace {

double per_second(double amount, const StageFigures& stage) {
  return stage.seconds.median > 0 ? amount / stage.seconds.median : 0;
}

double share_of_store_limit(const Measurement& found) {
  return per_second(found.store_limit.seconds.median, found.total);
}

std::string card_shares_as_text(const Measurement& found) {
  if (!found.pinned_copy || !found.on_card || !found.card_limit) return "";
  return fmt::format(
      "  {:.0f}% of a pinned copy; on the card {:.0f} million a second, {:.0f}% of a plain "
      "kernel\n",
      100 * per_second(found.pinned_copy->seconds.median, found.total),
      per_second(found.on_card->segments / 1e6, *found.on_card),
      100 * per_second(found.card_limit->seconds.median, *found.on_card));
}

std::string title_of(const System& system) {
  return fmt::format("{} n={}", printable(system.name), generation_of(system));
}

std::string comparison_as_text(const Benched& one, const std::string& part, const Timing& seconds) {
  if (one.earlier == nullptr) return "";
  const auto compared = one.compare(part, seconds);
  if (!compared) return "  -";
  return fmt::format("  {:.2f}{}", compared->ratio,
                     !compared->overlaps   ? ""
                     : *compared->overlaps ? ", ranges overlap"
                                           : ", ranges apart");
}

std::string time_as_json(const Benched& one, const std::string& part, const Timing& seconds) {
  std::string json = fmt::format(R"("seconds": {}, "min_seconds": {}, "max_seconds": {})",
                                 seconds.median, seconds.least, seconds.most);
  if (one.earlier == nullptr) return json;
  const auto compared = one.compare(part, seconds);
  if (!compared) return json + R"(, "compared": null)";
  return json + fmt::format(R"(, "compared": {{"ratio": {}, "ranges_overlap": {}}})",
                            compared->ratio,
                            compared->overlaps ? fmt::to_string(*compared->overlaps) : "null");
}

std::string job_as_json(const Benched& one) {
  return fmt::format(R"("name": {}, "iterations": {}, "backend": "{}")",
                     json_string(one.system.name), generation_of(one.system),
                     backend_name(one.backend));
}

/// `group` is empty, or ends in '/'.
std::string stages_as_json(const Benched& one, const std::string& group,
                           std::span<const StageFigures> stages) {
  std::vector<std::string> members;
  for (const StageFigures& stage : stages) {
    const std::string rate =
        stage.takes_tokens
            ? fmt::format(R"("symbols": {:.0f}, "symbols_per_second": {})", stage.symbols,
                          per_second(stage.symbols, stage))
            : fmt::format(R"("segments_per_second": {})", per_second(stage.segments, stage));
    members.push_back(
        fmt::format(R"("{}": {{{}, {}, "gigabytes_per_second": {}, "peak_memory_bytes": {}}})",
                    stage.name, time_as_json(one, group + std::string(stage.name), stage.seconds),
                    rate, per_second(stage.bytes / 1e9, stage), stage.peak_bytes));
  }
  return fmt::format("{}", fmt::join(members, ", "));
}

std::string stages_as_text(const Benched& one, const std::string& group,
                           std::span<const StageFigures> stages) {
  std::string text;
  for (const StageFigures& stage : stages) {
    const auto millions = [&](double amount) {
      return amount > 0 ? fmt::format("{:.0f}", per_second(amount / 1e6, stage)) : "-";
    };
    text += fmt::format(
        "  {:<12}{:>10.3f}{:>22}{:>12}{:>12}{:>13}{:>7.1f}{:>9.1f}{}\n", stage.name,
        stage.seconds.median * 1000,
        fmt::format("{:.3f} to {:.3f}", stage.seconds.least * 1000, stage.seconds.most * 1000),
        stage.takes_tokens ? fmt::format("{:.0f}", stage.symbols) : "",
        stage.takes_tokens ? millions(stage.symbols) : "",
        stage.takes_tokens ? "" : millions(stage.segments), per_second(stage.bytes / 1e9, stage),
        static_cast<double>(stage.peak_bytes) / 1e6,
        comparison_as_text(one, group + std::string(stage.name), stage.seconds));
  }
  return text;
}

/// A row for each of `rows`, with a cell for each back end.
template <class Result, class Label, class Cell>
std::string side_by_side(std::span<const Backend> backends, std::span<const Result> results,
                         const std::vector<const Result*>& rows, const Label& label,
                         const Cell& cell) {
  std::string text;
  for (const Result* const row : rows) {
    text += fmt::format("  {:<13}{:<26}", label(*row), title_of(row->system));
    for (const Backend backend : backends) {
      const auto found = std::ranges::find_if(results, [&](const Result& one) {
        return one.backend == backend && title_of(one.system) == title_of(row->system);
      });
      text += fmt::format("{:>20}", found != results.end() ? cell(*found) : "failed");
    }
    text += '\n';
  }
  return text;
}

}  // namespace

std::optional<Comparison> Benched::compare(const std::string& part, const Timing& seconds) const {
  return earlier->compare(
      {system.name, generation_of(system), std::string(backend_name(backend)), part}, seconds);
}

std::string BenchedStages::as_text() const {
  return fmt::format(
             "\n{} on {}: {:.0f} million segments a second, {:.0f}% of the store limit\n{}"
             "  {} symbols, {} segments, checksum {:016x} {}\n",
             title_of(system), backend_name(backend),
             per_second(found.total.segments / 1e6, found.total), 100 * share_of_store_limit(found),
             card_shares_as_text(found), found.symbols, found.segments, found.checksum,
             found.is_correct ? "ok" : "WRONG") +
         fmt::format("  {:<12}{:>10}{:>22}{:>12}{:>12}{:>13}{:>7}{:>9}{}\n", "", "median ms",
                     "least to most", "tokens", "M tokens/s", "M segments/s", "GB/s", "peak MB",
                     earlier != nullptr ? "  times as long as before" : "") +
         stages_as_text(*this, "", found.whole_ways()) + " by stage:\n" +
         stages_as_text(*this, "stages/", found.stages) +
         (found.full_word.empty() ? "" : " on the full word:\n") +
         stages_as_text(*this, "full_word/", found.full_word);
}

std::string BenchedStages::as_json() const {
  return fmt::format(
      R"({{{}, "kind": "{}", "symbols": {}, "segments": {}, "checksum": "{:016x}", "correct": {}, {}, )"
      R"("share_of_store_limit": {}, "stages": {{{}}}, "full_word": {{{}}}}})",
      job_as_json(*this), kind_of_system(system), found.symbols, found.segments, found.checksum,
      found.is_correct, stages_as_json(*this, "", found.whole_ways()), share_of_store_limit(found),
      stages_as_json(*this, "stages/", found.stages),
      stages_as_json(*this, "full_word/", found.full_word));
}

std::string BenchedPicture::as_text() const {
  return fmt::format("\na PNG of {} on {}: {:.1f} ms{}\n", title_of(system), backend_name(backend),
                     seconds.median * 1000, comparison_as_text(*this, "picture", seconds));
}

std::string BenchedPicture::as_json() const {
  return fmt::format("{{{}, {}}}", job_as_json(*this), time_as_json(*this, "picture", seconds));
}

std::string summarise(std::span<const Backend> backends, std::span<const BenchedStages> results,
                      std::span<const BenchedPicture> pictures) {
  std::vector<const BenchedStages*> largest;
  for (const BenchedStages& one : results) {
    const auto same_kind =
        std::ranges::find(largest, kind_of_system(one.system),
                          [](const BenchedStages* other) { return kind_of_system(other->system); });
    if (same_kind == largest.end()) {
      largest.push_back(&one);
    } else if (one.found.segments > (*same_kind)->found.segments) {
      *same_kind = &one;
    }
  }
  std::vector<const BenchedPicture*> drawn;
  for (const BenchedPicture& one : pictures) {
    if (one.backend == backends[0]) drawn.push_back(&one);
  }
  std::string text =
      fmt::format("\nSummary, in million segments a second (and of the store limit)\n{:<41}", "");
  for (const Backend backend : backends) text += fmt::format("{:>20}", backend_name(backend));
  return text + '\n' +
         side_by_side(
             backends, results, largest,
             [](const BenchedStages& one) { return kind_of_system(one.system); },
             [](const BenchedStages& one) {
               return fmt::format("{:.0f} ({:.0f}%)",
                                  per_second(one.found.total.segments / 1e6, one.found.total),
                                  100 * share_of_store_limit(one.found));
             }) +
         side_by_side(
             backends, pictures, drawn, [](const BenchedPicture& /*one*/) { return "a PNG"; },
             [](const BenchedPicture& one) {
               return fmt::format("{:.0f} ms", one.seconds.median * 1000);
             });
}

}  // namespace lsys::cli
