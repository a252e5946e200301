import { useApp } from "../state/context.ts";
import { errorText } from "../state/toasts.ts";
import { Button } from "./buttons.tsx";
import { Waiting } from "./page.tsx";
import type { Loaded } from "./use-loaded.ts";

/** What stands in for something that has not loaded: a wait, or the reason and a way to try again. */
export function Pending({ loaded }: { loaded: Loaded<unknown> }) {
  const { t } = useApp();
  if (loaded.state !== "failed") return <Waiting text={t("app.loading")} />;
  const text = errorText(loaded.error);
  return (
    <div class="panel stack centred">
      <p role="alert">{t(text === "error.offline" ? "error.unavailable" : text)}</p>
      <Button onClick={loaded.retry}>{t("app.retry")}</Button>
    </div>
  );
}
