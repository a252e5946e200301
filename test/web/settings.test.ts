import { afterEach, expect, it, vi } from "vitest";
import { createSettings } from "../../web/state/settings.ts";
import { openStorage } from "../../web/state/storage.ts";
import stored from "./fixtures/storage-v1.json" with { type: "json" };

afterEach(() => vi.unstubAllGlobals());

it("reads settings of version 1, but not unknown values or another path's", () => {
  vi.stubGlobal("localStorage", { getItem: (key) => stored[key] ?? null, setItem() {}, removeItem() {} });
  const values = Object.entries(createSettings(openStorage("/"))).map(([name, { value }]) => [name, value]);
  expect(Object.fromEntries(values)).toMatchObject({
    language: "zh-Hant",
    theme: "dark",
    level: "expert",
    preset: "standard",
    sound: false,
    fourColours: true,
    autoPass: false,
  });
});

it("keeps settings for the page's life where the browser allows no storage", () => {
  vi.stubGlobal("localStorage", undefined);
  const storage = openStorage("/");
  createSettings(storage).theme.value = "dark";
  expect(createSettings(storage).theme.value).toBe("dark");
});
