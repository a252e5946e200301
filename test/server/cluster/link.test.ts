import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Link, MAX_QUIET_TICKS } from "../../../server/cluster/link.ts";

/** Two ends, and the frames on their way between them. Each end keeps what it got in each spell of being up. */
function pair() {
  const inFlight = [];
  const ends = [0, 1].map((side) => {
    const end = { spells: [], downs: 0 };
    const callbacks = {
      nodeId: String(side),
      takesTables: () => true,
      transmit: (_, text) => inFlight.push([1 - side, text]),
      up: () => end.spells.push({ generation: end.link.generation, sent: [], got: [] }),
      down: () => end.downs++,
      received: (_, letter) => end.spells.at(-1).got.push(letter.epoch),
    };
    return Object.assign(end, { link: new Link(callbacks, String(1 - side), 0) });
  });
  const deliver = ([side, text]) => ends[side].link.receive(JSON.parse(text));
  const settle = () => {
    for (let round = 0; round < 3; round++) {
      for (const { link } of ends) link.tick();
      while (inFlight.length > 0) deliver(inFlight.shift());
    }
  };
  settle();
  return { ends, inFlight, deliver, settle };
}

describe("a link", () => {
  it("delivers once and in order whatever the broker does, and all of it unless it goes down", () => {
    const act = fc.constantFrom(
      "send",
      "send",
      "send",
      "deliver",
      "deliver",
      "double",
      "lose",
      "tick",
      "reset",
    );
    const steps = fc.array(fc.tuple(act, fc.nat(1), fc.nat(5)), { maxLength: 60, size: "max" });
    const check = (steps) => {
      const { ends, inFlight, deliver, settle } = pair();
      steps.forEach(([action, side, at], epoch) => {
        const { link, spells } = ends[side];
        if (action === "send" && link.isUp) {
          spells.at(-1).sent.push(epoch);
          link.add({ type: "lobbyOpened", epoch });
          link.flush();
        }
        if (action === "tick" || (action === "reset" && at === 0)) link[action]();
        if (action === "double" && inFlight[at]) deliver(inFlight[at]);
        if (action === "deliver") inFlight.splice(at, 1).forEach(deliver);
        if (action === "lose") inFlight.splice(at, 1);
      });
      settle();
      ends.forEach(({ link, spells, downs }, side) => {
        expect([link.isUp, downs]).toEqual([true, spells.length - 1]);
        for (const { generation, got } of spells) {
          const sent = ends[1 - side].spells.find((spell) => spell.generation === generation)?.sent ?? [];
          expect(got).toEqual(generation === link.generation ? sent : sent.slice(0, got.length));
        }
      });
    };
    fc.assert(fc.property(steps, check), { seed: 1, numRuns: 200 });
  });

  it("goes down when the other end is silent", () => {
    const [{ link }] = pair().ends;
    for (let tick = 0; tick < MAX_QUIET_TICKS; tick++) link.tick();
    expect(link.isUp).toBe(true);
    link.tick();
    expect(link.isUp).toBe(false);
  });

  it("goes down rather than hold more than 64 MiB that is unconfirmed", () => {
    const { ends, inFlight } = pair();
    const [{ link }] = ends;
    const text = "x".repeat(2 ** 20);
    let count = 0;
    for (; link.isUp && count < 100; count++) {
      link.add({ type: "ssePost", text });
      link.flush();
      inFlight.length = 0;
    }
    expect(count).toBe(64);
  });
});
