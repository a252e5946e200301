import { computed, effect, type ReadonlySignal, signal } from "@preact/signals";
import type { Notice } from "../../shared/protocol/messages.ts";
import type { Session } from "./session.ts";

const KEPT_LINES = 100;
const BUBBLE_MS = 4000;

export type ChatLine = Extract<Notice, { type: "chat" | "phrase" }> & { id: number; isFresh: boolean };

export interface Chat {
  /** What was said at this table, apart from what muted players said. */
  readonly lines: ReadonlySignal<ChatLine[]>;
  justSaid(playerId: string): ChatLine | undefined;
  isMuted(playerId: string): boolean;
  setMuted(playerId: string, isMuted: boolean): void;
}

export function createChat(session: Session, muteAll: ReadonlySignal<boolean>): Chat {
  const heard = signal<ChatLine[]>([]);
  const muted = signal<string[]>([]);
  let lastId = 0;

  const tableId = computed(() => session.view.value?.tableId);
  effect(() => {
    if (tableId.value) heard.value = [];
  });

  session.onEvent((event) => {
    if (event.type !== "chat" && event.type !== "phrase") return;
    const id = ++lastId;
    heard.value = [...heard.value.slice(1 - KEPT_LINES), { ...event, id, isFresh: true }];
    setTimeout(() => {
      heard.value = heard.value.map((line) => (line.id === id ? { ...line, isFresh: false } : line));
    }, BUBBLE_MS);
  });

  const isMuted = (playerId: string) =>
    playerId !== session.player.value?.playerId && (muteAll.value || muted.value.includes(playerId));
  const lines = computed(() => heard.value.filter((line) => !isMuted(line.playerId)));
  return {
    lines,
    isMuted,
    justSaid: (playerId) => lines.value.findLast((line) => line.isFresh && line.playerId === playerId),
    setMuted(playerId, mute) {
      const others = muted.value.filter((other) => other !== playerId);
      muted.value = mute ? [...others, playerId] : others;
    },
  };
}
