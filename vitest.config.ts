import { defineConfig } from "vitest/config";

const SLOW = "test/**/*.slow.test.ts";

// The timeouts only catch a hang: no test passes or fails by its speed.
export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      {
        test: {
          name: "quick",
          include: ["test/**/*.test.ts"],
          exclude: [SLOW],
          testTimeout: 60_000,
          hookTimeout: 60_000,
          expect: { requireAssertions: true, poll: { timeout: 20_000, interval: 10 } },
        },
      },
      {
        test: {
          name: "slow",
          include: [SLOW],
          testTimeout: 600_000,
          hookTimeout: 300_000,
          expect: { requireAssertions: true, poll: { timeout: 60_000, interval: 25 } },
        },
      },
    ],
  },
});
