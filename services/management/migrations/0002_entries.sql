ALTER TABLE documents
  -- The last position as of the document's last change: its entity tag.
  ADD version bigint NOT NULL DEFAULT 0,
  -- Its identities and its name, in lower case.
  ADD search text NOT NULL DEFAULT '';
UPDATE documents SET search = lower(concat_ws(E'\n', id, public_id));
CREATE INDEX ON documents (kind, id);

CREATE INDEX ON events (id, position);
