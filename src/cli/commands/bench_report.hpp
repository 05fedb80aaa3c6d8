#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "backends/engine.hpp"
#include "cli/commands/bench_results.hpp"

namespace lsys::cli {

struct BenchSettings {
  Options options{};
  Precision precision = Precision::float64;
  unsigned runs = 5;
  bool json = false;
  std::optional<std::string> earlier_report{};
};

/// Runs measurements on each back end, prints them unless JSON is wanted, and goes on past a
/// failing GPU.
class BenchReport {
 public:
  explicit BenchReport(BenchSettings settings);

  /// The first job on a GPU pays for its context, and perhaps for compiling.
  void time_start();
  void check_backends();
  void time_stages(const System& system);
  void time_picture(const System& system, const View& view, Method method);
  void summarise() const;

  /// `more` is further members of the object, each after a comma.
  std::string as_json(std::string_view more = "") const;
  /// Prints the JSON if that is wanted, and throws the first failure.
  void finish() const;

  std::vector<std::string> errors;

 private:
  void say(std::string_view text) const;
  void read_earlier_report(const std::string& path);
  void on_each_backend(const std::function<void(const Options&)>& work);

  BenchSettings given_;
  CudaStatus cuda_ = cuda_status();
  double load_;  // Before the benchmark adds its own.
  unsigned threads_;
  const char* method_ = given_.options.method == Method::scan ? "scan" : "auto";
  const char* precision_name_ = given_.precision == Precision::float32 ? "single" : "double";
  std::vector<Backend> backends_;
  std::unique_ptr<EarlierReport> earlier_;
  std::vector<BenchedStages> results_;
  std::vector<BenchedPicture> pictures_;
  std::vector<std::string> starts_;
};

}  // namespace lsys::cli
