#include "core/algebra/difference.h"

#include <utility>

#include "core/algebra/derived.h"
#include "core/estimate/comparison.h"

namespace hll_minhash {

Sketch difference(const Operand& a, const Operand& b) {
  if (a.sketch().is_empty() || b.sketch().is_empty()) return a.sketch();
  if (a.is(Form::kExact) && b.is(Form::kExact)) {
    return sketch_of(keys_in_first_only(a.sketch().positions, b.sketch().positions),
                     a.sketch().params);
  }
  if (!a.has_sample() || !b.has_sample()) refuse_without_sample("a difference");

  Sample rest = sample_of_first_only(a.sample(), b.sample());
  Bounded size = Comparison(a, b).bounded_difference(a);
  if (a.is(Form::kDerived) || b.is(Form::kDerived)) size = no_wider_than_keys(size, view_of(rest));
  return derived_sketch(common_params(a, b), std::move(rest), size,
                        Origin('-').with(a.sketch()).with(b.sketch()));
}

}  // namespace hll_minhash
