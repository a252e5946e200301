import { useSignal } from "@preact/signals";
import { MAX_NAME_LENGTH } from "../../shared/protocol/constants.ts";
import { localName } from "../i18n/translate.ts";
import { useApp } from "../state/context.ts";
import { LineForm } from "../ui/fields.tsx";

export function NameForm() {
  const { t, session, toasts } = useApp();
  const draft = useSignal<string | null>(null);
  async function rename(name: string) {
    if (!(await toasts.attempt(session.send("rename", { name })))) return;
    draft.value = null;
    toasts.show("me.saved");
  }
  return (
    <LineForm
      label={t("me.name")}
      action={t("me.save")}
      maxLength={MAX_NAME_LENGTH}
      value={draft.value ?? localName(t, session.player.value?.name ?? "")}
      onChange={(text) => {
        draft.value = text;
      }}
      onSubmit={rename}
    />
  );
}
