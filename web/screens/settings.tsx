import { useState } from "preact/hooks";
import { LANGUAGE_NAMES, LANGUAGES } from "../i18n/languages.ts";
import { useApp } from "../state/context.ts";
import { THEMES } from "../state/settings.ts";
import { IconButton } from "../ui/buttons.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { bound, Radios, Select, Switch } from "../ui/fields.tsx";

const KEYS = [
  ["← →", "keys.move"],
  ["Space", "keys.select"],
  ["Esc", "keys.clear"],
  ["P", "table.play"],
  ["X", "table.pass"],
  ["H", "table.hint"],
  ["S", "keys.sort"],
  ["T", "keys.status"],
] as const;

export function SettingsButton() {
  const { t, settings } = useApp();
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <IconButton icon="settings" label={t("settings.title")} onClick={() => setOpen(true)} />
      {isOpen && (
        <Dialog title={t("settings.title")} onClose={() => setOpen(false)}>
          <Select
            label={t("settings.language")}
            choices={["auto", ...LANGUAGES] as const}
            nameOf={(choice) => (choice === "auto" ? t("settings.auto") : LANGUAGE_NAMES[choice])}
            {...bound(settings.language)}
          />
          <Radios
            label={t("settings.theme")}
            choices={THEMES}
            nameOf={(theme) => t(`settings.${theme}`)}
            {...bound(settings.theme)}
          />
          <div>
            {(["fourColours", "sound", "autoPass", "shortcuts"] as const).map((name) => (
              <Switch key={name} label={t(`settings.${name}`)} {...bound(settings[name])} />
            ))}
          </div>
          <details>
            <summary>{t("keys.title")}</summary>
            <dl class="keys">
              {KEYS.map(([key, meaning]) => (
                <div key={key}>
                  <dt>
                    <kbd>{key}</kbd>
                  </dt>
                  <dd>{t(meaning)}</dd>
                </div>
              ))}
            </dl>
          </details>
        </Dialog>
      )}
    </>
  );
}
