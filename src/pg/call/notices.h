// Keeps each kind of notice or warning to once for the statement that the user sent, whatever
// functions and triggers it runs. Each process of a parallel query keeps its own count.
// take_turn() is for use outside in_core().
#pragma once

#include "pg/server/server.h"

namespace hll_minhash::pg {

enum class Notice {
  kGuess,
  kShrunkUnion,
  kCitext,
  kUnevenHashes,
  kHllSettings,
  kSpelledText,
  kStoredSketch,
  kSharedMembers,
};

// Whether the notice is known to have been given, so that the caller need not look for a cause.
bool was_given(FunctionCallInfo fcinfo, Notice notice) noexcept;

// Records the notice, and returns whether the caller is the first to, and so should raise it. The
// call site remembers it too, for a cursor that is read between other statements. `fcinfo` may be
// null.
bool take_turn(FunctionCallInfo fcinfo, Notice notice);

// A number that changes with each of the user's statements.
uint64_t user_statement_number();

// While one exists, every notice counts as given. For use inside in_core().
class Muted {
 public:
  Muted() { ++depth; }
  Muted(const Muted&) = delete;
  Muted& operator=(const Muted&) = delete;
  ~Muted() { --depth; }

 private:
  friend bool was_given(FunctionCallInfo fcinfo, Notice notice) noexcept;
  inline static int depth = 0;
};

}  // namespace hll_minhash::pg
