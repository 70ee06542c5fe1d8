#include "core/algebra/state_format.h"

#include "core/base/byte_stream.h"
#include "core/format/format.h"
#include "core/format/magic.h"
#include "core/format/sketch_list.h"

namespace hll_minhash {
namespace {

constexpr uint8_t kMagic = 'S';

}  // namespace

Bytes encode_state(const Accumulator& accumulator) {
  const Bytes parts = encode_list(accumulator.parts());
  ByteWriter out(2 + parts.size());
  out.write(kMagic);
  out.write(kFormatVersion);
  out.append(parts);
  return out.finish();
}

Accumulator decode_state(ByteSpan bytes) {
  Accumulator accumulator;
  for (const Sketch& part : decode_state_parts(bytes)) {
    host().poll();
    accumulator.add(part);
  }
  return accumulator;
}

Vector<Sketch> decode_state_parts(ByteSpan bytes) {
  ByteReader in(bytes, "aggregate state");
  read_state_heading(in, kMagic);

  Vector<Sketch> parts = decode_list(in.take(in.left()));
  if (parts.empty()) throw Error(Fault::kInvalidBytes, "aggregate state holds no sketch");
  for (size_t i = 0; i < parts.size(); ++i) {
    if ((parts[i].form == Form::kDerived) != (i > 0)) {
      throw Error(Fault::kInvalidBytes, "part %zu of aggregate state is %s, expected %s", i + 1,
                  name_of(parts[i].form), i > 0 ? "derived" : "exact or estimated");
    }
  }
  return parts;
}

}  // namespace hll_minhash
