// A Boolean formula over numbered sets, in negation normal form: only a set is ever negated, and
// a run of ANDs or of ORs is one node, however it was grouped.
#pragma once

#include <cstdint>

#include "core/base/host.h"
#include "core/base/span.h"

namespace hll_minhash {

class Formula {
 public:
  static constexpr size_t kMostSets = 10000;  // a set counts each time that it is named
  static constexpr size_t kMostDepth = 1000;  // of runs within runs

  enum class Kind : uint8_t { kSet, kNot, kAnd, kOr };

  struct Token {
    Kind kind;
    uint32_t set = 0;
  };

  struct Node {
    Kind kind;  // never kNot
    bool is_negated;
    uint32_t set;
    uint32_t parent;  // an earlier node; that of the root, which is the first, means nothing
  };

  // From prefix notation, in which AND and OR take two operands. Refuses a formula that is empty,
  // passes a limit, or is true of a value in no set.
  explicit Formula(Span<const Token> tokens);

  [[nodiscard]] Span<const Node> nodes() const { return nodes_; }

 private:
  [[nodiscard]] bool is_true_outside() const;

  Vector<Node> nodes_;
};

}  // namespace hll_minhash
