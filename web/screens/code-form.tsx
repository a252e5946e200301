import { useSignal } from "@preact/signals";
import { useApp } from "../state/context.ts";
import { bound, LineForm } from "../ui/fields.tsx";

/** The way in for someone who was told an invite code. */
export function CodeForm() {
  const { t, router } = useApp();
  const code = useSignal("");
  function join(text: string) {
    // People paste the whole link as often as the code.
    const words = text.split(/[?#]/)[0].match(/[\w-]+/g);
    router.go(`t/${words?.at(-1) ?? "-"}`);
  }
  return (
    <div class="panel">
      <LineForm
        label={t("create.code")}
        action={t("tables.join")}
        maxLength={300}
        onSubmit={join}
        {...bound(code)}
      />
    </div>
  );
}
