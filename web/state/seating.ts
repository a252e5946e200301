import { effect, type ReadonlySignal, signal } from "@preact/signals";
import type { CommandOf } from "../../shared/protocol/commands.ts";
import type { BotLevel } from "../../shared/protocol/constants.ts";
import type { View } from "../../shared/protocol/view.ts";
import type { PresetName } from "../../shared/rules/index.ts";
import { isRouteOf, pathOf, type Router } from "./router.ts";
import type { Session } from "./session.ts";
import { errorText, type Toasts } from "./toasts.ts";

// Against bots nobody is kept waiting, so there is time to read the rules.
const SOLO_TURN_SECONDS = 120;

/** The ways to a table and away from it. */
export interface Seating {
  readonly isBusy: ReadonlySignal<boolean>;
  /** What the player asked for while they had a seat elsewhere. Set it to null to drop the wish. */
  readonly blocked: { value: (() => void) | null };
  playNow(botLevel: BotLevel, rules: PresetName): void;
  create(table: Omit<CommandOf<"createTable">, "type" | "id">): void;
  quickMatch(preset: PresetName): void;
  rematch(): void;
  leave(): Promise<void>;
}

export function createSeating(session: Session, router: Router, toasts: Toasts): Seating {
  const isBusy = signal(false);
  const blocked = signal<(() => void) | null>(null);

  async function enter(action: () => Promise<unknown>) {
    if (isBusy.value) return;
    isBusy.value = true;
    try {
      await action();
    } catch (error) {
      const text = errorText(error);
      if (text === "error.already_seated") blocked.value = () => enter(action);
      else toasts.show(text);
    }
    isBusy.value = false;
  }

  followTable(session, router, isBusy);
  return {
    isBusy,
    blocked,
    playNow: (botLevel, rules) =>
      enter(async () => {
        await session.send("createTable", { private: true, botLevel, rules, turnSeconds: SOLO_TURN_SECONDS });
        await session.send("start");
      }),
    create: (table) => enter(() => session.send("createTable", table)),
    quickMatch: (preset) => enter(() => session.send("quickMatch", { preset })),
    rematch: () => enter(() => session.send("rematch")),
    async leave() {
      await toasts.attempt(session.send("leave"));
    },
  };
}

/** Keeps the address in step with the table that the player is at. */
function followTable(session: Session, router: Router, isBusy: ReadonlySignal<boolean>): void {
  let last: View | null = null;
  effect(() => {
    const view = session.view.value;
    const route = router.route.value;
    if (isBusy.value) return;
    const before = last;
    last = view;
    const wasShown = isRouteOf(route, before);
    if (view === null) {
      if (wasShown) router.replace("");
    } else if (view.seat === null) {
      // Walking away is enough to stop watching.
      if (route.screen !== "watch" && route.screen !== "t") session.send("leave").catch(() => {});
    } else if (view.tableId !== before?.tableId || before.seat === null) {
      const isResumed = view.tableId === session.resumedTableId;
      const isUndecided = route.screen === "" || route.screen === "quick";
      if (isRouteOf(route, view) || wasShown) router.replace(pathOf(view));
      else if (!isResumed || (isUndecided && view.phase !== "ended")) router.go(pathOf(view));
    }
  });
}
