import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { commandSchema } from "../../../shared/protocol/commands.ts";
import { parseCommand } from "../../../shared/protocol/parse.ts";
import { RULE_OPTIONS } from "../../../shared/rules/index.ts";
import { harness } from "../../support/harness.ts";

const parse = (value) => parseCommand(JSON.stringify(value));

/** A real command type, with its own fields holding anything at all. */
const nearMiss = fc.constantFrom(...commandSchema.options).chain(({ shape }) => {
  const ruleKey = fc.constantFrom("preset", "__proto__", "constructor", ...Object.keys(RULE_OPTIONS));
  const anything = fc.oneof(
    fc.jsonValue({ maxDepth: 3 }),
    fc.nat(5),
    fc.dictionary(ruleKey, fc.jsonValue({ maxDepth: 2 })),
  );
  const fields = Object.fromEntries(Object.keys(shape).map((key) => [key, anything]));
  return fc
    .record(fields, { requiredKeys: [] })
    .map((some) => ({ ...some, id: 1000, type: shape.type.value }));
});

describe("the command parser", () => {
  it("gives a valid command or bad_message for any text or JSON", () => {
    const text = fc.oneof(fc.string({ unit: "binary" }), fc.json(), nearMiss.map(JSON.stringify));
    const property = fc.property(text, (input) => {
      const parsed = parseCommand(input);
      if (parsed.type === "error")
        expect(parsed).toMatchObject({ code: "bad_message", message: expect.any(String) });
      else expect(parse(parsed)).toEqual(parsed);
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });

  it("lets nothing through that makes an actor throw or go silent", async () => {
    const server = harness();
    const [person] = await server.table(1, {}, { start: false });
    for (const parsed of fc.sample(nearMiss, { seed: 2, numRuns: 500 }).map(parse)) {
      const { type, id: _, ...fields } = parsed;
      if (type !== "error") expect(await person.send(type, fields)).toBeDefined();
    }
    expect(server.logs.join()).not.toMatch(/threw|failed/);
  });

  it.each([
    ["{", null, "not valid JSON"],
    ["[]", null, "JSON object"],
    [`${"[".repeat(4000)}${"]".repeat(4000)}`, null, "JSON object"],
    ['{"type":"sync"}', null, "id"],
    ['{"type":"sync","id":1.5}', null, "id"],
    ['{"type":"dance","id":7}', 7, "must be one of hello"],
    ['{"type":"play","id":7,"turn":1,"cards":["1X"]}', 7, "cards.0"],
    ['{"type":"createTable","id":7,"seats":5}', 7, "seats"],
    ['{"type":"createTable","id":7,"rules":"texas"}', 7, "hong-kong"],
    ['{"type":"createTable","id":7,"rules":{"jokers":true}}', 7, "jokers"],
    [`{"type":"createTable","id":7,"rules":{"bombs":${"[".repeat(4000)}${"]".repeat(4000)}}}`, 7, "bombs"],
    [`{"type":"hello","id":7,"name":"${"x".repeat(41)}"}`, 7, "at most 40"],
    ['{"type":"chat","id":7,"text":" \\n "}', 7, "empty"],
  ])("names the cause in case %#", (text, id, cause) => {
    expect(parseCommand(text)).toEqual({
      type: "error",
      id,
      code: "bad_message",
      message: expect.stringContaining(cause),
    });
  });

  it.each([
    ["陳大文", "陳大文"],
    ["می‌خواهم", "می‌خواهم"],
    ["👨‍👩‍👧", "👨‍👩‍👧"],
    ["<img src=x onerror=alert(1)>", "<img src=x onerror=alert(1)>"],
    [" Jose\u0301\r\nR\u202e ", "José R"],
  ])("keeps the name %j as one line of text", (name, kept) => {
    expect(parse({ type: "hello", id: 1, name })).toMatchObject({ name: kept });
  });
});
