import { MessageChannel } from "node:worker_threads";
import type { LeaderboardRow, MatchResult } from "../../../shared/protocol/messages.ts";
import type { TableSummary } from "../../table/entries.ts";
import type { Append, Cutoffs, NewPlayer, PlayerRecord, Store, StoredTable } from "../store.ts";
import { DataFolderError, messageOf, parseStored } from "./errors.ts";
import { Line } from "./line.ts";
import type { Call, Calls, Ports } from "./serve.ts";

/** V8 maps fresh memory for each string over 128 KB. Small pages also let one thread parse while the other reads. */
const TABLES_PER_READ = 8;
const PLAYERS_PER_WRITE = 100;

/** Starts `serve` on the ports, and returns what stops it. */
export type StartServing = (ports: Ports, onCrash: (error: Error) => void) => () => Promise<unknown>;

/** The server's side of the store. It cuts long jobs into steps, between which commits go through. */
export class SqliteStore implements Store {
  private readonly commits: Line<string>;
  private readonly calls: Line<Call>;
  private readonly stopServing: () => Promise<unknown>;
  /** The newest group of players to add, which takes more until it is sent. */
  private newcomers: { players: NewPlayer[]; isSent: boolean; stored: Promise<void> } | null = null;
  private closing: Promise<void> | null = null;

  static async open(folder: string, startServing: StartServing): Promise<Store> {
    const store = new SqliteStore(startServing);
    try {
      await store.call("open", folder);
      return store;
    } catch (error) {
      await store.close();
      throw new DataFolderError(messageOf(error));
    }
  }

  private constructor(startServing: StartServing) {
    const [commits, calls] = [new MessageChannel(), new MessageChannel()];
    this.commits = new Line(commits.port1);
    this.calls = new Line(calls.port1);
    this.stopServing = startServing({ commits: commits.port2, calls: calls.port2 }, (error) =>
      this.end(error),
    );
  }

  async commit(appends: readonly Append[]): Promise<string[]> {
    await this.commits.ask(JSON.stringify(appends));
    return [];
  }

  probe(): Promise<void> {
    return this.call("probe");
  }

  async awakeTables(): Promise<TableSummary[]> {
    const summaries: TableSummary[] = [];
    for (let afterKey: number | null = 0; afterKey !== null; ) {
      const page: ReturnType<Calls["awakeTables"]> = await this.call("awakeTables", afterKey);
      summaries.push(...parseStored<TableSummary[]>(page.json));
      afterKey = page.lastKey;
    }
    return summaries;
  }

  async readTables(tableIds: readonly string[]): Promise<(StoredTable | null)[]> {
    const pages: Promise<(StoredTable | null)[]>[] = [];
    for (let from = 0; from < tableIds.length; from += TABLES_PER_READ) {
      const page = this.call("readTables", tableIds.slice(from, from + TABLES_PER_READ));
      pages.push(page.then(parseStored<(StoredTable | null)[]>));
    }
    return (await Promise.all(pages)).flat();
  }

  async findTable(idOrCode: string): Promise<TableSummary | null> {
    return parseStored(await this.call("findTable", idOrCode));
  }

  /** Those who arrive during one write share the next, so that a crowd does not cost a sync each. */
  addPlayer(player: NewPlayer): Promise<void> {
    if (!this.newcomers || this.newcomers.isSent || this.newcomers.players.length === PLAYERS_PER_WRITE) {
      const send = (): Promise<void> => {
        group.isSent = true;
        return this.call("addPlayers", group.players);
      };
      const stored = Promise.resolve(this.newcomers?.stored).then(send, send);
      const group = { players: [], isSent: false, stored };
      this.newcomers = group;
    }
    this.newcomers.players.push(player);
    return this.newcomers.stored;
  }

  playerByToken(tokenHash: string): Promise<PlayerRecord | null> {
    return this.call("playerByToken", tokenHash);
  }

  playerById(playerId: string): Promise<PlayerRecord | null> {
    return this.call("playerById", playerId);
  }

  playersByName(prefix: string, limit: number): Promise<PlayerRecord[]> {
    return this.call("playersByName", prefix, limit);
  }

  renamePlayer(playerId: string, name: string): Promise<void> {
    return this.call("renamePlayer", playerId, name);
  }

  setBanned(playerId: string, banned: boolean): Promise<void> {
    return this.call("setBanned", playerId, banned);
  }

  async deletePlayer(playerId: string): Promise<void> {
    while (!(await this.call("deletePlayerStep", playerId)));
  }

  async history(playerId: string, beforeMs: number, limit: number): Promise<MatchResult[]> {
    return parseStored(await this.call("history", playerId, beforeMs, limit));
  }

  leaderboard(limit: number): Promise<LeaderboardRow[]> {
    return this.call("leaderboard", limit);
  }

  async sweep(cutoffs: Cutoffs): Promise<void> {
    while (!(await this.call("sweepStep", cutoffs)));
  }

  close(): Promise<void> {
    // A worker that has crashed has nothing left to close.
    this.closing ??= Promise.allSettled([this.call("close")]).then(async () => {
      this.end(new Error("The store is closed"));
      await this.stopServing();
    });
    return this.closing;
  }

  private end(reason: Error): void {
    this.commits.end(reason);
    this.calls.end(reason);
  }

  private call<Method extends keyof Calls>(
    method: Method,
    ...values: Parameters<Calls[Method]>
  ): Promise<ReturnType<Calls[Method]>> {
    return this.calls.ask([method, ...values]);
  }
}
