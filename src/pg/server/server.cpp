#include "pg/server/server.h"

#include <new>

#include "core/base/host.h"

extern "C" {
#include "miscadmin.h"
}

namespace hll_minhash::pg {
namespace {

// A server error on its way through C++ frames. Its details wait on the server's error stack.
struct ServerError {};

enum class Cause { kServer, kBadInput, kOther };

struct Failure {
  Cause cause = Cause::kOther;
  int sqlstate = 0;
  std::array<char, Error::kTextSize> message{};
  std::array<char, Error::kTextSize> hint{};
};

Failure last_failure;

void remember(Cause cause, int sqlstate, const char* message, const char* hint = "") {
  last_failure.cause = cause;
  last_failure.sqlstate = sqlstate;
  strlcpy(last_failure.message.data(), message, last_failure.message.size());
  strlcpy(last_failure.hint.data(), hint, last_failure.hint.size());
}

// Fills in the error report that is being made.
void describe_last_failure() {
  errcode(last_failure.sqlstate);
  errmsg("%s", last_failure.message.data());
  if (last_failure.hint[0] != '\0') errhint("%s", last_failure.hint.data());
}

int sqlstate_of(Fault fault) {
  switch (fault) {
    case Fault::kInvalidParameter:
      return ERRCODE_INVALID_PARAMETER_VALUE;
    case Fault::kInvalidBytes:
      return ERRCODE_INVALID_BINARY_REPRESENTATION;
    case Fault::kUnsupported:
      return ERRCODE_FEATURE_NOT_SUPPORTED;
    case Fault::kLimitExceeded:
      return ERRCODE_PROGRAM_LIMIT_EXCEEDED;
    case Fault::kOutOfRange:
      return ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE;
  }
  return ERRCODE_INTERNAL_ERROR;
}

}  // namespace

void remember_exception() noexcept {
  try {
    throw;
  } catch (const ServerError&) {
    last_failure.cause = Cause::kServer;
  } catch (const Error& error) {
    remember(Cause::kBadInput, sqlstate_of(error.fault()), error.what(), error.hint());
  } catch (const std::bad_alloc&) {
    remember(Cause::kOther, ERRCODE_OUT_OF_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    remember(Cause::kOther, ERRCODE_INTERNAL_ERROR, error.what());
  } catch (...) {
    remember(Cause::kOther, ERRCODE_INTERNAL_ERROR, "unknown exception in hll_minhash");
  }
}

void raise_remembered_exception() {
  if (last_failure.cause == Cause::kServer) PG_RE_THROW();
  ereport(ERROR, describe_last_failure());
  pg_unreachable();
}

void raise_or_save_remembered_exception([[maybe_unused]] Node* escontext) {
#if PG_VERSION_NUM >= 160000
  if (last_failure.cause == Cause::kBadInput) {
    errsave(escontext, describe_last_failure());
    return;
  }
#endif
  raise_remembered_exception();
}

void call_server(void (*function)(void*), void* argument) {
  volatile bool failed = false;
  PG_TRY();
  { function(argument); }
  PG_CATCH();
  { failed = true; }
  PG_END_TRY();
  if (failed) throw ServerError();
}

size_t work_mem_bytes() noexcept { return static_cast<size_t>(work_mem) * 1024; }

Datum varlena_of(ByteSpan payload) {
  auto* value = static_cast<varlena*>(host().allocate(VARHDRSZ + payload.size()));
  SET_VARSIZE(value, VARHDRSZ + payload.size());
  std::copy(payload.begin(), payload.end(), reinterpret_cast<uint8_t*>(VARDATA(value)));
  return PointerGetDatum(value);
}

}  // namespace hll_minhash::pg
