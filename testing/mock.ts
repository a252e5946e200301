import type { Command } from "../shared/protocol/commands.ts";
import type { Feed } from "./feed.ts";
import { checkMatcher, describeMatcher, type Matcher, matches } from "./matchers.ts";
import type { MockMessage } from "./messages.ts";

type Computed = MockMessage | MockMessage[];

/** A message, or a function that makes messages from the command. */
export type MockResponse = MockMessage | ((command: Command) => Computed | Promise<Computed>);

export interface Times {
  min?: number;
  max?: number;
}

export interface MockPlan {
  matchers: Matcher[];
  responses?: MockResponse[];
  feed?: Feed;
  expected?: Required<Times>;
  limit?: number;
}

/** What to do about the commands that match. Each method gives a new mock, so one can be the base of several. */
export class Mock {
  readonly plan: Readonly<MockPlan>;

  constructor(plan: MockPlan) {
    this.plan = plan;
  }

  /** Sends these in order. With none, the command goes unanswered. */
  respond(...responses: MockResponse[]): Mock {
    return new Mock({ ...this.plan, responses });
  }

  /** After the responses, sends whatever the test pushes into the feed. */
  forward(feed: Feed): Mock {
    return new Mock({ ...this.plan, feed });
  }

  /** How many commands must have matched by the time of `verify()`. */
  expect(times: number | Times): Mock {
    const { min = 0, max = Number.POSITIVE_INFINITY } =
      typeof times === "number" ? { min: times, max: times } : times;
    if (!isCount(min) || !(max >= min) || (min === 0 && max === Number.POSITIVE_INFINITY)) {
      throw new RangeError(
        `expect() needs a count, or a range with a min or max, not ${JSON.stringify(times)}`,
      );
    }
    return new Mock({ ...this.plan, expected: { min, max } });
  }

  /** Stops matching after this many commands, which leaves later ones to the next mock. */
  upTo(limit: number): Mock {
    if (!isCount(limit) || limit === 0) throw new RangeError(`upTo() needs a count from 1, not ${limit}`);
    return new Mock({ ...this.plan, limit });
  }
}

/** Starts a mock for the commands that pass every matcher. */
export function when(...matchers: Matcher[]): Mock {
  matchers.forEach(checkMatcher);
  return new Mock({ matchers });
}

/** A mock on one server, with its count. */
export class MountedMock {
  readonly plan: MockPlan;
  #hits = 0;

  constructor({ plan }: Mock) {
    this.plan = plan;
    if (!plan.responses && !plan.feed && !plan.expected) {
      throw new TypeError(`${this} neither responds nor expects: add respond(), forward() or expect()`);
    }
  }

  /** Counts the command if it matches. */
  takes(command: Command): boolean {
    if (this.#hits === this.plan.limit) return false;
    if (!this.plan.matchers.every((matcher) => matches(matcher, command))) return false;
    this.#hits++;
    return true;
  }

  /** Null if the expectation is met. */
  shortfall(): string | null {
    const { expected } = this.plan;
    if (!expected || (this.#hits >= expected.min && this.#hits <= expected.max)) return null;
    return `${this} expected ${describeTimes(expected)}, got ${this.#hits}`;
  }

  toString(): string {
    return `when(${this.plan.matchers.map(describeMatcher).join(", ")})`;
  }
}

function describeTimes({ min, max }: Required<Times>): string {
  if (min === max) return `exactly ${min}`;
  if (max === Number.POSITIVE_INFINITY) return `at least ${min}`;
  return min === 0 ? `at most ${max}` : `${min} to ${max}`;
}

function isCount(value: number): boolean {
  return Number.isInteger(value) && value >= 0;
}
