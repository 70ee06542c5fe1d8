// accuracy quick|full DIRECTORY [STUDY...]
// Runs the studies, writes each one's figures to DIRECTORY/STUDY, and fails if one misses a
// criterion.
#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <string>
#include <vector>

#include "studies.h"

namespace hll_minhash::accuracy {
namespace {

int run(const std::vector<std::string>& arguments) {
  const auto& studies = Registration::by_name();
  const auto is_study = [&studies](const std::string& name) { return studies.count(name) != 0; };

  if (arguments.size() < 2 || (arguments[0] != "quick" && arguments[0] != "full") ||
      !std::all_of(arguments.begin() + 2, arguments.end(), is_study)) {
    std::fputs("usage: accuracy quick|full DIRECTORY [STUDY...]\nstudies:", stderr);
    for (const auto& study : studies) std::fprintf(stderr, " %s", study.first.c_str());
    std::fputc('\n', stderr);
    return 2;
  }

  bool has_failed = false;
  for (const auto& [name, study] : studies) {
    const bool is_named = std::count(arguments.begin() + 2, arguments.end(), name) != 0;
    if (arguments.size() > 2 && !is_named) continue;
    const std::string directory = arguments[1] + "/" + name;
    std::filesystem::create_directories(directory);
    Report report(directory, arguments[0] == "quick");
    study(report);
    has_failed = has_failed || report.has_failed();
  }
  return has_failed ? 1 : 0;
}

}  // namespace
}  // namespace hll_minhash::accuracy

int main(int argc, char** argv) {
  namespace accuracy = hll_minhash::accuracy;
  return accuracy::run_program(argc, argv, accuracy::run);
}
