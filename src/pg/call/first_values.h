// The notices for values that stand for something else: ids held as text, and stored sketches. A
// call is judged by its first few values, so that later rows cost nothing and one odd value among
// words does not count. For use outside in_core().
#pragma once

#include "pg/server/server.h"

#include "core/sketch/hash.h"
#include "pg/call/call_site.h"
#include "pg/call/spelled_text.h"
#include "pg/datum/arguments.h"

namespace hll_minhash::pg {

class FirstValues {
 public:
  static constexpr uint32_t kJudged = 8;

  // Those of this call site, or null once it has been judged. The argument may have any type.
  static FirstValues* of(FunctionCallInfo fcinfo, int argument, Given given);

  // Counts a value or an element, unless it repeats the one before it. The last one needed brings
  // the verdict.
  void add(FunctionCallInfo fcinfo, Datum value, Hash hash);

  // An aggregate with too few values is judged when its query ends. A plain function is not told of
  // that, and so calls this after each row.
  void end_row(FunctionCallInfo fcinfo, int argument);

  [[nodiscard]] bool is_judged() const { return is_judged_; }

 private:
  enum class Storage { kOther, kText, kName, kBytes };

  FirstValues(Oid type, Given given);

  static Storage storage_of(Oid type);
  static void end_query(Datum values);
  void check_for_sketch(FunctionCallInfo fcinfo, Datum value);
  void check_array_for_sketch(FunctionCallInfo fcinfo, Datum value);
  void notice_if_mostly_spelled(FunctionCallInfo fcinfo);

  Given given_;
  bool is_whole_array_;  // each value is an array, which counts as one member
  Storage storage_;      // of a value, or of an array's elements
  bool is_judged_;
  uint64_t statement_;
  uint32_t count_ = 0;
  Hash last_ = 0;
  std::array<Spelling, kJudged> spellings_{};
};

void add_to_first_values(FunctionCallInfo fcinfo, int argument, Hash hash);

// For each row of a function or aggregate that adds an argument, which is not NULL, as one value.
inline void check_first_values(FunctionCallInfo fcinfo, int argument, Hash hash) {
  const CallSite* site = find_call_site(fcinfo);
  const FirstValues* first = site != nullptr ? site->first_values : nullptr;
  if (likely(first != nullptr && first->is_judged() && is_aggregate_call(fcinfo))) return;
  add_to_first_values(fcinfo, argument, hash);
}

}  // namespace hll_minhash::pg
