-- Comparing identities by a language's rules would make indexing slow, and their order depend on the server.
ALTER TABLE events ALTER id TYPE text COLLATE "C";
ALTER TABLE credentials
  ALTER user_id TYPE text COLLATE "C",
  ALTER public_id TYPE text COLLATE "C",
  ALTER username TYPE text COLLATE "C";
ALTER TABLE documents
  ALTER id TYPE text COLLATE "C",
  ALTER public_id TYPE text COLLATE "C",
  -- The last position as of the document's last change: its entity tag.
  ADD version bigint NOT NULL DEFAULT 0,
  -- Its identities and its name, in lower case.
  ADD search text NOT NULL DEFAULT '';
UPDATE documents SET search = lower(concat_ws(E'\n', id, public_id));
CREATE INDEX ON documents (kind, id);

CREATE INDEX ON events (id, position);

-- Every replica polls this. During a large load, max(position) would step over each event that is not yet committed.
CREATE TABLE last_event AS SELECT coalesce(max(position), 0) AS position FROM events;
