-- Calls of the extension's functions and operators with some arguments untyped, as drivers and
-- literals leave them. pg_temp.meaning_of() gives what the parser takes one for.

CREATE TEMPORARY VIEW members AS
SELECT classid, objid FROM pg_depend JOIN pg_extension ON pg_extension.oid = refobjid
WHERE deptype = 'e' AND extname = 'hll_minhash';

CREATE FUNCTION pg_temp.typed(type regtype) RETURNS text LANGUAGE sql AS $$
  SELECT 'NULL::' || CASE type::text WHEN 'anyelement' THEN 'numeric' WHEN 'anyarray' THEN 'bigint[]'
                     ELSE type::text END $$;

-- Each subset of a function's arguments is untyped, with each number of defaults left out. An
-- operator gets every pair of the types that may stand beside a sketch.
CREATE TEMPORARY TABLE untyped_calls AS
SELECT format('%s(%s)', proname, string_agg(
         CASE WHEN untyped >> place & 1 = 1 THEN 'NULL' ELSE pg_temp.typed(
           CASE WHEN provariadic <> 0 AND place = pronargs - 1 THEN provariadic
           ELSE proargtypes[place] END) END, ', ' ORDER BY place)) AS call
FROM pg_proc JOIN members ON (classid, objid) = ('pg_proc'::regclass, pg_proc.oid),
     generate_series(pronargs - pronargdefaults, pronargs::integer) AS given,
     generate_series(0, (1 << given) - 1) AS untyped, generate_series(0, given - 1) AS place
WHERE NOT 'internal'::regtype = ANY (proargtypes)
GROUP BY pg_proc.oid, proname, given, untyped
UNION
SELECT concat_ws(' ', CASE WHEN oprleft <> 0 THEN a END, oprname, b)
FROM pg_operator JOIN members ON (classid, objid) = ('pg_operator'::regclass, pg_operator.oid),
     array_append(ARRAY['NULL', 'NULL::text', 'NULL::bytea', 'NULL::hll_minhash[]'],
                  pg_temp.typed(oprright)) AS operands,
     unnest(operands) AS a, unnest(operands) AS b;

-- The functions that it calls, casts included. NULL if the call is refused.
CREATE FUNCTION pg_temp.meaning_of(call text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  meaning text;
BEGIN
  EXECUTE format('CREATE TEMPORARY VIEW parsed AS SELECT (%s) IS NULL', call);
  SELECT string_agg(id[1]::oid::regprocedure::text, ', ') INTO meaning
  FROM pg_rewrite, regexp_matches(ev_action::text, ':(?:funcid|opfuncid|aggfnoid) (\d+)', 'g') AS id
  WHERE ev_class = 'parsed'::regclass;
  RAISE 'undo the view';
EXCEPTION WHEN OTHERS THEN
  RETURN meaning;
END $$;
