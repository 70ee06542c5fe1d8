#include "pg/call/lazy_sketch.h"

#include "pg/call/doubts.h"
#include "pg/datum/sketch_datum.h"

extern "C" {
#include "nodes/primnodes.h"
#include "utils/expandeddatum.h"
#include "utils/memutils.h"
}

namespace hll_minhash::pg {
namespace {

// How many calls at the start of a chain keep their operands, which pays in a join. More
// may where the operators differ, so that (a || b || c || d) & target still keeps its target.
constexpr int kEarlyCallsOfOneFunction = 3;
constexpr int kEarlyCalls = 8;

// It has a memory context of its own, which is deleted without running a destructor. The server
// gets only a read-only pointer, so whoever keeps the value makes a flat copy. PL/pgSQL would take
// over a read-write one and free it, though an aggregate or ANY may pass the same value again.
struct LazySketch {
  ExpandedObjectHeader header;
  const Node* returned_by;  // the call that gave it to its only reader, if that is known

  // What is still to be done, or else its result.
  const Operation* operation;
  const Operand* a;
  const Operand* b;
  MemoryContextCallback hold;
  Sketch* built;

  ByteSpan bytes;  // empty until it is flattened
};

template <typename T>
T* moved_to_host(T value) {
  return new (host().allocate(sizeof(T))) T(std::move(value));
}

Size flat_size(ExpandedObjectHeader* header) {
  auto* lazy = reinterpret_cast<LazySketch*>(header);
  if (lazy->bytes.empty()) {
    lazy->bytes = in_core([&] {
      const ContextSwitch to_result(header->eoh_context);
      return ByteSpan(*moved_to_host(lazy->built != nullptr
                                         ? encode(*lazy->built)
                                         : encode(lazy->operation->build(*lazy->a, *lazy->b))));
    });
  }
  return VARHDRSZ + lazy->bytes.size();
}

void flatten_into(ExpandedObjectHeader* header, void* result, Size size) {
  const ByteSpan bytes = reinterpret_cast<LazySketch*>(header)->bytes;
  SET_VARSIZE(result, size);
  std::memcpy(VARDATA(result), bytes.data(), bytes.size());
}

constexpr ExpandedObjectMethods kMethods{flat_size, flatten_into};

LazySketch& new_lazy_sketch() {
  LazySketch* lazy = nullptr;
  in_server([&] {
    // NOLINTNEXTLINE(bugprone-implicit-widening-of-multiplication-result): the server's sizes
    MemoryContext memory =
        AllocSetContextCreate(CurrentMemoryContext, "hll_minhash result", ALLOCSET_SMALL_SIZES);
    lazy = new (MemoryContextAlloc(memory, sizeof(LazySketch))) LazySketch{};
    EOH_init_header(&lazy->header, &kMethods, memory);
  });
  return *lazy;
}

LazySketch* as_lazy(Datum sketch) {
  if (!VARATT_IS_EXTERNAL_EXPANDED(DatumGetPointer(sketch))) return nullptr;
  ExpandedObjectHeader* header = DatumGetEOHP(sketch);
  return header->eoh_methods == &kMethods ? reinterpret_cast<LazySketch*>(header) : nullptr;
}

// The arguments of a call. Any other expression has none.
const List* arguments_of(const Node* expression) {
  if (expression == nullptr) return NIL;
  if (IsA(expression, OpExpr)) return reinterpret_cast<const OpExpr*>(expression)->args;
  return IsA(expression, FuncExpr) ? reinterpret_cast<const FuncExpr*>(expression)->args : NIL;
}

const Node* expression_of(FunctionCallInfo fcinfo) {
  return fcinfo->flinfo != nullptr ? fcinfo->flinfo->fn_expr : nullptr;
}

Datum returned(FunctionCallInfo fcinfo, LazySketch& lazy) {
  lazy.returned_by = expression_of(fcinfo);
  return EOHPGetRODatum(&lazy.header);
}

// The argument, if it is a lazy sketch that has come straight from its call. Nothing else can read
// it.
LazySketch* own_argument(FunctionCallInfo fcinfo, int argument) {
  LazySketch* lazy = as_lazy(PG_GETARG_DATUM(argument));
  if (lazy == nullptr) return nullptr;
  const List* arguments = arguments_of(expression_of(fcinfo));
  return argument < list_length(arguments) && list_nth(arguments, argument) == lazy->returned_by
             ? lazy
             : nullptr;
}

void free_if_own(FunctionCallInfo fcinfo, int argument) {
  if (LazySketch* lazy = own_argument(fcinfo, argument))
    MemoryContextDelete(lazy->header.eoh_context);
}

// The sketch may lie in the argument's memory.
Sketch take_argument(FunctionCallInfo fcinfo, int argument) {
  const LazySketch* lazy = own_argument(fcinfo, argument);
  if (lazy == nullptr) return read_sketch(PG_GETARG_DATUM(argument));
  return lazy->built != nullptr ? std::move(*lazy->built)
                                : lazy->operation->build(*lazy->a, *lazy->b);
}

Oid result_type_of(const Node* call) {
  return IsA(call, OpExpr) ? reinterpret_cast<const OpExpr*>(call)->opresulttype
                           : reinterpret_cast<const FuncExpr*>(call)->funcresulttype;
}

Oid function_of(const Node* call) {
  return IsA(call, OpExpr) ? reinterpret_cast<const OpExpr*>(call)->opfuncid
                           : reinterpret_cast<const FuncExpr*>(call)->funcid;
}

// Whether so many calls of this one's kind are nested inside it.
// NOLINTNEXTLINE(misc-no-recursion): to a fixed depth
bool follows_calls(const Node* call, int count, Oid (*kind_of)(const Node* call)) {
  const List* arguments = arguments_of(call);
  for (int i = 0; i < list_length(arguments); ++i) {
    const auto* inner = static_cast<Node*>(list_nth(arguments, i));
    if (arguments_of(inner) == NIL || kind_of(inner) != kind_of(call)) continue;
    if (count == 1 || follows_calls(inner, count - 1, kind_of)) return true;
  }
  return false;
}

}  // namespace

Datum lazy_sketch(FunctionCallInfo fcinfo, const Operation& operation,
                  const OperandPair& operands) {
  free_if_own(fcinfo, 0);
  free_if_own(fcinfo, 1);
  if (!may_be_held(operands)) return sketch_datum(operation.build(operands.a, operands.b));
  LazySketch& lazy = new_lazy_sketch();
  lazy.operation = &operation;
  lazy.a = &operands.a;
  lazy.b = &operands.b;
  hold(operands, lazy.header.eoh_context, lazy.hold);
  return returned(fcinfo, lazy);
}

Datum passed_on(FunctionCallInfo fcinfo, int argument) noexcept {
  if (LazySketch* lazy = as_lazy(PG_GETARG_DATUM(argument))) {
    lazy->returned_by = own_argument(fcinfo, argument) != nullptr ? expression_of(fcinfo) : nullptr;
  }
  return PG_GETARG_DATUM(argument);
}

std::optional<double> count_if_lazy(FunctionCallInfo fcinfo) {
  const LazySketch* lazy = as_lazy(PG_GETARG_DATUM(0));
  if (lazy == nullptr) return std::nullopt;
  const double count = lazy->built != nullptr ? checked_count(fcinfo, summary_of(*lazy->built))
                                              : lazy->operation->count(fcinfo, *lazy->a, *lazy->b);
  free_if_own(fcinfo, 0);
  return count;
}

bool is_late_in_chain(FunctionCallInfo fcinfo) noexcept {
  const Node* call = expression_of(fcinfo);
  return follows_calls(call, kEarlyCallsOfOneFunction, function_of) ||
         follows_calls(call, kEarlyCalls, result_type_of);
}

// A stored first operand that does not change is passed on, so an upsert rewrites no TOAST.
Datum next_in_chain(FunctionCallInfo fcinfo,
                    Sketch (*build)(FunctionCallInfo fcinfo, const Operand& a, const Operand& b)) {
  LazySketch& next = new_lazy_sketch();
  bool is_first = false;
  {
    const Operand a(take_argument(fcinfo, 0));
    const Operand b(take_argument(fcinfo, 1));
    const ContextSwitch to_result(next.header.eoh_context);
    next.built = moved_to_host(build(fcinfo, a, b));
    is_first = own_argument(fcinfo, 0) == nullptr && compare(*next.built, a.sketch()) == 0;
  }
  free_if_own(fcinfo, 0);
  free_if_own(fcinfo, 1);
  if (!is_first) return returned(fcinfo, next);
  MemoryContextDelete(next.header.eoh_context);
  return passed_on(fcinfo, 0);
}

}  // namespace hll_minhash::pg
