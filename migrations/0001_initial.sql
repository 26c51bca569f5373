-- Times are milliseconds since 1970. `key` is the store's own name for a row and only ever grows;
-- `id` is the public one. Large texts have tables of their own, so that a change of state rewrites
-- a small row and a list reads few pages.

-- Everyone who has held a token or stored anything. Triggers keep the counts and stored_bytes.
CREATE TABLE owners (
  name TEXT PRIMARY KEY,
  last_turn INTEGER NOT NULL DEFAULT 0,
  queued INTEGER NOT NULL DEFAULT 0,
  running INTEGER NOT NULL DEFAULT 0,
  succeeded INTEGER NOT NULL DEFAULT 0,
  failed INTEGER NOT NULL DEFAULT 0,
  cancelled INTEGER NOT NULL DEFAULT 0,
  stored_bytes INTEGER NOT NULL DEFAULT 0,
  jobs_run INTEGER NOT NULL DEFAULT 0,
  cpu_seconds REAL NOT NULL DEFAULT 0
) WITHOUT ROWID;

-- Revoked tokens stay, so that revoking the last one does not open the server to everyone.
CREATE TABLE tokens (
  id TEXT PRIMARY KEY,
  owner TEXT NOT NULL REFERENCES owners,
  role TEXT NOT NULL CHECK (role IN ('read-only', 'member', 'admin')),
  hash TEXT NOT NULL UNIQUE,
  created INTEGER NOT NULL,
  revoked INTEGER
);

CREATE TABLE flows (
  key INTEGER PRIMARY KEY AUTOINCREMENT,
  id TEXT NOT NULL UNIQUE,
  name TEXT,
  owner TEXT NOT NULL REFERENCES owners,
  created INTEGER NOT NULL,
  bytes INTEGER NOT NULL,
  description TEXT NOT NULL
);

-- Triggers keep the counts, `started`, `finished` and cpu_seconds.
CREATE TABLE sweeps (
  key INTEGER PRIMARY KEY AUTOINCREMENT,
  id TEXT NOT NULL UNIQUE,
  name TEXT,
  owner TEXT NOT NULL REFERENCES owners,
  analysis TEXT NOT NULL,
  method TEXT NOT NULL,
  flow_type TEXT NOT NULL,
  members INTEGER NOT NULL,
  queued INTEGER NOT NULL DEFAULT 0,
  running INTEGER NOT NULL DEFAULT 0,
  succeeded INTEGER NOT NULL DEFAULT 0,
  failed INTEGER NOT NULL DEFAULT 0,
  cancelled INTEGER NOT NULL DEFAULT 0,
  cancel_requested INTEGER NOT NULL DEFAULT 0,
  last_turn INTEGER NOT NULL DEFAULT 0,
  created INTEGER NOT NULL,
  started INTEGER,
  finished INTEGER,
  cpu_seconds REAL NOT NULL DEFAULT 0,
  bytes INTEGER NOT NULL,
  state TEXT GENERATED ALWAYS AS (CASE
    WHEN queued + running > 0 THEN iif(started IS NULL, 'queued', 'running')
    WHEN cancel_requested OR cancelled = members THEN 'cancelled'
    WHEN succeeded > 0 THEN 'succeeded'
    ELSE 'failed' END) VIRTUAL
);
CREATE INDEX sweeps_waiting ON sweeps (owner) WHERE queued > 0;
CREATE INDEX sweeps_by_end ON sweeps (finished);

