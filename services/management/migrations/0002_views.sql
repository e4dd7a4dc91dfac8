-- Views of the other services' published events. All of them can be rebuilt.

CREATE TABLE feeds (
  service text PRIMARY KEY,
  -- A mcptt.history.v1.Cursor.
  cursor bytea,
  -- Raised by each write, so that a page is applied by one replica, once.
  turn bigint NOT NULL DEFAULT 0,
  behind boolean NOT NULL DEFAULT true,
  reader text,
  read_at timestamptz
);
INSERT INTO feeds (service) VALUES ('sip-edge'), ('participating'), ('xcap'), ('affiliation'), ('controlling');

-- Affiliations, sign-ins, alerts and emergencies.
CREATE TABLE periods (
  id bigint GENERATED ALWAYS AS IDENTITY,
  kind text COLLATE "C" NOT NULL,
  -- The stream; for a sign-in, the client.
  subject text COLLATE "C" NOT NULL,
  user_id text COLLATE "C" NOT NULL,
  since timestamptz NOT NULL,
  until timestamptz,
  detail jsonb NOT NULL,
  PRIMARY KEY (kind, id)
);
CREATE UNIQUE INDEX ON periods (kind, subject, user_id) WHERE until IS NULL;
CREATE INDEX ON periods (kind, subject, id);
CREATE INDEX ON periods (user_id);
CREATE INDEX ON periods (until) WHERE until IS NOT NULL;

CREATE TABLE calls (
  id text COLLATE "C" PRIMARY KEY,
  stream text COLLATE "C" NOT NULL,
  started_at timestamptz NOT NULL,
  ended_at timestamptz,
  state jsonb NOT NULL
);
CREATE INDEX ON calls (stream) WHERE ended_at IS NULL;
CREATE INDEX ON calls (started_at, id);
-- Those of groups. The planner can prove a comparison from an equality, but not a LIKE.
CREATE INDEX ON calls (stream, started_at) WHERE stream < 'private/';

CREATE TABLE call_logs (
  call_id text COLLATE "C" NOT NULL,
  turn bigint NOT NULL,
  -- Who called in or was invited in this part.
  users text[] COLLATE "C" NOT NULL,
  -- A mcptt.history.v1.CallLog.
  log bytea NOT NULL,
  PRIMARY KEY (call_id, turn)
) WITH (toast_tuple_target = 8160);
-- Compressing a short call's log would cost more than all else that is done with it.
ALTER TABLE call_logs ALTER COLUMN log SET STORAGE EXTERNAL;
CREATE INDEX ON call_logs USING gin (users);

CREATE TABLE refusals (
  id bigint GENERATED ALWAYS AS IDENTITY,
  at timestamptz NOT NULL,
  service text NOT NULL,
  -- The stream's user, public ID or group.
  subject text COLLATE "C" NOT NULL,
  call_id text NOT NULL,
  detail jsonb NOT NULL,
  PRIMARY KEY (at, id)
);
CREATE INDEX ON refusals (subject, at);
CREATE INDEX ON refusals USING hash (call_id);

-- What each write of the views touched, for every replica's live feed. Writers take one lock, so positions rise in the
-- order of commits.
CREATE TABLE view_changes (
  position bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  at timestamptz NOT NULL DEFAULT now(),
  calls text[] NOT NULL DEFAULT '{}',
  periods bigint[] NOT NULL DEFAULT '{}',
  everything boolean NOT NULL DEFAULT false
);
