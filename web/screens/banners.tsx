import { useEffect } from "preact/hooks";
import { useApp } from "../state/context.ts";
import { errorText } from "../state/toasts.ts";
import { Button, IconButton } from "../ui/buttons.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { SeatElsewhere } from "./table-screen.tsx";

/** What can come up over any screen: the state of the connection, the operator's words, and errors. */
export function Banners() {
  const { t, session, toasts } = useApp();
  const announcement = session.announcement.value;
  const toast = toasts.current.value;
  return (
    <>
      <div class="banners" aria-live="polite" aria-atomic="false" role="status">
        <Connection />
        {announcement && (
          <div class="banner">
            <bdi>{announcement}</bdi>
            <IconButton icon="close" label={t("app.close")} onClick={() => session.dismissAnnouncement()} />
          </div>
        )}
        {toast && <p class="banner">{t(toast)}</p>}
      </div>
      <Blocked />
    </>
  );
}

function Connection() {
  const { t, session } = useApp();
  const status = session.status.value;
  if (status === "idle" || status === "connected") return null;
  if (status !== "closed") {
    const isSeated = typeof session.view.value?.seat === "number";
    return <p class={`banner ${status}`}>{t(isSeated ? "app.reconnecting" : "app.connecting")}</p>;
  }
  const error = session.stoppedBy.value;
  const wasReplaced = error?.code === "replaced";
  return (
    <div class="banner">
      {t(errorText(error))}
      <Button look="chip" onClick={() => session.reconnect()}>
        {t(wasReplaced ? "app.playHere" : "app.retry")}
      </Button>
    </div>
  );
}

function Blocked() {
  const { t, router, seating } = useApp();
  const wish = seating.blocked.value;
  function close() {
    seating.blocked.value = null;
  }
  useEffect(close, [router.route.value]);
  if (!wish) return null;
  const goOn = () => {
    close();
    wish();
  };
  return (
    <Dialog title={t("error.already_seated")} onClose={close}>
      <SeatElsewhere onLeft={goOn} />
    </Dialog>
  );
}
