import type { Standing } from "../../shared/protocol/view.ts";
import { signed } from "../i18n/translate.ts";
import { useApp } from "../state/context.ts";
import { Name } from "../ui/names.tsx";

type Ranked = Pick<Standing, "seat" | "name" | "total" | "place" | "left">;

/** Places by total, for a match that has no final standings. Equal totals share a place. */
export function ranked(players: readonly { name: string; total: number }[]): Ranked[] {
  return players.map(({ name, total }, seat) => {
    const place = 1 + players.filter((other) => other.total > total).length;
    return { seat, name, total, place, left: false };
  });
}

export function Standings({ standings, ownSeat }: { standings: readonly Ranked[]; ownSeat: number | null }) {
  const { t } = useApp();
  return (
    <ol class="standings">
      {standings
        .toSorted((a, b) => a.place - b.place)
        .map(({ seat, name, total, place, left }) => (
          <li key={seat} class={place === 1 ? "won" : undefined}>
            <span class="place">{place}</span>
            <Name name={name} />
            <small>{left ? t("match.left") : seat === ownSeat && t("table.you")}</small>
            <strong>{signed(total)}</strong>
          </li>
        ))}
    </ol>
  );
}
