import { RULE_OPTIONS, type Rules } from "../../shared/rules/index.ts";
import type { Multiplier } from "../../shared/rules/options.ts";
import { useApp } from "../state/context.ts";
import { Button, IconButton } from "../ui/buttons.tsx";
import { type Bound, NumberField, Radios, Select, Switch } from "../ui/fields.tsx";
import { ladderText, suitOrderText } from "./describe.ts";

const SWITCHES = [
  "triples",
  "quadsWithKicker",
  "fourCardPlays",
  "mixedFives",
  "bombs",
  "passLocksOut",
  "dragon",
  "twosDouble",
] as const;
type ListedOption = Exclude<keyof typeof RULE_OPTIONS, (typeof SWITCHES)[number]>;

const MAX_THRESHOLD = 13;
const MAX_FACTOR = 100;

/** A control for every rule option. */
export function RulesForm({ value: rules, onChange }: Bound<Rules>) {
  const { t } = useApp();
  const field = <Option extends keyof Rules>(option: Option): Bound<Rules[Option]> => ({
    value: rules[option],
    onChange: (value) => onChange({ ...rules, [option]: value }),
  });
  const list = <Option extends ListedOption>(option: Option) => ({
    label: t(`option.${option}`),
    choices: RULE_OPTIONS[option] as readonly Rules[Option][],
    ...field(option),
  });
  return (
    <div class="stack">
      <Select {...list("suitOrder")} nameOf={suitOrderText} />
      <Radios {...list("straights")} nameOf={ladderText} stacked />
      <Radios {...list("flushes")} nameOf={(choice) => t(`flushes.${choice}`)} stacked />
      <Radios {...list("straightFlushes")} nameOf={(choice) => t(`straightFlushes.${choice}`)} stacked />
      <Radios {...list("opening")} nameOf={(choice) => t(`opening.${choice}`)} stacked />
      <Radios {...list("laterDeals")} nameOf={(choice) => t(`laterDeals.${choice}`)} stacked />
      <Radios {...list("lastCard")} nameOf={(choice) => t(`lastCard.${choice}`)} stacked />
      <Radios {...list("settlement")} nameOf={(choice) => t(`settlement.${choice}`)} stacked />
      {SWITCHES.map((option) => (
        <Switch key={option} label={t(`rule.${option}`)} {...field(option)} />
      ))}
      <Multipliers {...field("multipliers")} />
    </div>
  );
}

function Multipliers({ value: multipliers, onChange }: Bound<readonly Multiplier[]>) {
  const { t } = useApp();
  const [lastFrom, lastFactor] = multipliers.at(-1) ?? [9, 1];
  const added: Multiplier = [lastFrom + 1, Math.min(lastFactor + 1, MAX_FACTOR)];
  return (
    <fieldset class="stack">
      <legend class="label">{t("option.multipliers")}</legend>
      {multipliers.map(([from, factor], index) => (
        <div class="line-form" key={index}>
          <NumberField
            label={t("create.fromCards")}
            min={(multipliers[index - 1]?.[0] || 0) + 1}
            max={MAX_THRESHOLD}
            value={from}
            onChange={(value) => onChange(multipliers.with(index, [value, factor]))}
          />
          <NumberField
            label={t("create.factor")}
            min={1}
            max={MAX_FACTOR}
            value={factor}
            onChange={(value) => onChange(multipliers.with(index, [from, value]))}
          />
          <IconButton
            icon="close"
            label={t("create.remove")}
            onClick={() => onChange(multipliers.toSpliced(index, 1))}
          />
        </div>
      ))}
      {lastFrom < MAX_THRESHOLD && (
        <Button onClick={() => onChange([...multipliers, added])}>{t("create.addMultiplier")}</Button>
      )}
    </fieldset>
  );
}
