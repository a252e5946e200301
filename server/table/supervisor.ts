import { CloseCode } from "../../shared/protocol/constants.ts";
import type { Phase } from "../../shared/protocol/view.ts";
import { Actor, type Handle } from "../actor/actor.ts";
import type { JournalNews, Write } from "../journal/journal.ts";
import type { TableMessage } from "../post.ts";
import { isRequest, NO_SUCH_TABLE, ok, turnAway, UNAVAILABLE } from "../refusal.ts";
import { scrubbed } from "../scrub.ts";
import type { Store, StoredTable } from "../store/store.ts";
import type { Viewer } from "./audience.ts";
import { Loader, type LoaderNews } from "./loader.ts";
import type { TableContext } from "./room.ts";
import { TABLE_MAILBOX, Table, type TableNews } from "./table.ts";

const MAX_FAULTS_WITHOUT_PROGRESS = 3;

/** A table that this process answers for: running, or on its way into memory. */
interface Slot {
  table: Table | null;
  /** What came while there was no table. */
  inbox: TableMessage[];
  /** Who was there when it stopped. */
  viewers: Viewer[];
  /** It should run even if no one asks for it. */
  awake: boolean;
  fenced: boolean;
  faults: number;
  faultPosition: number;
}

type Open = TableMessage & { type: "open" };

export type SupervisorMessage =
  | TableNews
  | JournalNews
  /** `done` is called once none of the tables that should be running is still being read. */
  | { type: "restore"; tableIds: string[]; done: () => void }
  | { type: "stop" };

type Message =
  SupervisorMessage | LoaderNews | { type: "coded"; tableId: string; open: Open; code: string | null };

export interface SupervisorParts {
  store: Pick<Store, "readTables" | "findTable">;
  journal: Handle<Write>;
}

/**
 * Gets each message to its table, and keeps the tables alive. It has one remedy for every trouble, be it a
 * throw, a failed write, a long sleep or a restart of the server: build the table again from its journal.
 */
export class Supervisor extends Actor<Message> {
  readonly #context: TableContext;
  readonly #parts: SupervisorParts;
  readonly #loader: Loader;
  readonly #slots = new Map<string, Slot>();
  readonly #restoring = new Set<string>();
  readonly #opening = new Set<string>();
  #restored: (() => void)[] = [];
  #storeUp = true;
  #stopped = false;

  constructor(context: TableContext, parts: SupervisorParts) {
    super(context.scheduler, Number.POSITIVE_INFINITY);
    this.#context = context;
    this.#parts = parts;
    this.#loader = new Loader(context, parts.store, this);
  }

  /** For health checks and figures only, like `countByPhase`. */
  get isServing(): boolean {
    return this.#storeUp && !this.#stopped;
  }

