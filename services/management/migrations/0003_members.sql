-- Who a group or an alias lists.
ALTER TABLE documents ADD COLUMN members text[];
CREATE INDEX ON documents USING gin (members) WITH (fastupdate = off) WHERE members IS NOT NULL;
