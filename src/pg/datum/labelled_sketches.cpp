#include "pg/datum/labelled_sketches.h"

#include <numeric>

extern "C" {
#include "utils/builtins.h"
}

namespace hll_minhash::pg {

size_t* checked_order(const Elements& labels, const char* hint) {
  if (labels.has_null()) {
    ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("a label must not be null")));
  }

  const size_t count = labels.values.size();
  auto* order = static_cast<size_t*>(palloc(count * sizeof(size_t)));
  const auto label = [&](size_t place) { return text_of(labels.values[place]); };
  std::iota(order, order + count, 0);
  std::sort(order, order + count, [&](size_t a, size_t b) { return label(a) < label(b); });
  for (size_t i = 1; i < count; ++i) {
    if (label(order[i]) != label(order[i - 1])) continue;
    ereport(ERROR,
            (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
             errmsg("label \"%s\" is given twice", TextDatumGetCString(labels.values[order[i]])),
             errhint("%s", hint)));
  }
  return order;
}

LabelledSketches labelled_arguments(FunctionCallInfo fcinfo, int first, ArrayLimit limit) {
  const Elements labels = array_argument(fcinfo, first, limit);
  const Elements sketches = array_argument(fcinfo, first + 1, limit);
  check_label_for_each(labels, sketches);
  const char* hint =
      "Gather the arguments with hll_minhash_sets_agg(label, sketch), which unites the sketches of "
      "each label.";
  return {labels, sketches, checked_order(labels, hint)};
}

}  // namespace hll_minhash::pg
