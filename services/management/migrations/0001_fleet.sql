-- Writers take one lock, so positions rise in the order of commits.
CREATE TABLE events (
  position bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  kind text NOT NULL,
  id text NOT NULL,
  -- A user's public identities before and after, for the watch stream.
  public_ids text[] NOT NULL,
  author text NOT NULL,
  recorded_at timestamptz NOT NULL DEFAULT now(),
  body bytea NOT NULL
);

-- The present state of each user, group and alias: a projection of the events.
CREATE TABLE documents (
  kind text NOT NULL,
  id text NOT NULL,
  public_id text,
  body bytea NOT NULL,
  PRIMARY KEY (id, kind)
);
CREATE INDEX ON documents (public_id);

CREATE TABLE credentials (
  user_id text NOT NULL,
  public_id text NOT NULL,
  username text NOT NULL,
  realm text NOT NULL,
  md5 text NOT NULL,
  sha256 text NOT NULL
);
CREATE INDEX ON credentials (user_id);
CREATE INDEX ON credentials (public_id);
CREATE INDEX ON credentials (username);
