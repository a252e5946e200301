import type { DealResult, View } from "../../shared/protocol/view.ts";
import { explainScores, type ScoreLine, sortCards } from "../../shared/rules/index.ts";
import { arrangePlay } from "../cards/arrange.ts";
import { Fan } from "../cards/card.tsx";
import { mention, signed, type Translate } from "../i18n/translate.ts";
import { useApp } from "../state/context.ts";
import { Icon } from "../ui/icon.tsx";
import { Name } from "../ui/names.tsx";

function penaltyText(t: Translate, { cards, factor, twos, penalty }: ScoreLine): string {
  const steps = [
    t("cards", { n: cards }),
    factor > 1 && `× ${factor}`,
    twos > 0 && t("result.twos", { factor: 2 ** twos }),
    penalty !== cards && `= ${penalty}`,
  ];
  return steps.filter(Boolean).join(" ");
}

export function winnerText(t: Translate, view: View, { winner }: DealResult): string {
  if (winner === view.seat) return t("result.youWon");
  return t("result.winner", { name: mention(t, view.seats[winner]?.name ?? "") });
}

/** The hands left at the end of a deal, and how each score came about. */
export function DealScores({ view, result }: { view: View; result: DealResult }) {
  const { t } = useApp();
  const { rules, seats } = view;
  const { winner, hands, paysAll } = result;
  const lines = explainScores(rules, hands, paysAll);
  const sum = lines.reduce((total, line) => total + line.penalty, 0);
  const nameOf = (seat: number) => seats[seat]?.name ?? "";
  const lastPlay = arrangePlay(rules, view.history.at(-1)?.cards ?? []);

  function reason(seat: number): string {
    if (seat === winner) {
      return `${t(hands[seat].length > 0 ? "result.dragon" : "result.wentOut")} · ${t("result.collects", { sum })}`;
    }
    const penalty = penaltyText(t, lines[seat]);
    if (paysAll === null) return penalty;
    const payer = { sum, name: mention(t, nameOf(paysAll)) };
    return `${penalty} · ${t(seat === paysAll ? "result.paysAll" : "result.paidFor", payer)}`;
  }

  const order = lines.map((_, seat) => seat).sort((a, b) => lines[a].cards - lines[b].cards);
  return (
    <>
      <ul class="scores">
        {order.map((seat) => (
          <li key={seat} class={seat === winner ? "won" : undefined}>
            <span class="who">
              {seat === view.seat ? <span class="name">{t("table.you")}</span> : <Name name={nameOf(seat)} />}{" "}
              <small>{reason(seat)}</small>
            </span>
            {hands[seat].length > 0 ? (
              <Fan cards={sortCards(rules, hands[seat])} />
            ) : (
              <span class="row">
                <Fan cards={lastPlay} />
                <small>{t("result.lastPlay")}</small>
              </span>
            )}
            <span class="score">
              <strong>{signed(result.scores[seat])}</strong>
              <small>
                {t("result.total")} {signed(seats[seat]?.total ?? 0)}
              </small>
            </span>
          </li>
        ))}
      </ul>
      {rules.settlement === "pairwise" && (
        <p class="muted">{t("result.pairwise", { sum, seats: seats.length })}</p>
      )}
    </>
  );
}

/** Null stands for a deal that could not be checked, which gets no mark. */
export function ShuffleMark({ isVerified }: { isVerified: boolean | null }) {
  const { t } = useApp();
  if (isVerified === null) return null;
  return (
    <p class={isVerified ? "mark" : "mark fault"}>
      <Icon name={isVerified ? "shield" : "warning"} />
      {t(isVerified ? "result.verified" : "result.unverified")}
    </p>
  );
}
