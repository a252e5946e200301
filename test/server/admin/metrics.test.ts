import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { dial, runningServer } from "../../support/running-server.ts";

const read = (path) => readFileSync(new URL(`../../../${path}`, import.meta.url), "utf8");

/** Each series' value, by its name with its labels. */
async function scrape({ adminUrl }) {
  const lines = (await (await fetch(`${adminUrl}/metrics`)).text())
    .split("\n")
    .filter((line) => /^\w/.test(line));
  return Object.fromEntries(lines.map((line) => [line.split(" ")[0], Number(line.split(" ")[1])]));
}

test("the metrics count what happened, and no client can add a series", async () => {
  const server = await runningServer({ adminPort: 0 });
  const before = await scrape(server);
  const [stayer, leaver] = [await dial(server.url), await dial(server.url)];
  await stayer.ask("hello", { token: "wrong" });
  await stayer.ask("hello");
  await stayer.ask("createTable");
  leaver.socket.close(4321);
  const tableId = await server.openBotTable({ bots: ["greedy", "greedy"], deals: 1 });

  await expect
    .poll(() => scrape(server))
    .toMatchObject({
      'bigtwo_connections{transport="websocket"}': 1,
      'bigtwo_closes_total{code="other"}': 1,
      'bigtwo_refusals_total{code="bad_token"}': 1,
      'bigtwo_tables{phase="waiting"}': 1,
      bigtwo_matches_total: 1,
      bigtwo_ready: 1,
    });
  const { deals } = await (await fetch(`${server.url}/api/matches/${tableId}`)).json();
  const after = await scrape(server);
  expect(after.bigtwo_moves_total).toBe(deals[0].moves.length);
  expect(after.bigtwo_move_latency_seconds_count).toBe(deals[0].moves.length);
  expect(after.bigtwo_commit_latency_seconds_count).toBeGreaterThan(0);
  expect(Object.keys(after)).toEqual(Object.keys(before));
});

test("each metric that the dashboard, the alerts and the docs name exists, and the docs name them all", async () => {
  const series = Object.keys(await scrape(await runningServer({ adminPort: 0 })));
  const names = series.map((name) => name.split("{")[0]);
  const { rules } = parse(read("deploy/alerts.yml")).groups[0];
  const { panels } = JSON.parse(read("deploy/grafana-dashboard.json"));
  const queries = [...rules, ...panels.flatMap(({ targets }) => targets)].map(({ expr }) => expr).join("\n");
  expect(names).toEqual(expect.arrayContaining(queries.match(/bigtwo_\w+/g)));
  expect(series).toEqual(expect.arrayContaining(queries.match(/bigtwo_\w+\{code="\w+"\}/g)));

  const manual = read("docs/operations.md");
  const families = names.map((name) => name.replace(/_(bucket|sum|count)$/, ""));
  expect(new Set(manual.match(/(?<=`)bigtwo_\w+/g))).toEqual(new Set(families));
  expect(manual.match(/(?<=`)BigTwo\w+/g)).toEqual(rules.map(({ alert }) => alert));
});
