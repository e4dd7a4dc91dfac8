-- Sign-ins under way, codes, grants and refresh tokens.
CREATE TABLE openid_state (
  model text NOT NULL,
  -- SHA-256 of the ID.
  key bytea NOT NULL,
  grant_id text,
  public_id text,
  payload text NOT NULL,
  consumed boolean NOT NULL DEFAULT false,
  expires_at timestamptz NOT NULL,
  PRIMARY KEY (model, key)
);
CREATE INDEX ON openid_state (grant_id);
CREATE INDEX ON openid_state (public_id);
CREATE INDEX ON openid_state (expires_at);
