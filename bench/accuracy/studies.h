// The accuracy studies. A study's file registers it, outside any function:
//
//   const Registration grid_study("grid", study_grid);
//
// A quick report gets fewer trials and smaller sets.
#pragma once

#include <map>
#include <string>

#include "report.h"

namespace hll_minhash::accuracy {

class Registration {
 public:
  using Function = void (*)(Report&);

  Registration(const char* name, Function function) { by_name().emplace(name, function); }

  static std::map<std::string, Function>& by_name() {
    static std::map<std::string, Function> studies;
    return studies;
  }
};

}  // namespace hll_minhash::accuracy
