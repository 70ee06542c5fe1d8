// A formula is made into a term that one pass can take, from its innermost runs outwards. Like sets
// in a run of ORs are united, and the parts of a run that is still too long are evaluated first.
#include "core/report/evaluate.h"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "core/algebra/derived.h"
#include "core/algebra/precise_union.h"
#include "core/report/term.h"

namespace hll_minhash {
namespace {

using Kind = Formula::Kind;

Hash mixed(Hash hash) { return hash_integer(static_cast<int64_t>(hash)); }

Origin origin_of(Hash identity) { return Origin('f', static_cast<uint32_t>(identity)); }

Term term_of(const Operand& operand, Hash identity, bool is_negated) {
  return {Kind::kSet, identity, 1, is_negated, &operand, {}, {}};
}

// A set that stands for this term.
Term in_place_of(const Term& term, Sketch sketch) {
  Operands made;
  Term set = term_of(made.emplace_back(std::move(sketch)), term.identity, term.is_true_outside);
  set.made = std::move(made);
  return set;
}

Term run_of(Kind kind, Vector<Term> terms) {
  if (terms.size() == 1) return std::move(terms.front());
  Term run{kind, static_cast<Hash>(kind), 0, kind == Kind::kAnd, nullptr, std::move(terms), {}};
  for (const Term& term : run.terms) {
    run.identity += mixed(term.identity);
    run.sets += term.sets;
    if (term.is_true_outside == (kind == Kind::kOr)) run.is_true_outside = term.is_true_outside;
  }
  return run;
}

// Exact sets come first, then other sets from the highest threshold down, and then runs.
void sort_terms(Vector<Term>& terms) {
  const auto rank = [](const Term& x) {
    const bool is_set = x.kind == Kind::kSet;
    return std::tuple(is_set && x.operand->is(Form::kExact),
                      is_set ? x.operand->sample().threshold : 0, x.identity);
  };
  std::sort(terms.begin(), terms.end(),
            [&](const Term& a, const Term& b) { return rank(a) > rank(b); });
}

// Replaces stretches of neighbours by one term each. joins(stretch, next) says whether a stretch
// goes on, and replace() is given each one of several terms as a run.
template <typename Joins, typename Replace>
Vector<Term> replace_stretches(Kind kind, Vector<Term> terms, Joins joins, Replace replace) {
  Vector<Term> replaced;
  for (auto next = terms.begin(); next != terms.end();) {
    Vector<Term> stretch;
    do {
      stretch.push_back(std::move(*next++));
    } while (next != terms.end() && joins(stretch, *next));
    Term run = run_of(kind, std::move(stretch));
    replaced.push_back(run.kind == Kind::kSet ? std::move(run) : replace(std::move(run)));
  }
  return replaced;
}

Sketch precise_union_of(const Vector<Term>& sets) {
  PreciseUnion all;
  for (const Term& set : sets) {
    host().poll();
    all.add(set.operand->sketch());
  }
  return all.finish();
}

class Evaluation {
 public:
  Evaluation(const Formula& formula, const Operands& operands);

  Sketch sketch() &&;

 private:
  void take_filters(Vector<Term>& conjuncts);
  [[nodiscard]] Term shortened(Term term) const;
  [[nodiscard]] Vector<Term> with_unions(Kind kind, Vector<Term> terms) const;
  [[nodiscard]] Sketch sketch_from(Selection selection, const Origin& origin) const;

