import { useApp } from "../state/context.ts";
import { isRouteOf, pathOf, type Route } from "../state/router.ts";
import { errorText } from "../state/toasts.ts";
import { Table } from "../table/table.tsx";
import { Button, Link } from "../ui/buttons.tsx";
import { Page, Waiting } from "../ui/page.tsx";
import { useLoaded } from "../ui/use-loaded.ts";

/** The address of a table: the table itself, or the way in to it. */
export function TableScreen({ route }: { route: Route }) {
  const { t, seating, session } = useApp();
  const view = session.view.value;
  if (view && isRouteOf(route, view)) return <Table key={view.tableId} view={view} />;
  return (
    <Page title={t("table.title")}>
      {seating.isBusy.value ? (
        <Waiting text={t("app.loading")} />
      ) : (
        <Entrance key={`${route.screen}/${route.id}`} route={route} />
      )}
    </Page>
  );
}

function Entrance({ route }: { route: Route }) {
  const { t, session } = useApp();
  const entered = useLoaded(async () => {
    await session.ready();
    if (isRouteOf(route, session.view.value)) return;
    await session.send(route.screen === "watch" ? "watch" : "join", { table: route.id });
  }, session.restarts.value);
  if (entered.state !== "failed") return <Waiting text={t("app.loading")} />;
  return <Refused route={route} error={entered.error} retry={entered.retry} />;
}

function Refused({ route, error, retry }: { route: Route; error: unknown; retry(): void }) {
  const { t, seating, session, settings } = useApp();
  const cause = errorText(error);
  // An address too long to be a code is a wrong link like any other.
  const reason = cause === "error.bad_message" ? "error.no_such_table" : cause;
  const wasRemoved = reason === "error.not_allowed" && route.screen === "t";
  const mayWatch = reason === "error.table_full" && route.screen === "t";
  const isFinal = wasRemoved || mayWatch || reason === "error.no_such_table";
  return (
    <div class="panel stack centred">
      <h2>{t("join.failed")}</h2>
      <p role="alert">{t(wasRemoved ? "join.refused" : reason)}</p>
      {reason === "error.already_seated" ? (
        <SeatElsewhere onLeft={retry} />
      ) : (
        <>
          {mayWatch && (
            <Link to={`watch/${route.id}`} look="button primary">
              {t("tables.watch")}
            </Link>
          )}
          {!isFinal && session.status.value !== "closed" && <Button onClick={retry}>{t("app.retry")}</Button>}
          <Button
            look={mayWatch ? "" : "primary"}
            onClick={() => seating.playNow(settings.level.value, settings.preset.value)}
          >
            {t("home.playNow")}
          </Button>
          <Link to="tables" look="button">
            {t("home.tables")}
          </Link>
        </>
      )}
    </div>
  );
}

/** The two ways on for a player who wants a table while they sit at another. */
export function SeatElsewhere({ onLeft }: { onLeft(): void }) {
  const { t, seating, session } = useApp();
  const view = session.view.value;
  return (
    <>
      {view && (
        <Link to={pathOf(view)} look="button primary">
          {t("home.return")}
        </Link>
      )}
      <Button onClick={() => seating.leave().then(onLeft)}>{t("join.leaveOther")}</Button>
    </>
  );
}
