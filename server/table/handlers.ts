import { CloseCode } from "../../shared/protocol/constants.ts";
import type { Founder, Peer, PeerMessage, TableCommand, TableMessage } from "../post.ts";
import { NOT_SEATED, ok, type Refusal, refusal, refused } from "../refusal.ts";
import { Audience, isSeated, type SeatedViewer, type Viewer } from "./audience.ts";
import type { Due } from "./deadlines.ts";
import { decide } from "./game/decide.ts";
import { timeOut } from "./game/moves.ts";
import { dealCards, endMatch } from "./game/progress.ts";
import { leave, rename, resume, seatBot, seatFor, seatPerson } from "./game/seating.ts";
import { isUnderWay, seatOf, takenSeat } from "./game/state.ts";
import type { Room } from "./room.ts";

/** What a running table does with each message. */
export function handleMessage(room: Room, message: TableMessage): void {
  switch (message.type) {
    case "command":
      onCommand(room, message.peer, message.command);
      break;
    case "open":
      seatFounders(room, message.founders, message.id);
      break;
    case "join":
      onJoin(room, message.peer, message.id);
      break;
    case "watch":
      onWatch(room, message.peer, message.id);
      break;
    case "attach":
      onAttach(room, message.peer, message.id);
      break;
    case "gather":
      onGather(room, message.peer);
      break;
    case "rejoin":
      onRejoin(room, message.peer, message.seated);
      break;
    case "excuse":
      room.deadlines.excuseTheAbsent();
      break;
    case "detach":
    case "movedOn":
      onDeparture(room, message.peerId, message.type);
      break;
    case "renamed":
      room.record(rename(room.state, message.player));
      break;
    case "unseat":
      unseat(room, seatOf(room.state, message.playerId));
      break;
    case "end":
      if (isUnderWay(room.state)) room.record([endMatch("operator", room.context)]);
      else room.status = "closed";
      break;
    case "report":
      room.report({ stored: false });
      break;
  }
}

export function handleDeadline(room: Room, due: Due): void {
  if (due.type === "standIn") room.deadlines.endExcuse(due.seat);
  if (due.type === "standIn") room.record([{ type: "standIn", seat: due.seat, active: true }]);
  else if (due.type === "turn") room.record(timeOut(room.state));
  else if (due.type === "deal") room.record([dealCards(room.state, room.context)]);
  else room.status = room.state.phase === "ended" ? "closed" : "asleep";
}

/** After a restart: those who were here get what the journal says now. */
export function readmit(room: Room, viewers: readonly Viewer[]): void {
  // Should this step be lost too, the next restart must still know of them.
  room.outbox.storedAudience = Audience.of(viewers);
  const seats = viewers.map(({ peer, seat }) =>
    seat === null ? null : seatOf(room.state, peer.player.playerId),
  );
  for (const seat of seats) if (seat !== null) room.deadlines.setConnected(seat, true);
  viewers.forEach((viewer, index) => {
    if (seats[index] === null && isSeated(viewer)) room.dismiss(viewer, "left");
    else room.admit(viewer.peer, seats[index], null);
  });
}

function seatFounders(room: Room, founders: Founder[], id: number | null): void {
  const { tableId, code } = room.state;
  const people: [Peer, number][] = [];
  founders.forEach((founder, seat) => {
    if (typeof founder === "string") room.record([seatBot(seat, founder, room.context)]);
    else if (founder !== null) people.push([founder, seat]);
  });
  for (const [peer, seat] of people) sitDown(room, peer, seat);
  people.forEach(([peer, seat], index) => {
    room.admit(peer, seat, index === 0 && id !== null ? ok(id, { tableId, code }) : null);
  });
}

function onJoin(room: Room, peer: Peer, id: number): void {
  const seat = seatFor(room.state, peer.player);
  if (typeof seat !== "number") {
    room.outbox.send(peer, refused(id, seat));
    return;
  }
  // A spectator who sits down hears of it from their snapshot.
  room.audience = room.audience.without(peer.id);
  sitDown(room, peer, seat);
  room.admit(peer, seat, ok(id, { tableId: room.state.tableId, seat }));
}

function sitDown(room: Room, peer: Peer, seat: number): void {
  room.deadlines.setConnected(seat, true);
  room.record([seatPerson(seat, peer.player)]);
  room.context.log.info({ tableId: room.state.tableId, playerId: peer.player.playerId, seat }, "seat taken");
}

function onWatch(room: Room, peer: Peer, id: number): void {
  if (seatOf(room.state, peer.player.playerId) !== null) {
    room.outbox.send(peer, refused(id, refusal("already_seated", "You have a seat at this table.")));
  } else if (room.audience.spectators.length >= (room.context.limits.maxSpectators || Infinity)) {
    room.outbox.send(peer, refused(id, refusal("table_full", "This table has no room for more spectators.")));
  } else {
    room.admit(peer, null, ok(id, { tableId: room.state.tableId }));
  }
}

