import { RulesError, show } from "./errors.ts";
import { type Multiplier, RULE_OPTIONS, type Rules } from "./options.ts";
import { freezeRules, PRESET_RULES, PRESETS, type PresetName } from "./presets.ts";

/** A preset (`standard` unless named) and the options that differ from it. */
export type RulesInput = { readonly preset?: PresetName } & Partial<Rules>;

const KEYS = ["preset", ...(Object.keys(PRESET_RULES.standard) as (keyof Rules)[])] as const;
const MAX_THRESHOLD = 13;
const MAX_FACTOR = 100;

/** Checks rules, which may come from anyone, and spells out every option. Letter case is ignored. */
export function resolveRules(input: PresetName | RulesInput): Rules {
  if (typeof input === "string") return PRESET_RULES[choose("preset", input, PRESETS)];
  if (typeof input !== "object" || input === null || Array.isArray(input)) {
    throw new RulesError(
      `Rules are an object of options or one of ${PRESETS.join(", ")}, not ${show(input)}`,
    );
  }
  const given = new Map<(typeof KEYS)[number], unknown>();
  for (const [name, value] of Object.entries(input)) {
    const key = choose("rule option", name, KEYS);
    if (given.has(key)) throw new RulesError(`The rule option ${key} is given twice`);
    if (value !== undefined) given.set(key, value);
  }
  const rules = {
    ...PRESET_RULES[given.has("preset") ? choose("preset", given.get("preset"), PRESETS) : "standard"],
  };
  for (const [key, value] of given) {
    if (key === "multipliers") rules.multipliers = readMultipliers(value);
    else if (key !== "preset")
      Object.assign(rules, { [key]: choose<unknown>(`${key} value`, value, RULE_OPTIONS[key]) });
  }
  const text = JSON.stringify(rules);
  return Object.values(PRESET_RULES).find((preset) => JSON.stringify(preset) === text) ?? freezeRules(rules);
}

function choose<Choice>(what: string, value: unknown, choices: readonly Choice[]): Choice {
  const fold = (name: unknown) => (typeof name === "string" ? name.toLowerCase() : name);
  const wanted = fold(value);
  const choice = choices.find((candidate) => fold(candidate) === wanted);
  if (choice === undefined)
    throw new RulesError(`Unknown ${what} ${show(value)}; choose from ${choices.join(", ")}`);
  return choice;
}

function readMultipliers(value: unknown): Multiplier[] {
  const refuse = (fault: string) =>
    new RulesError(
      `Bad multipliers: ${fault}; give pairs of [cards left, factor] such as [[10,2],[13,3]], ` +
        `with cards left rising within 1 to ${MAX_THRESHOLD} and whole factors from 1 to ${MAX_FACTOR}`,
    );
  if (!Array.isArray(value)) throw refuse(`${show(value)} is not a list`);
  const multipliers: Multiplier[] = [];
  for (const pair of value) {
    if (!Array.isArray(pair) || pair.length !== 2)
      throw refuse(`entry ${multipliers.length + 1} is not a pair`);
    const [cards, factor]: unknown[] = pair;
    const previous = multipliers.at(-1)?.[0] ?? 0;
    if (!isWithin(cards, previous + 1, MAX_THRESHOLD)) throw refuse(`${show(cards)} cards left`);
    if (!isWithin(factor, 1, MAX_FACTOR)) throw refuse(`a factor of ${show(factor)}`);
    multipliers.push([cards, factor]);
  }
  return multipliers;
}

function isWithin(value: unknown, min: number, max: number): value is number {
  return typeof value === "number" && Number.isInteger(value) && value >= min && value <= max;
}
