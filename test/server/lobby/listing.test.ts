import { expect, it, vi } from "vitest";
import { Listing } from "../../../server/lobby/listing.ts";
import { settingsFrom } from "../../../server/lobby/settings.ts";

it("walks the tables once per refresh, however many pages are being read", () => {
  const listing = new Listing();
  const settings = settingsFrom({});
  for (let at = 0; at < 200; at++) {
    listing.update({ tableId: `t${at}`, settings, phase: at % 2 ? "waiting" : "playing", seats: [] }, true);
  }
  for (let page = 0; page < 30; page++) listing.subscribe({ id: `p${page}` }, page);
  listing.remove("t1");

  const walks = vi.spyOn(Map.prototype, "values");
  const changes = [...listing.changes()];
  const walkCount = walks.mock.calls.length;
  walks.mockRestore();
  expect(walkCount).toBeLessThan(5);
  expect(changes.map(([, { event }]) => event.page)).toEqual(
    [...Array(30).keys()].map((at) => Math.min(at, 9)),
  );
  expect(changes[4][1].event.tables.slice(-2)).toMatchObject([{ tableId: "t199" }, { tableId: "t0" }]);
});
