-- The transaction that wrote the row: readers follow it, and wait for none that is still open.
ALTER TABLE events ADD COLUMN xid bigint NOT NULL DEFAULT pg_current_xact_id()::text::bigint;
CREATE INDEX events_xid ON events (xid);
ALTER TABLE refusals ADD COLUMN xid bigint NOT NULL DEFAULT pg_current_xact_id()::text::bigint;
CREATE INDEX refusals_xid ON refusals (xid);

-- How many streams have been erased. One that is used again starts at version 1, which a cached copy would miss.
CREATE TABLE erased (streams bigint NOT NULL);
INSERT INTO erased VALUES (0);
