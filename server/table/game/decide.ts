import type { CommandOf } from "../../../shared/protocol/commands.ts";
import type { Decision, Sender, World } from "./decision.ts";
import { addEntropy, move } from "./moves.ts";
import { addBot, leave, remove, resume, start } from "./seating.ts";
import type { TableState } from "./state.ts";

export type GameCommand = CommandOf<
  "play" | "pass" | "entropy" | "addBot" | "remove" | "start" | "leave" | "resume"
>;

/** Judges a seated player's command. It changes nothing. */
export function decide(state: TableState, sender: Sender, command: GameCommand, world: World): Decision {
  switch (command.type) {
    case "play":
    case "pass":
      return move(state, sender, command);
    case "entropy":
      return addEntropy(state, sender.seat, command);
    case "addBot":
      return addBot(state, sender.seat, command.level ?? state.settings.botLevel, world);
    case "remove":
      return remove(state, sender.seat, command.seat);
    case "start":
      return start(state, sender.seat, world);
    case "leave":
      return leave(state, sender.seat, world);
    case "resume":
      return resume(state, sender.seat);
  }
}