  const Operands& operands_;
  Vector<size_t> by_size_;  // the operands, smallest first
  Vector<uint32_t> uses_;   // for each operand, how often the formula names it
  Params params_;
  Term root_;
  Vector<OperandRef> filters_;  // smallest first
  Hash identity_;
};

// As in a precise union, exact operands count only if all are, and then by their highest p.
Params params_of_result(const Operands& operands) {
  const auto rank = [](const Operand& x) {
    const int p = x.params().p();
    return std::tuple(x.sketch().is_empty(), x.is(Form::kExact), x.is(Form::kExact) ? -p : p);
  };
  const auto deciding = std::min_element(operands.begin(), operands.end(),
                                         [&](auto& a, auto& b) { return rank(a) < rank(b); });
  return {deciding->params().p(), Params::kMaxK};
}

// A run is shortened when it joins another. The outermost one and its operands wait, since the
// filters may leave one of those alone.
Evaluation::Evaluation(const Formula& formula, const Operands& operands)
    : operands_(operands),
      by_size_(operands.size()),
      uses_(operands.size(), 0),
      params_(params_of_result(operands)) {
  std::iota(by_size_.begin(), by_size_.end(), 0);
  std::stable_sort(by_size_.begin(), by_size_.end(),
                   [&](size_t a, size_t b) { return is_smaller(operands[a], operands[b]); });
  Vector<size_t> ranks(operands.size());
  for (size_t rank = 0; rank < ranks.size(); ++rank) ranks[by_size_[rank]] = rank;

  const Span<const Formula::Node> nodes = formula.nodes();
  for (const Formula::Node& node : nodes) {
    if (node.kind == Kind::kSet) ++uses_.at(node.set);
  }
  Vector<Vector<Term>> terms(nodes.size());
  for (size_t i = nodes.size(); i-- > 0;) {
    host().poll();
    const auto [kind, is_negated, set, parent] = nodes[i];
    Term term = kind == Kind::kSet
                    ? term_of(operands[set], 2 * ranks[set] + (is_negated ? 1 : 0), is_negated)
                    : run_of(kind, std::move(terms[i]));
    if (i == 0) {
      root_ = std::move(term);
    } else {
      terms[parent].push_back(parent == 0 ? std::move(term) : shortened(std::move(term)));
    }
  }
  identity_ = root_.identity;
  if (root_.kind != Kind::kAnd) return;
  take_filters(root_.terms);
  root_ = run_of(Kind::kAnd, std::move(root_.terms));
}

// The largest set is a filter if the formula is that set AND another formula, and so on for that
// one. The other formula is then evaluated just as it would be alone.
void Evaluation::take_filters(Vector<Term>& conjuncts) {
  constexpr size_t kNoPlace = SIZE_MAX;
  Vector<size_t> places(operands_.size(), kNoPlace);
  size_t false_outside = 0;
  for (size_t place = 0; place < conjuncts.size(); ++place) {
    const Term& term = conjuncts[place];
    if (term.is_true_outside) continue;
    ++false_outside;
    if (term.kind == Kind::kSet) places[term.operand - operands_.data()] = place;
  }

  for (size_t rank = by_size_.size(); rank-- > 0;) {
    const size_t set = by_size_[rank];
    if (places[set] == kNoPlace || uses_[set] > 1 || --false_outside == 0) break;
    filters_.emplace_back(operands_[set]);
    conjuncts[places[set]].sets = 0;
  }
  std::reverse(filters_.begin(), filters_.end());
  const auto is_taken = [](const Term& x) { return x.sets == 0; };
  conjuncts.erase(std::remove_if(conjuncts.begin(), conjuncts.end(), is_taken), conjuncts.end());
}

// In a run of ANDs it is the negated sets that are united. A union forgets which set a key came
// from, and has the lowest of their thresholds. So it takes only sets that the formula names once,
// and whose sampling rates are alike. Exact ones must fit in an exact union.
Vector<Term> Evaluation::with_unions(Kind kind, Vector<Term> terms) const {
  constexpr double kAlike = 2;
  const auto may_unite = [&](const Term& x) {
    return x.kind == Kind::kSet && x.made.empty() && x.is_true_outside == (kind == Kind::kAnd) &&
           uses_[x.operand - operands_.data()] == 1 && !x.operand->is(Form::kDerived) &&
           x.operand->params().k() != 0;
  };
  std::stable_partition(terms.begin(), terms.end(), may_unite);
  double values = 0;
  const auto joins = [&](const Vector<Term>& stretch, const Term& next) {
    if (!may_unite(next)) return false;
    const Operand& first = *stretch.front().operand;
    values = (stretch.size() == 1 ? first.size() : values) + next.operand->size();
    if (first.is(Form::kExact)) return next.operand->is(Form::kExact) && values <= Params::kMaxK;
    return sampling_rate(first.sample().threshold) <=
           kAlike * sampling_rate(next.operand->sample().threshold);
  };
  return replace_stretches(kind, std::move(terms), joins, [kind](Term run) {
    return run.kind == kind ? in_place_of(run, precise_union_of(run.terms)) : std::move(run);
  });
}

// The operands of the term are short enough already.
Term Evaluation::shortened(Term term) const {
  if (term.kind == Kind::kSet) return term;
  const Kind kind = term.kind;
  const auto sets_in = [](const Vector<Term>& terms) {
    return std::accumulate(terms.begin(), terms.end(), size_t{0},
                           [](size_t sets, const Term& x) { return sets + x.sets; });
  };
  const auto fits = [&](const Vector<Term>& stretch, const Term& next) {
    return sets_in(stretch) + next.sets <= Term::kMostSets;
  };
  const auto evaluated = [this](const Term& run) {
    return in_place_of(run, sketch_from(select(run, {}), origin_of(run.identity)));
  };

  sort_terms(term.terms);
  Vector<Term> terms = with_unions(kind, std::move(term.terms));
  while (sets_in(terms) > Term::kMostSets) {
    sort_terms(terms);
    terms = replace_stretches(kind, std::move(terms), fits, evaluated);
  }
  return run_of(kind, std::move(terms));
}

// An exact sketch may be over its limit here, so that it is still exact for the next pass.
Sketch Evaluation::sketch_from(Selection selection, const Origin& origin) const {
  if (!selection.is_exact && selection.size.ceiling > 0) {
    return derived_sketch(params_, std::move(selection.sample), selection.size, origin);
  }
  Sketch sketch;
  sketch.params = params_;
  if (selection.is_exact) sketch.positions = std::move(selection.sample.keys);
  return sketch;
}

Sketch Evaluation::sketch() && {
  const auto is_set = [](const Term& x) { return x.kind == Kind::kSet; };
  const auto is_exact = [](const Operand& x) { return x.is(Form::kExact); };
  const bool is_union =
      root_.kind == Kind::kOr && std::all_of(root_.terms.begin(), root_.terms.end(), is_set);
  // A union of exact sets may be too large to be exact, where a part of it is not.
  if (is_union &&
      (filters_.empty() || !std::all_of(operands_.begin(), operands_.end(), is_exact))) {
    root_ = in_place_of(root_, precise_union_of(root_.terms));
  } else {
    for (Term& term : root_.terms) term = shortened(std::move(term));
    root_ = shortened(std::move(root_));
  }
  if (root_.kind == Kind::kSet && filters_.empty()) return root_.operand->sketch();

  Selection selection = select(root_, filters_);
  if (selection.is_exact) return sketch_of(std::move(selection.sample.keys), params_);
  Origin origin = origin_of(identity_);
  for (const size_t set : by_size_) {
    host().poll();
    origin.with(operands_[set].sketch());
  }
  return sketch_from(std::move(selection), origin);
}

}  // namespace

Sketch evaluate(const Formula& formula, const Operands& operands) {
  return Evaluation(formula, operands).sketch();
}

}  // namespace hll_minhash
