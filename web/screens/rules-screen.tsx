import { useSignal } from "@preact/signals";
import { resolveRules } from "../../shared/rules/index.ts";
import { HowToPlay } from "../rules/how-to-play.tsx";
import { useApp } from "../state/context.ts";
import { bound } from "../ui/fields.tsx";
import { Page } from "../ui/page.tsx";
import { PresetSelect } from "./pickers.tsx";

export function RulesScreen() {
  const { t, settings } = useApp();
  const preset = useSignal(settings.preset.value);
  return (
    <Page title={t("rules.title")}>
      <div class="panel stack">
        <PresetSelect {...bound(preset)} />
        <HowToPlay rules={resolveRules(preset.value)} seats={4} />
      </div>
    </Page>
  );
}
