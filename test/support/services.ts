import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { connect } from "node:net";
import pg from "pg";

export const POSTGRES_URL = process.env.TEST_POSTGRES_URL ?? "postgres://postgres@127.0.0.1/test";
export const AMQP_URL = process.env.TEST_AMQP_URL ?? "amqp://127.0.0.1";
export const POSTGRES_PORT = Number(new URL(POSTGRES_URL).port || 5432);
export const AMQP_PORT = Number(new URL(AMQP_URL).port || 5672);

export const NEEDS_POSTGRES =
  "start PostgreSQL on this machine, and set TEST_POSTGRES_URL if it needs a login";
export const NEEDS_BOTH =
  "start PostgreSQL and RabbitMQ on this machine, and set TEST_POSTGRES_URL and TEST_AMQP_URL if they need logins";

export const hasPostgres = () =>
  sql(POSTGRES_URL, "SELECT").then(
    () => true,
    () => false,
  );

export async function hasBoth() {
  const socket = connect(AMQP_PORT, new URL(AMQP_URL).hostname);
  try {
    await once(socket, "connect");
    return await hasPostgres();
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}

async function sql(url, text) {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 20_000 });
  await client.connect();
  try {
    return (await client.query(text)).rows;
  } finally {
    await client.end();
  }
}

/** The URL with some parts changed, such as the port for that of a proxy. */
export const urlWith = (url, parts) => Object.assign(new URL(url), parts).href;

/** A new, empty database. The caller drops it. */
export async function createDatabase(options = "") {
  const name = `bigtwo_test_${randomBytes(6).toString("hex")}`;
  const url = urlWith(POSTGRES_URL, { pathname: `/${name}` });
  await sql(POSTGRES_URL, `CREATE DATABASE ${name} ${options}`);
  const pool = new pg.Pool({ connectionString: url, max: 1 }).on("error", () => {});
  return {
    name,
    url,
    sql: async (text, ...values) => (await pool.query(text, values)).rows,
    drop: () => pool.end().then(() => sql(POSTGRES_URL, `DROP DATABASE ${name} WITH (FORCE)`)),
  };
}
