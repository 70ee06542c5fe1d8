#include "core/report/formula.h"

#include "core/base/error.h"

namespace hll_minhash {
namespace {

// A place in the formula that the next token is to fill.
struct Place {
  uint32_t parent;
  uint32_t depth;
  bool is_negated;
};

[[noreturn]] void refuse_size(const char* what, size_t most) {
  throw Error(Fault::kLimitExceeded, "formula has more than %zu %s", most, what)
      .with_hint("Evaluate a part of it first, and give the result a label of its own.");
}

}  // namespace

Formula::Formula(Span<const Token> tokens) {
  if (tokens.empty()) throw Error(Fault::kInvalidParameter, "formula is empty");
  Vector<Place> places{{0, 0, false}};
  size_t sets = 0;
  for (const auto [kind, set] : tokens) {
    if (places.empty()) throw Error(Fault::kInvalidParameter, "formula has an operand too many");
    Place place = places.back();
    if (kind == Kind::kNot) {
      places.back().is_negated = !place.is_negated;
      continue;
    }
    places.pop_back();
    if (kind == Kind::kSet) {
      if (++sets > kMostSets) refuse_size("labels", kMostSets);
      nodes_.push_back({kind, place.is_negated, set, place.parent});
      continue;
    }

    const Kind run = (kind == Kind::kAnd) != place.is_negated ? Kind::kAnd : Kind::kOr;
    if (nodes_.empty() || nodes_[place.parent].kind != run) {
      if (++place.depth > kMostDepth) refuse_size("levels of nesting", kMostDepth);
      nodes_.push_back({run, false, 0, place.parent});
      place.parent = static_cast<uint32_t>(nodes_.size() - 1);
    }
    places.insert(places.end(), 2, place);
  }
  if (!places.empty()) throw Error(Fault::kInvalidParameter, "formula lacks an operand");
  if (is_true_outside()) {
    throw Error(Fault::kInvalidParameter, "formula is true of a value that is in no set")
        .with_hint("Name the set to take such values from, as in everyone & !a.");
  }
}

// A run keeps its neutral value until one of its operands has the other.
bool Formula::is_true_outside() const {
  Vector<uint8_t> values;
  for (const Node& node : nodes_) {
    values.push_back(node.is_negated || node.kind == Kind::kAnd ? 1 : 0);
  }
  for (size_t i = nodes_.size() - 1; i > 0; --i) {
    const uint32_t parent = nodes_[i].parent;
    if ((values[i] != 0) == (nodes_[parent].kind == Kind::kOr)) values[parent] = values[i];
  }
  return values[0] != 0;
}

}  // namespace hll_minhash
