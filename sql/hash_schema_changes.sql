-- The schema changes that docs/hashing.md warns of, and their cures.
\pset format unaligned
CREATE TYPE device AS ENUM ('phone', 'desktop');
CREATE TABLE visits (user_id integer, device device);
INSERT INTO visits SELECT id, 'phone' FROM generate_series(1, 100) id;
CREATE INDEX by_hash ON visits (hll_minhash_hash(device));
CREATE TABLE earlier AS
  SELECT hll_minhash_add_agg(visits) AS of_rows, hll_minhash_add_agg(device) AS of_devices
  FROM visits;

ALTER TABLE visits ADD COLUMN country text;
SELECT #(of_rows || hll_minhash_add_agg(visits)) AS whole_row,
       #(of_rows || hll_minhash_add_agg(ROW(user_id, device))) AS old_columns
FROM visits, earlier GROUP BY of_rows;

ALTER TYPE device RENAME VALUE 'phone' TO 'mobile';
SELECT #hll_minhash_add(of_devices, 'mobile'::device) AS new_label,
       #hll_minhash_add(of_devices, 'phone'::text) AS old_label
FROM earlier;

SET enable_seqscan = off;
\set lookup 'SELECT count(*) FROM visits WHERE hll_minhash_hash(device) = hll_minhash_hash(''mobile'')'
:lookup;
REINDEX INDEX by_hash;
:lookup;

DROP TABLE visits, earlier;
DROP TYPE device;
