import { expect, test } from "vitest";
import { describe, ratiosOf } from "../../bench/figures.ts";

test("a figure is the median of its rounds, with the lowest and the highest", () => {
  expect(describe([100, 9, 20])).toBe("20 (9–100)");
  expect(describe([4, 1, 2, 1000], 1)).toBe("3.0 (1.0–1,000.0)");
});

test("a ratio pairs the runs of one round", () => {
  expect(describe(ratiosOf([10, 40, 30], [10, 20, 60]), 2, "×")).toBe("1.00× (0.50–2.00)");
});