function onAttach(room: Room, peer: Peer, id: number): void {
  const seat = seatOf(room.state, peer.player.playerId);
  if (seat === null) {
    room.report({ stored: false });
    room.outbox.send(peer, ok(id, { tableId: null }));
    return;
  }
  const older = room.audience.at(seat, "person")?.peer;
  if (older && older.id !== peer.id) {
    room.audience = room.audience.without(older.id);
    room.outbox.send(older, { type: "close", code: CloseCode.replaced });
  }
  comeBack(room, peer, seat, ok(id, { tableId: room.state.tableId }));
}

function onGather(room: Room, peer: Peer): void {
  const seat = seatOf(room.state, peer.player.playerId);
  if (seat !== null && !room.audience.at(seat, "person")) comeBack(room, peer, seat, null);
}

function comeBack(room: Room, peer: Peer, seat: number, reply: PeerMessage | null): void {
  room.audience = room.audience.without(peer.id);
  room.setConnected(seat, true);
  room.record([...resume(room.state, seat), ...rename(room.state, peer.player)]);
  room.admit(peer, seat, reply);
}

function onRejoin(room: Room, peer: Peer, seated: boolean): void {
  const seat = seated ? seatOf(room.state, peer.player.playerId) : null;
  if (seat === null) {
    if (seated) room.dismiss({ peer, seat, bot: false }, "left");
    else room.admit(peer, null, null);
  } else if ((room.audience.at(seat, "person")?.peer.id ?? peer.id) !== peer.id) {
    // The player has said `hello` on a newer connection meanwhile.
    room.outbox.send(peer, { type: "close", code: CloseCode.replaced });
  } else {
    room.setConnected(seat, true);
    room.record(resume(room.state, seat));
    room.admit(peer, seat, null);
  }
}

function onDeparture(room: Room, peerId: string, how: "detach" | "movedOn"): void {
  // A replaced connection is no longer in the audience, so its late farewell changes nothing.
  const viewer = room.audience.find(peerId);
  if (!viewer) return;
  room.audience = room.audience.without(peerId);
  if (!isSeated(viewer)) return;
  if (how === "movedOn") unseat(room, viewer.seat);
  else room.setConnected(viewer.seat, false);
}

function unseat(room: Room, seat: number | null): void {
  if (seat === null) return;
  dismissFrom(room, seat, "removed");
  room.record(leave(room.state, seat, room.context));
}

function dismissFrom(room: Room, seat: number, reason: "left" | "removed"): void {
  const person = room.audience.at(seat, "person");
  if (person) room.dismiss(person, reason);
}

function onCommand(room: Room, peer: Peer, command: TableCommand): void {
  const viewer = room.audience.find(peer.id);
  if (viewer && command.type === "sync") {
    room.outbox.send(peer, ok(command.id));
    room.sendSnapshot(viewer);
  } else if (viewer && isSeated(viewer) && command.type !== "sync") {
    const outcome = onSeatedCommand(room, viewer, command);
    if (outcome === "done") room.outbox.send(peer, ok(command.id));
    else if (outcome !== "passedOn") room.outbox.send(peer, refused(command.id, outcome));
  } else if (viewer && command.type === "leave") {
    room.dismiss(viewer, "left");
    room.outbox.send(peer, ok(command.id));
  } else {
    room.outbox.send(peer, refused(command.id, NOT_SEATED));
  }
}

function onSeatedCommand(
  room: Room,
  viewer: SeatedViewer,
  command: Exclude<TableCommand, { type: "sync" }>,
): "done" | "passedOn" | Refusal {
  const { seat } = viewer;
  if (command.type === "rematch") return askForRematch(room, viewer, command.id);
  if (command.type === "chat" || command.type === "phrase") {
    const { playerId, name } = takenSeat(room.state, seat).occupant;
    const { id: _, ...said } = command;
    room.send(room.audience, { ...said, seat, playerId, name });
    return "done";
  }
  const decision = decide(room.state, viewer, command, room.context);
  if (!Array.isArray(decision)) return decision;
  if (command.type === "leave") dismissFrom(room, seat, "left");
  if (command.type === "remove") dismissFrom(room, command.seat, "removed");
  room.record(decision);
  return "done";
}

function askForRematch(room: Room, { peer, seat }: SeatedViewer, id: number): "passedOn" | Refusal {
  const { state } = room;
  if (state.phase !== "ended") return refusal("wrong_phase", "The match is not over yet.");
  const founders = state.seats.map((taken, index) =>
    index === seat ? peer : (taken?.occupant.level ?? null),
  );
  // Private, so that no stranger takes a friend's seat. Unrated, so that friends cannot farm points.
  const settings = {
    ...state.settings,
    private: true,
    rated: false,
    autoStart: true,
    rematchOf: state.tableId,
  };
  room.send(room.audience, { type: "rematchWanted", seat, name: takenSeat(state, seat).occupant.name });
  room.context.post.toLobby({ type: "rematch", peer, id, settings, founders });
  return "passedOn";
}
