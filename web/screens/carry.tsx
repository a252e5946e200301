import { useState } from "preact/hooks";
import { useApp } from "../state/context.ts";
import { Button } from "../ui/buttons.tsx";
import { Page } from "../ui/page.tsx";
import { QrCode, ShareLink } from "../ui/share.tsx";

/** A token travels in the fragment, which a browser sends to no server. This also clears it from the address. */
export function takeCarriedToken(): string | null {
  const token = new URLSearchParams(location.hash.slice(1)).get("token");
  if (token) history.replaceState(null, "", location.pathname);
  return token || null;
}

export function CarryLink({ token }: { token: string }) {
  const { t, router } = useApp();
  const [isShown, setShown] = useState(false);
  const url = router.urlOf(`#${new URLSearchParams({ token })}`);
  return (
    <section class="panel stack">
      <h2>{t("carry.title")}</h2>
      <p>{t("carry.warning")}</p>
      {isShown ? (
        <>
          <ShareLink label={t("carry.link")} url={url} isSecret />
          <QrCode url={url} />
        </>
      ) : (
        <Button onClick={() => setShown(true)}>{t("carry.show")}</Button>
      )}
    </section>
  );
}

export function CarryQuestion({ token, onAnswered }: { token: string; onAnswered(): void }) {
  const { t, session } = useApp();
  function accept() {
    session.adopt(token);
    onAnswered();
  }
  return (
    <Page title={t("me.title")}>
      <div class="panel stack">
        <h2>{t("carry.askTitle")}</h2>
        <p>{t("carry.ask")}</p>
        <p>{t("carry.replaces")}</p>
        <Button look="primary" onClick={accept}>
          {t("carry.accept")}
        </Button>
        <Button onClick={onAnswered}>{t("app.cancel")}</Button>
      </div>
    </Page>
  );
}
