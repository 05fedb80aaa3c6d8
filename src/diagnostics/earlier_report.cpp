#include "diagnostics/earlier_report.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "grammar/text.hpp"
#include "lsys/error.hpp"
#include "readers/read_file.hpp"

namespace lsys {

EarlierReport::EarlierReport(const std::string& path) {
  using Json = nlohmann::json;
  const auto add = [&](const Json& job, const std::string& part, const Json& time) {
    const double median = time.at("seconds");
    times_[{job.at("name"), job.at("iterations"), job.at("backend"), part}] = {
        {median, time.value("min_seconds", median), time.value("max_seconds", median)},
        time.contains("min_seconds")};
  };
  const std::string text = read_file(path, path);
  try {
    const Json report = Json::parse(text);
    for (const Json& result : report.at("results")) {
      for (const std::string part :
           {"total", "store_limit", "pinned_copy", "on_card", "card_limit"}) {
        if (result.contains(part)) add(result, part, result[part]);
      }
      for (const std::string group : {"stages", "full_word"}) {
        if (group != "stages" && !result.contains(group)) continue;
        for (const auto& stage : result.at(group).items())
          add(result, group + "/" + stage.key(), stage.value());
      }
    }
    if (report.contains("pictures")) {
      for (const Json& picture : report["pictures"]) add(picture, "picture", picture);
    }
    settings = {{"method", report.at("method")},
                {"threads", std::to_string(report.at("threads").get<unsigned>())},
                {"precision", report.value("precision", "double")}};
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();  // It starts with "[its number] ".
    throw InputError(fmt::format("{} is not a report of 'lsys bench --json': {}", in_quotes(path),
                                 printable(cause.substr(cause.find(' ') + 1, 200))));
  }
}

std::optional<Comparison> EarlierReport::compare(const TimedWork& work, const Timing& now) const {
  const auto found = times_.find({work.system, work.iterations, work.backend, work.part});
  if (found == times_.end() || !(found->second.seconds.median > 0)) return std::nullopt;
  const auto& [before, has_range] = found->second;
  const double ratio = now.median / before.median;
  if (!std::isfinite(ratio)) return std::nullopt;
  return Comparison{ratio, has_range ? std::optional(now.overlaps(before)) : std::nullopt};
}

}  // namespace lsys
