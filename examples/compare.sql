-- The count of a sketch, or the total in a row of hll_minhash_amounts, with its bounds.
CREATE FUNCTION with_bounds(sketch hll_minhash) RETURNS jsonb
LANGUAGE sql AS 'SELECT to_jsonb(hll_minhash_bounds(sketch))';

CREATE FUNCTION with_bounds(amounts record) RETURNS jsonb
LANGUAGE plpgsql AS $$
BEGIN
    RETURN jsonb_build_object('estimate', round(amounts.total::numeric),
                              'lower', round(amounts.total_lower::numeric),
                              'upper', round(amounts.total_upper::numeric));
END
$$;

-- Runs a query of (label, either of those) rows and a query of (label, exact number) rows, and sets
-- their answers side by side. The first row carries the time that each whole query took.
CREATE FUNCTION compare(sketches text, exactly text)
RETURNS TABLE (users text, estimate bigint, "95% bounds" text, exact bigint, error text,
               "sketch ms" numeric, "exact ms" numeric)
LANGUAGE plpgsql AS $$
DECLARE
    started timestamptz;
    estimates jsonb;
    counts jsonb;
BEGIN
    started := clock_timestamp();
    EXECUTE format('SELECT jsonb_object_agg(label, with_bounds(answer))
                    FROM (%s) AS answers (label, answer)', sketches) INTO estimates;
    "sketch ms" := round(1000 * extract(epoch FROM clock_timestamp() - started)::numeric, 1);

    started := clock_timestamp();
    EXECUTE format('SELECT jsonb_object_agg(label, n)
                    FROM (%s) AS answers (label, n)', exactly) INTO counts;
    "exact ms" := round(1000 * extract(epoch FROM clock_timestamp() - started)::numeric, 1);

    FOR users, estimate, "95% bounds" IN
        SELECT key, bounds.estimate, format('%s to %s', bounds.lower, bounds.upper)
        FROM jsonb_each(estimates),
             jsonb_to_record(value) AS bounds (estimate float8, lower float8, upper float8)
        ORDER BY key
    LOOP
        exact := coalesce((counts -> users)::numeric, 0);
        error := to_char(100.0 * (estimate - exact) / nullif(exact, 0), 'S990.00%');
        RETURN NEXT;
        "sketch ms" := NULL;
        "exact ms" := NULL;
    END LOOP;
END
$$;
