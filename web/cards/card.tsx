import type { Card, Suit } from "../../shared/rules/cards.ts";
import { cardNames } from "../i18n/translate.ts";
import { useApp } from "../state/context.ts";

// Each is drawn in a square of 100.
const SUIT_PATHS: Readonly<Record<Suit, string>> = {
  D: "M50 0Q68 29 90 50 68 71 50 100 32 71 10 50 32 29 50 0Z",
  C: "M50 3a22 22 0 0 0-16 37A22 22 0 1 0 46 68c-1 13-5 22-12 30h32c-7-8-11-17-12-30A22 22 0 1 0 66 40 22 22 0 0 0 50 3Z",
  H: "M50 96C36 76 4 57 4 31 4 16 15 7 27 7c11 0 19 7 23 17C54 14 62 7 73 7c12 0 23 9 23 24 0 26-32 45-46 65Z",
  S: "M50 0C38 21 7 38 7 60c0 13 9 21 20 21 8 0 15-4 19-10-1 12-5 20-12 27h32c-7-7-11-15-12-27 4 6 11 10 19 10 11 0 20-8 20-21C93 38 62 21 50 0Z",
};

const HEADWEAR: Readonly<Record<string, string>> = {
  J: "M34 49v-6l4 2 4-6 4 6 4-2v6Z",
  Q: "M34 49l-3-9q7 6 11-4 4 10 11 4l-3 9Z",
  K: "M33 49l-2-12 6 5 5-8 5 8 6-5-2 12Z",
};

export const rankLabel = (rank: string): string => (rank === "T" ? "10" : rank);

/** All that tells a card is in its left half, so it reads when the next card covers the rest. */
export function CardFace({ card }: { card: Card }) {
  const [rank, suit] = card;
  const path = SUIT_PATHS[suit as Suit];
  return (
    <svg class={`card suit-${suit}`} viewBox="0 0 60 84" aria-hidden="true">
      <text x="15" y="26" textLength={rank === "T" ? 24 : undefined} lengthAdjust="spacingAndGlyphs">
        {rankLabel(rank)}
      </text>
      <path d={path} transform="translate(5.5 30) scale(.19)" />
      <path d={path} transform="translate(32 56) scale(.24)" />
      {HEADWEAR[rank] && <path class="headwear" d={HEADWEAR[rank]} transform="translate(2 5)" />}
    </svg>
  );
}

/** Overlapping cards, read out as one picture. */
export function Fan({ cards }: { cards: readonly Card[] }) {
  const { t } = useApp();
  if (cards.length === 0) return null;
  return (
    <span class="fan" role="img" aria-label={cardNames(t, cards)}>
      {cards.map((card) => (
        <span key={card}>
          <CardFace card={card} />
        </span>
      ))}
    </span>
  );
}