CREATE TABLE jobs (
  key INTEGER PRIMARY KEY AUTOINCREMENT,
  id TEXT NOT NULL UNIQUE,
  sweep INTEGER REFERENCES sweeps ON DELETE CASCADE,
  member INTEGER,
  name TEXT,
  owner TEXT NOT NULL REFERENCES owners,
  analysis TEXT NOT NULL,
  method TEXT NOT NULL,
  flow_type TEXT NOT NULL,
  state TEXT NOT NULL DEFAULT 'queued' CHECK (state = 'queued' OR state = 'running'
    OR state = 'succeeded' OR state = 'failed' OR state = 'cancelled'),
  cancel_requested INTEGER NOT NULL DEFAULT 0,
  attempts INTEGER NOT NULL DEFAULT 0,
  place INTEGER NOT NULL DEFAULT 0, -- queued jobs of one owner and sweep run by place, then key
  ticket TEXT,                      -- while out with an executor
  ticket_position INTEGER,
  created INTEGER NOT NULL,
  started INTEGER,
  finished INTEGER,
  error_code TEXT,
  error_message TEXT,
  cost TEXT,
  cpu_seconds REAL NOT NULL DEFAULT 0,
  has_fields INTEGER NOT NULL DEFAULT 0,
  bytes INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX jobs_by_sweep ON jobs (sweep);
CREATE INDEX jobs_by_state ON jobs (sweep, state);
CREATE INDEX jobs_by_owner ON jobs (owner) WHERE sweep IS NULL;
CREATE INDEX jobs_by_owner_state ON jobs (owner, state) WHERE sweep IS NULL;
CREATE INDEX jobs_by_end ON jobs (finished) WHERE sweep IS NULL;
CREATE INDEX jobs_waiting ON jobs (owner, sweep, place) WHERE state = 'queued';
CREATE INDEX jobs_running ON jobs (ticket, ticket_position) WHERE state = 'running';

-- A member of a sweep has no document: it follows from the sweep's.
CREATE TABLE job_documents (
  job INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
  document TEXT NOT NULL
);

CREATE TABLE sweep_documents (
  sweep INTEGER PRIMARY KEY REFERENCES sweeps ON DELETE CASCADE,
  document TEXT NOT NULL
);

CREATE TABLE results (
  job INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
  result TEXT NOT NULL
);

-- Holds a flow in place for as long as the job or sweep with the id `item` is stored.
CREATE TABLE flow_uses (
  flow TEXT NOT NULL REFERENCES flows (id),
  item TEXT NOT NULL,
  PRIMARY KEY (flow, item)
) WITHOUT ROWID;
CREATE INDEX flow_uses_by_item ON flow_uses (item);

CREATE TABLE idempotency_keys (
  owner TEXT NOT NULL,
  key TEXT NOT NULL,
  fingerprint TEXT NOT NULL,
  item TEXT NOT NULL UNIQUE,
  created INTEGER NOT NULL,
  PRIMARY KEY (owner, key)
) WITHOUT ROWID;
CREATE INDEX idempotency_keys_by_age ON idempotency_keys (created);

-- Files whose rows are gone, until they have been removed too.
CREATE TABLE garbage (folder TEXT NOT NULL, file TEXT NOT NULL);

CREATE TRIGGER job_added AFTER INSERT ON jobs BEGIN
  UPDATE owners SET queued = queued + 1, stored_bytes = stored_bytes + new.bytes
    WHERE name = new.owner;
  UPDATE sweeps SET queued = queued + 1 WHERE key = new.sweep;
END;

CREATE TRIGGER job_changed AFTER UPDATE OF state, bytes, cpu_seconds ON jobs BEGIN
  UPDATE owners SET
    queued = queued + (new.state = 'queued') - (old.state = 'queued'),
    running = running + (new.state = 'running') - (old.state = 'running'),
    succeeded = succeeded + (new.state = 'succeeded') - (old.state = 'succeeded'),
    failed = failed + (new.state = 'failed') - (old.state = 'failed'),
    cancelled = cancelled + (new.state = 'cancelled') - (old.state = 'cancelled'),
    stored_bytes = stored_bytes + new.bytes - old.bytes,
    jobs_run = jobs_run + (old.state = 'running' AND new.finished IS NOT NULL),
    cpu_seconds = cpu_seconds + new.cpu_seconds - old.cpu_seconds
    WHERE name = new.owner;
  UPDATE sweeps SET
    queued = queued + (new.state = 'queued') - (old.state = 'queued'),
    running = running + (new.state = 'running') - (old.state = 'running'),
    succeeded = succeeded + (new.state = 'succeeded') - (old.state = 'succeeded'),
    failed = failed + (new.state = 'failed') - (old.state = 'failed'),
    cancelled = cancelled + (new.state = 'cancelled') - (old.state = 'cancelled'),
    cpu_seconds = cpu_seconds + new.cpu_seconds - old.cpu_seconds,
    started = coalesce(started, new.started),
    finished = iif(queued + running = 1 AND old.finished IS NULL, new.finished, finished)
    WHERE key = new.sweep;
END;

CREATE TRIGGER job_removed AFTER DELETE ON jobs BEGIN
  UPDATE owners SET
    queued = queued - (old.state = 'queued'),
    running = running - (old.state = 'running'),
    succeeded = succeeded - (old.state = 'succeeded'),
    failed = failed - (old.state = 'failed'),
    cancelled = cancelled - (old.state = 'cancelled'),
    stored_bytes = stored_bytes - old.bytes
    WHERE name = old.owner;
  INSERT INTO garbage SELECT 'fields', old.id || '.field' WHERE old.has_fields;
  DELETE FROM flow_uses WHERE item = old.id;
  DELETE FROM idempotency_keys WHERE item = old.id;
END;

CREATE TRIGGER sweep_added AFTER INSERT ON sweeps BEGIN
  UPDATE owners SET stored_bytes = stored_bytes + new.bytes WHERE name = new.owner;
END;

CREATE TRIGGER sweep_removed AFTER DELETE ON sweeps BEGIN
  UPDATE owners SET stored_bytes = stored_bytes - old.bytes WHERE name = old.owner;
  DELETE FROM flow_uses WHERE item = old.id;
  DELETE FROM idempotency_keys WHERE item = old.id;
END;

CREATE TRIGGER flow_added AFTER INSERT ON flows BEGIN
  UPDATE owners SET stored_bytes = stored_bytes + new.bytes WHERE name = new.owner;
END;

CREATE TRIGGER flow_removed AFTER DELETE ON flows BEGIN
  UPDATE owners SET stored_bytes = stored_bytes - old.bytes WHERE name = old.owner;
  INSERT INTO garbage VALUES ('flows', old.id || '.flow');
  DELETE FROM idempotency_keys WHERE item = old.id;
END;