  countByPhase(): Record<Phase, number> {
    const counts = { waiting: 0, playing: 0, "between-deals": 0, ended: 0 };
    for (const { table } of this.#slots.values()) if (table) counts[table.phase]++;
    return counts;
  }

  protected handle(message: Message): void {
    switch (message.type) {
      case "deliver":
        this.#deliver(message.tableId, message.message);
        return;
      case "coded":
        this.#open(message.tableId, message.open, message.code);
        break;
      case "loaded":
        this.#restoring.delete(message.tableId);
        this.#loaded(message.tableId, message.stored);
        break;
      case "loadFailed":
        this.#turnAwayRequests(message.tableId);
        break;
      case "stopped":
        this.#tableStopped(message);
        break;
      case "fenced":
        this.#fence(message.tableId);
        break;
      case "storeDown":
        this.#storeUp = false;
        this.#stopAll("halt");
        break;
      case "storeUp":
        this.#storeUp = true;
        for (const [tableId, slot] of this.#slots) if (!slot.table) this.#load(tableId, slot);
        break;
      case "restore":
        for (const tableId of message.tableIds) this.#restore(tableId);
        this.#restored.push(message.done);
        break;
      case "stop":
        this.#stopped = true;
        this.#restoring.clear();
        this.#loader.post({ type: "stop" });
        this.#stopAll("shutdown");
        break;
    }
    if (this.#restoring.size === 0) for (const done of this.#restored.splice(0)) done();
  }

  protected failed(error: unknown, message: Message): void {
    this.#context.log.error({ on: message.type, cause: scrubbed(error) }, "the supervisor threw");
  }

  #deliver(tableId: string, message: TableMessage): void {
    const existing = this.#slots.get(tableId);
    if (existing?.table) {
      if (!isRequest(message)) existing.table.post(message);
      else if (!existing.table.offer(message)) turnAway(message, UNAVAILABLE);
    } else if (message.type === "open") {
      this.#findFreeCode(tableId, message);
    } else if (message.type === "detach") {
      if (existing) existing.viewers = existing.viewers.filter(({ peer }) => peer.id !== message.peerId);
    } else if (isRequest(message) && (!this.isServing || (existing?.inbox.length ?? 0) >= TABLE_MAILBOX)) {
      turnAway(message, UNAVAILABLE);
    } else {
      const slot = existing ?? this.#addSlot(tableId);
      slot.inbox.push(message);
      this.#load(tableId, slot);
    }
  }

  #addSlot(tableId: string): Slot {
    const slot = {
      table: null,
      inbox: [],
      viewers: [],
      awake: false,
      fenced: false,
      faults: 0,
      faultPosition: 0,
    };
    this.#slots.set(tableId, slot);
    return slot;
  }

  #restore(tableId: string): void {
    const slot = this.#slots.get(tableId) ?? this.#addSlot(tableId);
    if (slot.table || this.#stopped) return;
    slot.awake = true;
    this.#restoring.add(tableId);
    this.#load(tableId, slot);
  }

  #load(tableId: string, slot: Slot): void {
    if (!this.isServing || this.#opening.has(tableId)) return;
    this.#loader.post({ type: "load", tableId, urgent: slot.inbox.length + slot.viewers.length > 0 });
  }

  #findFreeCode(tableId: string, open: Open): void {
    this.#addSlot(tableId);
    this.#opening.add(tableId);
    const search = async (): Promise<string> => {
      const code = this.#context.chance.inviteCode();
      return (await this.#parts.store.findTable(code)) ? search() : code;
    };
    (this.isServing ? search() : Promise.resolve(null))
      .catch(() => null)
      .then((code) => this.post({ type: "coded", tableId, open, code }));
  }

  #open(tableId: string, open: Open, code: string | null): void {
    this.#opening.delete(tableId);
    if (code === null || !this.isServing) {
      turnAway(open, UNAVAILABLE);
      this.#bury(tableId, "closed");
      return;
    }
    const { settings } = open;
    const opened = { type: "opened", tableId, code, settings, seed: this.#context.chance.secret() } as const;
    this.#context.log.info({ tableId, preset: settings.preset, seats: settings.seats }, "table opened");
    this.#run(tableId, new Table(this.#context, this.#tableParts(), [opened], "new"), open);
  }

  #loaded(tableId: string, stored: StoredTable | null): void {
    const slot = this.#slots.get(tableId);
    if (!slot || slot.table || !this.isServing) return;
    if (stored === null || stored.summary.status === "closed") {
      this.#bury(tableId, "closed");
      return;
    }
    const table = slot.faults < MAX_FAULTS_WITHOUT_PROGRESS ? this.#rebuild(stored) : null;
    if (table === null) this.#giveUp(stored);
    else
      this.#run(tableId, table, {
        type: "begin",
        viewers: slot.viewers,
        wasAsleep: stored.summary.status === "asleep",
      });
  }

  #rebuild({ summary: { tableId }, entries }: StoredTable): Table | null {
    try {
      return new Table(this.#context, this.#tableParts(), entries, "stored");
    } catch (error) {
      this.#context.log.error({ tableId, cause: scrubbed(error) }, "a table's journal makes no sense");
      return null;
    }
  }

  #tableParts(): ConstructorParameters<typeof Table>[1] {
    return { journal: this.#parts.journal, supervisor: this };
  }

  #run(tableId: string, table: Table, first: Parameters<Table["post"]>[0]): void {
    const slot = this.#slots.get(tableId) ?? this.#addSlot(tableId);
    table.post(first);
    for (const message of slot.inbox) table.post(message);
    Object.assign(slot, { table, inbox: [], viewers: [], awake: true });
  }

  #tableStopped({ tableId, cause, viewers, position }: TableNews & { type: "stopped" }): void {
    const slot = this.#slots.get(tableId);
    if (!slot) return;
    if (slot.fenced) for (const { peer } of viewers) peer.post({ type: "close", code: CloseCode.restarting });
    if (slot.fenced || cause === "rest" || cause === "shutdown") {
      this.#slots.delete(tableId);
      return;
    }
    if (cause === "fault") {
      slot.faults = position === slot.faultPosition ? slot.faults + 1 : 1;
      slot.faultPosition = position;
    }
    slot.table = null;
    slot.viewers = viewers;
    this.#load(tableId, slot);
  }

  #giveUp({ summary, entries }: StoredTable): void {
    const { tableId } = summary;
    const closed = { ...summary, status: "closed", changedAtMs: this.#context.clock.date() } as const;
    const append = { tableId, position: entries.length, entries: [], summary: closed };
    this.#context.log.error({ tableId }, "a table keeps failing and was ended");
    this.#parts.journal.post({ type: "write", append, writer: null });
    this.#bury(tableId, "fault");
  }

  /** There is no such table, or no longer. */
  #bury(tableId: string, reason: "closed" | "fault"): void {
    const slot = this.#slots.get(tableId);
    this.#slots.delete(tableId);
    this.#context.post.toLobby({ type: "tableGone", tableId });
    for (const { peer } of slot?.viewers ?? []) {
      peer.post({ type: "event", tableId, event: { type: "left", tableId, reason } });
      peer.post({ type: "exited", tableId });
    }
    for (const message of slot?.inbox ?? []) {
      if (message.type === "attach") message.peer.post(ok(message.id, { tableId: null }));
      else turnAway(message, NO_SUCH_TABLE);
    }
  }

  #fence(tableId: string): void {
    const slot = this.#slots.get(tableId);
    if (!slot?.table) return;
    slot.fenced = true;
    slot.table.post({ type: "stop", cause: "halt" });
  }

  #stopAll(cause: "halt" | "shutdown"): void {
    for (const [tableId, { table }] of this.#slots) {
      if (table) table.post({ type: "stop", cause });
      else this.#turnAwayRequests(tableId);
    }
  }

  #turnAwayRequests(tableId: string): void {
    const slot = this.#slots.get(tableId);
    if (!slot) return;
    for (const message of slot.inbox) turnAway(message, UNAVAILABLE);
    slot.inbox = slot.inbox.filter((message) => !isRequest(message));
    if (slot.awake || slot.inbox.length > 0 || this.#opening.has(tableId)) return;
    this.#slots.delete(tableId);
    this.#loader.post({ type: "forget", tableId });
  }
}
