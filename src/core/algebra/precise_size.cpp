#include "core/algebra/precise_size.h"

#include "core/format/format.h"

namespace hll_minhash {
namespace {

constexpr const char* kSubject = "aggregate state";

bool allows_max_k(int64_t max_k) { return max_k != 0 && Params::allows_k(max_k); }

}  // namespace

PreciseSize::PreciseSize(int64_t max_k) : max_k_(static_cast<uint32_t>(max_k)) {
  if (!allows_max_k(max_k)) {
    throw Error(Fault::kInvalidParameter, "max_k must be between %u and %u, not %lld",
                Params::kMinK, Params::kMaxK, static_cast<long long>(max_k));
  }
}

void PreciseSize::add(Params params, Form form, bool is_empty) {
  if (is_empty) {
    add(Kind::kEmpty, params);
    return;
  }
  add(form == Form::kExact ? Kind::kExact : Kind::kEstimated, params);
  smallest_ = smallest(smallest_, params);
}

void PreciseSize::add(const PreciseSize& other) {
  check_max_k(other.max_k_);
  add(other.kind_, other.deciding_);
  smallest_ = smallest(smallest_, other.smallest_);
}

void PreciseSize::add(Kind kind, Params params) {
  if (kind < kind_) return;
  if (kind == kind_ && kind == Kind::kEstimated) {
    deciding_ = smallest(deciding_, params);
  } else if (kind > kind_ || params.p() > deciding_.p()) {
    deciding_ = params;
  }
  kind_ = kind;
}

void PreciseSize::check_max_k(int64_t max_k) const {
  if (max_k != max_k_) {
    throw Error(Fault::kInvalidParameter, "max_k must not change within a group: %lld after %u",
                static_cast<long long>(max_k), max_k_);
  }
}

Params PreciseSize::working() const {
  return {kind_ == Kind::kEstimated ? deciding_.p() : Params::kMaxP, max_k_};
}

Params PreciseSize::of_exact() const { return kind_ == Kind::kNone ? Params() : with_k(max_k_); }

// A direct build is estimated only if the set has more than k values. It has more than any
// estimated row's k. It also has more values than keys here, since the row that set the threshold
// has more values than keys. A sample that ends short of its threshold comes from rows with fewer
// than k keys, where two more values share keys; one more than the keys then keeps that threshold.
Params PreciseSize::of_estimated(const Sample& sample) const {
  if (kind_ != Kind::kEstimated) return with_k(max_k_);
  const bool is_full = !sample.keys.empty() && sample.keys.back() == sample.threshold;
  const size_t k = std::max<size_t>(sample.keys.size() + (is_full ? 0 : 1), deciding_.k());
  return with_k(static_cast<uint32_t>(std::clamp<size_t>(k, Params::kMinK, max_k_)));
}

Params PreciseSize::with_k(uint32_t k) const {
  return smallest_.k() == 0 ? smallest_ : Params(deciding_.p(), k);
}

void PreciseSize::write(ByteWriter& out) const {
  out.write(max_k_);
  out.write(static_cast<uint8_t>(kind_));
  for (const Params params : {deciding_, smallest_}) {
    out.write(static_cast<uint8_t>(params.p()));
    out.write(params.k());
  }
}

PreciseSize PreciseSize::read(ByteReader& in) {
  const auto max_k = in.read<uint32_t>();
  const auto kind = static_cast<Kind>(in.read<uint8_t>());
  if (!allows_max_k(max_k) || kind > Kind::kEstimated) {
    throw Error(Fault::kInvalidBytes, "%s has a max_k of %u and rows of kind %d", kSubject, max_k,
                static_cast<int>(kind));
  }
  PreciseSize size(max_k);
  size.kind_ = kind;
  size.deciding_ = read_params(in, kSubject);
  size.smallest_ = read_params(in, kSubject);
  if (kind > Kind::kEmpty && smallest(size.smallest_, size.deciding_) != size.smallest_) {
    throw Error(Fault::kInvalidBytes, "%s has a row below its smallest size", kSubject);
  }
  return size;
}

}  // namespace hll_minhash
