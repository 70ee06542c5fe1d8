-- The state of a full default sketch is smaller.

CREATE OR REPLACE AGGREGATE hll_minhash_union_agg(sketch hll_minhash) (
  SFUNC = hll_minhash_union_step, STYPE = hll_minhash_state, SSPACE = 98352,
  COMBINEFUNC = hll_minhash_union_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_union_enter, MINVFUNC = hll_minhash_union_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_union_frame, PARALLEL = SAFE
);
