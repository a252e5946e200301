import type { LeaderboardRow } from "../../shared/protocol/messages.ts";
import { useApp } from "../state/context.ts";
import { Name } from "../ui/names.tsx";
import { Page } from "../ui/page.tsx";
import { Pending } from "../ui/pending.tsx";
import { useLoaded } from "../ui/use-loaded.ts";

export function Leaderboard() {
  const { t, router } = useApp();
  const loaded = useLoaded(async (): Promise<{ players: LeaderboardRow[] }> => {
    const response = await fetch(router.urlOf("api/leaderboard"), { cache: "no-cache" });
    if (!response.ok) throw new Error(`The server answered ${response.status}`);
    return response.json();
  });
  return (
    <Page title={t("board.title")}>
      {loaded.state === "ready" ? <Rows players={loaded.value.players} /> : <Pending loaded={loaded} />}
    </Page>
  );
}

function Rows({ players }: { players: LeaderboardRow[] }) {
  const { t, session } = useApp();
  if (players.length === 0) return <p class="panel centred muted">{t("board.none")}</p>;
  return (
    <div class="panel">
      <table class="leaders">
        <thead>
          <tr>
            <th scope="col">#</th>
            <th scope="col">{t("board.player")}</th>
            <th scope="col">{t("board.matches")}</th>
            <th scope="col">{t("me.rating")}</th>
          </tr>
        </thead>
        <tbody>
          {players.map(({ playerId, name, rating, matches }, index) => (
            <tr key={playerId} aria-current={playerId === session.player.value?.playerId}>
              <td>{index + 1}</td>
              <td>
                <Name name={name} />
              </td>
              <td>{matches}</td>
              <td>
                <strong>{Math.round(rating)}</strong>
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
