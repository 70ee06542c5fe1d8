-- outcome_of(query) runs a query of one column. It gives "answer", "null", "refused: ..." for an
-- error that is the caller's fault, or "FAULT: ..." for any other error and any impossible answer.

-- No count or ratio is negative, but for plain inclusion-exclusion, which is shown as published.
-- Amounts may be, and an edge or a quantile's bound may be infinite. They must still be in order.
CREATE FUNCTION flaw_in(answer anyelement) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  fields jsonb := CASE WHEN pg_typeof(answer) = 'record'::regtype THEN to_jsonb(answer) END;
BEGIN
  IF answer::text ~ 'NaN' THEN RETURN answer::text; END IF;
  IF fields ?| '{total, fraction, bucket, difference}' THEN
    RETURN (SELECT min(answer::text)
            FROM (VALUES ('total', 'total_'), ('mean', 'mean_'), ('difference', 'difference_'),
                         ('estimate', '')) AS intervals (name, prefix)
            WHERE (fields ->> name)::float8 NOT BETWEEN (fields ->> (prefix || 'lower'))::float8
                                                    AND (fields ->> (prefix || 'upper'))::float8
               OR fields ->> name ~ 'Infinity');
  END IF;
  RETURN CASE WHEN answer::text ~ 'Infinity' THEN answer::text
              WHEN answer::text ~ '^[(]inclusion_exclusion,' THEN NULL
              WHEN pg_typeof(answer) IN ('record', 'float8') AND answer::text ~ '(^|[(,])-'
              THEN answer::text END;
END $$;

-- A sketch must pass the validator again, and have a count within its bounds.
CREATE FUNCTION flaw_in(answer hll_minhash) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
  RETURN (SELECT CASE WHEN lower > estimate OR estimate > upper THEN b::text ELSE flaw_in(b) END
          FROM hll_minhash_bounds(answer::bytea::hll_minhash) b);
EXCEPTION WHEN OTHERS THEN
  RETURN SQLERRM;
END $$;

CREATE FUNCTION outcome_of(query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  flaw text;
  answers bigint;
BEGIN
  EXECUTE format('SELECT min(flaw_in(answer)), count(answer) FROM (%s OFFSET 0) s(answer)', query)
    INTO flaw, answers;
  RETURN coalesce('FAULT: ' || flaw, CASE answers WHEN 0 THEN 'null' ELSE 'answer' END);
EXCEPTION
  WHEN data_exception OR feature_not_supported OR program_limit_exceeded OR datatype_mismatch THEN
    RETURN format('refused: %s %s', SQLSTATE, SQLERRM);
  WHEN OTHERS THEN
    RETURN format('FAULT: %s %s', SQLSTATE, SQLERRM);
END $$;
