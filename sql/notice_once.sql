-- Each kind of notice comes once for the user's statement, whatever that runs, and again for the next.
\i sql/include/helpers.sql
\set VERBOSITY terse
CREATE FUNCTION sketch_of(n integer) RETURNS hll_minhash IMMUTABLE LANGUAGE sql
  AS $$ SELECT hll_minhash_add_agg(i::text) FROM generate_series(1, n) i $$;
CREATE FUNCTION one_id(id text) RETURNS hll_minhash IMMUTABLE LANGUAGE plpgsql
  AS $$ BEGIN RETURN hll_minhash_add(NULL, id); END $$;
CREATE FUNCTION doubtful(n integer) RETURNS float8 LANGUAGE plpgsql AS $$
DECLARE
  size float8;
BEGIN
  FOR size IN EXECUTE 'SELECT #(pg_temp.ids(1, 20, 8, 64) - pg_temp.ids(3, 9000, 8, 64))' LOOP END LOOP;
  RETURN size + #sketch_of(n);
END $$;

SELECT count(sketch_of(n)) AS in_sql FROM generate_series(20, 24) n;
SELECT count(doubtful(n)) AS two_kinds FROM generate_series(20, 24) n;
SELECT #sketch_of(20) AS while_planning, count(sketch_of(n)) AS while_running FROM generate_series(20, 24) n;
DO $$ BEGIN FOR n IN 20..24 LOOP PERFORM sketch_of(n); END LOOP; END $$;

-- A procedure that commits, and triggers that run during the statement and at its commit.
CREATE PROCEDURE in_batches() LANGUAGE plpgsql
  AS $$ BEGIN FOR n IN 20..24 LOOP PERFORM sketch_of(n); COMMIT; END LOOP; END $$;
CALL in_batches();
CREATE TABLE events (n integer);
CREATE FUNCTION track() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN PERFORM sketch_of(NEW.n); RETURN NEW; END $$;
CREATE TRIGGER early BEFORE INSERT ON events FOR EACH ROW EXECUTE FUNCTION track();
CREATE CONSTRAINT TRIGGER late AFTER INSERT ON events INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION track();
INSERT INTO events SELECT generate_series(20, 24);

-- Two executions give two, and so do two statements of a transaction.
PREPARE twice AS SELECT count(sketch_of(n)) AS prepared FROM events;
EXECUTE twice;
EXECUTE twice;
BEGIN;
SELECT count(one_id(n::text)) AS first FROM events;
SELECT count(one_id(n::text)) AS second FROM events;
COMMIT;

-- Four statements in one message give four, while planning or running. \; joins them.
SET client_min_messages = notice \; DO $$ BEGIN PERFORM one_id(n::text) FROM events; END $$ \;
CREATE TEMP TABLE planned AS SELECT sketch_of(20) \; CREATE TEMP TABLE run AS SELECT one_id(n::text) FROM events \;
DO $$ BEGIN PERFORM sketch_of(n) FROM events; END $$;

-- A cursor gives one, however often it is fetched from.
BEGIN;
DECLARE sizes CURSOR FOR SELECT #sketch_of(n) AS size FROM events;
FETCH 2 FROM sizes;
MOVE ALL IN sizes;
DECLARE one_by_one CURSOR FOR SELECT #hll_minhash_add(NULL, n || '0') AS size FROM events;
MOVE one_by_one;
MOVE one_by_one;
SELECT #hll_minhash_add(NULL, 'ann') AS between;
MOVE ALL IN one_by_one;
COMMIT;

DROP TABLE events;
DROP ROUTINE sketch_of, one_id, doubtful, in_batches, track;
