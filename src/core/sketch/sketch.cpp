#include "core/sketch/sketch.h"

#include <tuple>

#include "core/sketch/imbalance.h"

namespace hll_minhash {
namespace {

// A derived sketch has no registers, and its threshold says how far its sample reaches, whatever
// its k. So it can grow, though it gains no keys by that.
void check_can_fold(const Sketch& sketch, Params to) {
  const Params from = sketch.params;
  if (sketch.form == Form::kEstimated && smallest(from, to) != to) {
    throw Error(Fault::kInvalidParameter,
                "cannot enlarge estimated sketch from (%d, %u) to (%d, %u)", from.p(), from.k(),
                to.p(), to.k())
        .with_hint(
            "Only an exact or derived sketch can grow. Build it again with the larger p and k.");
  }
  if (sketch.form == Form::kDerived && to.k() == 0) {
    throw Error(Fault::kInvalidParameter, "cannot fold a derived sketch to k = 0")
        .with_hint("An intersection or a difference has a sample and no registers.");
  }
}

}  // namespace

const char* name_of(Form form) {
  switch (form) {
    case Form::kExact:
      return "exact";
    case Form::kEstimated:
      return "estimated";
    case Form::kDerived:
      break;
  }
  return "derived";
}

void SketchSummary::describe(ByteSpan registers, KeySpan keys) {
  histogram = histogram_of(registers);
  imbalance = imbalance_of(registers, histogram);
  lowest_key = keys.empty() ? 0 : keys[0];
}

SketchSummary summary_of(const Sketch& sketch) {
  SketchSummary summary;
  summary.params = sketch.params;
  summary.form = sketch.form;
  summary.samples = static_cast<uint32_t>(sketch.positions.size() + sketch.sample.keys.size());
  summary.threshold = sketch.sample.threshold;
  if (sketch.form == Form::kEstimated) summary.describe(sketch.registers, sketch.sample.keys);
  summary.derived = sketch.derived;
  return summary;
}

Sketch sketch_of(Vector<Position> positions, Params params) {
  Sketch sketch;
  sketch.params = params;
  if (positions.size() <= params.exact_limit()) {
    sketch.positions = std::move(positions);
    return sketch;
  }
  sketch.form = Form::kEstimated;
  sketch.registers = zero_registers(params.p());
  for (const Position position : positions) {
    update_register(sketch.registers.data(), params.p(), hash_at(position));
  }
  sketch.sample.keys = keys_of(positions);
  keep_lowest(sketch.sample, params.k());
  return sketch;
}

Sketch fold(Sketch sketch, Params params) {
  if (sketch.params == params) return sketch;
  if (sketch.form == Form::kExact) return sketch_of(std::move(sketch.positions), params);

  check_can_fold(sketch, params);
  if (sketch.form == Form::kEstimated) {
    sketch.registers = fold_registers(sketch.registers, params.p());
  }
  keep_lowest(sketch.sample, params.k());
  sketch.params = params;
  return sketch;
}

bool absorbs(const Sketch& sketch, Hash hash) {
  const Position position = position_of(hash);
  if (sketch.form == Form::kExact) {
    return std::binary_search(sketch.positions.begin(), sketch.positions.end(), position);
  }
  if (sketch.form == Form::kDerived) return false;

  const int p = sketch.params.p();
  const Sample& sample = sketch.sample;
  const Key key = key_of(position);
  return sketch.registers[register_index(hash, p)] >= register_rank(hash, p) &&
         (key > sample.threshold ||
          std::binary_search(sample.keys.begin(), sample.keys.end(), key));
}

int compare(const Sketch& a, const Sketch& b) {
  const auto heading = [](const Sketch& s) {
    return std::tuple(s.form, s.params.p(), s.params.k(), s.sample.threshold, s.derived.fields(),
                      s.origin);
  };
  const auto contents = [](const Sketch& s) {
    return std::tie(s.positions, s.sample.keys, s.registers);
  };
  if (heading(a) != heading(b)) return heading(a) < heading(b) ? -1 : 1;
  if (contents(a) != contents(b)) return contents(a) < contents(b) ? -1 : 1;
  return 0;
}

}  // namespace hll_minhash
