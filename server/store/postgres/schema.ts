import { randomBytes } from "node:crypto";
import { inTransaction, type Query } from "./database.ts";

/** "Big2" in ASCII. Held while the schema changes, while a node joins and during an import. */
const GATE = 0x42696732;

// JSON is kept as text: nothing here looks inside it, and `jsonb` would refuse some valid strings.
const VERSION_1 = `
CREATE TABLE bigtwo.nodes (
  id text COLLATE "C" PRIMARY KEY,
  term integer NOT NULL,
  alone boolean NOT NULL,
  on_bus boolean NOT NULL DEFAULT true,
  expires_at timestamptz NOT NULL
);

CREATE TABLE bigtwo.lobby (
  owner text COLLATE "C" REFERENCES bigtwo.nodes ON DELETE SET NULL,
  epoch integer NOT NULL
);
INSERT INTO bigtwo.lobby VALUES (NULL, 0);

-- Every move rewrites a row of this, so the rows are narrow and their pages keep room for new versions.
CREATE TABLE bigtwo.tables (
  key bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  id text COLLATE "C" NOT NULL UNIQUE,
  code text COLLATE "C" NOT NULL,
  status text NOT NULL,
  changed_at_ms bigint NOT NULL,
  has_result boolean NOT NULL DEFAULT false,
  owner text COLLATE "C" REFERENCES bigtwo.nodes ON DELETE SET NULL,
  epoch integer NOT NULL,
  length integer NOT NULL
) WITH (fillfactor = 70);
CREATE INDEX tables_by_code ON bigtwo.tables (code) WHERE status <> 'closed';
CREATE INDEX tables_by_owner ON bigtwo.tables (owner) WHERE owner IS NOT NULL;
CREATE INDEX tables_awake ON bigtwo.tables (key) WHERE status = 'awake';
CREATE INDEX tables_orphaned ON bigtwo.tables (key) WHERE status = 'awake' AND owner IS NULL;
CREATE INDEX tables_resting ON bigtwo.tables (status, has_result, changed_at_ms) WHERE status <> 'awake';

CREATE TABLE bigtwo.summaries (
  table_key bigint PRIMARY KEY REFERENCES bigtwo.tables ON DELETE CASCADE,
  summary text NOT NULL,
  result text
);

-- What one commit added to one table's journal. A foreign key here would cost each move a look-up.
CREATE TABLE bigtwo.chunks (
  table_key bigint NOT NULL,
  position integer NOT NULL,
  entries text NOT NULL,
  PRIMARY KEY (table_key, position)
);

-- Where a player is named. With a time, the match is part of their history.
CREATE TABLE bigtwo.appearances (
  table_key bigint NOT NULL REFERENCES bigtwo.tables ON DELETE CASCADE,
  player_id text COLLATE "C" NOT NULL,
  ended_at_ms bigint,
  PRIMARY KEY (table_key, player_id)
);
CREATE INDEX appearances_by_player ON bigtwo.appearances (player_id, ended_at_ms);

CREATE TABLE bigtwo.outbox (table_key bigint PRIMARY KEY REFERENCES bigtwo.tables ON DELETE CASCADE);

CREATE TABLE bigtwo.players (
  id text COLLATE "C" PRIMARY KEY,
  name text COLLATE "C" NOT NULL,
  token_hash text COLLATE "C" UNIQUE,
  created_at_ms bigint NOT NULL,
  banned boolean NOT NULL DEFAULT false,
  played boolean NOT NULL DEFAULT false,
  table_id text COLLATE "C",
  skill text,
  rating integer
);
CREATE INDEX players_by_name ON bigtwo.players (name);
CREATE INDEX players_by_rating ON bigtwo.players (rating DESC, id) WHERE rating IS NOT NULL AND NOT banned;
CREATE INDEX players_unplayed ON bigtwo.players (created_at_ms) WHERE token_hash IS NOT NULL AND NOT played;`;

/**
 * The version is how many of these have run, and covers the JSON too. A new one needs a fixture, and must
 * leave the schema usable by the nodes of the release before, which run on during a rolling upgrade.
 */
export const MIGRATIONS: readonly string[] = [VERSION_1];

/** Until the end of the transaction. */
export async function holdGate(query: Query): Promise<void> {
  await query("SELECT pg_advisory_xact_lock($1)", GATE);
}

/** Creates or upgrades the schema, one node at a time, and resolves with the cluster's ID. */
export function prepareSchema(connection: Query, migrations = MIGRATIONS): Promise<string> {
  return inTransaction(connection, async (query) => {
    await query("SET LOCAL idle_in_transaction_session_timeout = '10s'");
    await holdGate(query);
    const { version, clusterId } = await readFormat(query);
    if (version > migrations.length) {
      throw new Error(
        `its data is in format ${version}, and this bigtwo knows up to ${migrations.length}. Upgrade bigtwo`,
      );
    }
    for (const migration of migrations.slice(version)) await query(migration);
    await query("UPDATE bigtwo.format SET version = $1 WHERE version <> $1", migrations.length);
    return clusterId;
  });
}

async function readFormat(query: Query): Promise<{ version: number; clusterId: string }> {
  const [{ encoding, hasSchema, hasFormat }] = await query<Record<string, unknown>>(
    `SELECT current_setting('server_encoding') AS encoding,
       EXISTS (SELECT FROM pg_namespace WHERE nspname = 'bigtwo') AS "hasSchema",
       EXISTS (SELECT FROM pg_tables WHERE schemaname = 'bigtwo' AND tablename = 'format') AS "hasFormat"`,
  );
  if (encoding !== "UTF8") throw new Error(`its encoding is ${encoding}, and players' names need UTF8`);
  // Not IF NOT EXISTS, which needs the right to create a schema even when an administrator has made it.
  if (!hasSchema) await query("CREATE SCHEMA bigtwo");
  if (!hasFormat) {
    await query("CREATE TABLE bigtwo.format (version integer NOT NULL, cluster_id text NOT NULL)");
    await query("INSERT INTO bigtwo.format VALUES (0, $1)", randomBytes(6).toString("hex"));
  }
  const [format] = await query<{ version: number; clusterId: string }>(
    `SELECT version, cluster_id AS "clusterId" FROM bigtwo.format`,
  );
  return format;
}
