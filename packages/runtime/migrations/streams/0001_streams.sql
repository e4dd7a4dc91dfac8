-- Rebuilt by the heartbeats within a second, so a crash may empty it.
CREATE UNLOGGED TABLE replicas (
  id integer PRIMARY KEY,
  renewed_at timestamptz NOT NULL
);

CREATE TABLE partitions (
  id integer PRIMARY KEY,
  owner integer,
  -- The fencing token: raised by each new owner, checked by each commit.
  epoch bigint NOT NULL DEFAULT 0
);
INSERT INTO partitions (id) SELECT generate_series(0, 63);

CREATE TABLE events (
  stream text COLLATE "C" NOT NULL,
  version bigint NOT NULL,
  type text NOT NULL,
  data bytea NOT NULL,
  at timestamptz NOT NULL DEFAULT now(),
  PRIMARY KEY (stream, version)
);
CREATE INDEX events_at ON events USING brin (at);

-- A row only for a stream that has a snapshot, a timer or look-up keys.
CREATE TABLE streams (
  stream text COLLATE "C" PRIMARY KEY,
  partition integer NOT NULL,
  snapshot bytea,
  snapshot_version bigint NOT NULL DEFAULT 0,
  -- Epoch milliseconds; never later than the stream's next deadline.
  wake_at bigint,
  keys text[]
);
CREATE INDEX streams_wake_at ON streams (wake_at) WHERE wake_at IS NOT NULL;
CREATE INDEX streams_keys ON streams USING gin (keys) WITH (fastupdate = off) WHERE keys IS NOT NULL;

-- `entry` is a mcptt.bus.v1.JournalEntry, and `envelopes` the Batch of what it sent.
CREATE TABLE journal (
  partition integer NOT NULL,
  position bigint NOT NULL,
  entry bytea NOT NULL,
  envelopes bytea NOT NULL,
  PRIMARY KEY (partition, position)
) WITH (toast_tuple_target = 8160);
-- Entries live for seconds: compressing them is wasted work.
ALTER TABLE journal ALTER COLUMN entry SET STORAGE MAIN, ALTER COLUMN envelopes SET STORAGE EXTERNAL;

CREATE TABLE refusals (
  at timestamptz NOT NULL DEFAULT now(),
  stream text NOT NULL,
  call_id text NOT NULL,
  method text NOT NULL,
  status integer NOT NULL,
  warning integer,
  step text NOT NULL
);
CREATE INDEX refusals_at ON refusals USING brin (at);
