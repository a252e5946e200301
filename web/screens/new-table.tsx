import { useSignal } from "@preact/signals";
import { type PresetName, resolveRules } from "../../shared/rules/index.ts";
import { RulesForm } from "../rules/rules-form.tsx";
import { useApp } from "../state/context.ts";
import { bound, Form, NumberField, Radios, Switch } from "../ui/fields.tsx";
import { Page } from "../ui/page.tsx";
import { CodeForm } from "./code-form.tsx";
import { LevelPicker, PresetPicker } from "./pickers.tsx";

export function NewTable() {
  const { t, seating, settings } = useApp();
  const rules = useSignal(resolveRules(settings.preset.value));
  const seats = useSignal(4);
  const deals = useSignal(4);
  const turnSeconds = useSignal(30);
  const isListed = useSignal(false);

  function choosePreset(preset: PresetName) {
    settings.preset.value = preset;
    rules.value = resolveRules(preset);
  }
  const create = () =>
    seating.create({
      rules: rules.value,
      seats: seats.value,
      deals: deals.value,
      turnSeconds: turnSeconds.value,
      botLevel: settings.level.value,
      private: !isListed.value,
    });

  return (
    <Page title={t("create.title")}>
      <Form look="panel stack" onSubmit={create}>
        <PresetPicker value={settings.preset.value} onChange={choosePreset} />
        <details>
          <summary>{t("create.options")}</summary>
          <RulesForm {...bound(rules)} />
        </details>
        <Radios label={t("create.seats")} choices={[2, 3, 4]} nameOf={String} {...bound(seats)} />
        <div class="pair">
          <NumberField label={t("create.deals")} min={1} max={100} {...bound(deals)} />
          <NumberField label={t("create.seconds")} min={1} max={600} {...bound(turnSeconds)} />
        </div>
        <LevelPicker {...bound(settings.level)} />
        <Switch label={t("create.listed")} {...bound(isListed)} />
        <button type="submit" class="button primary large pinned">
          {t("create.submit")}
        </button>
      </Form>
      <CodeForm />
    </Page>
  );
}
