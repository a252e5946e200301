import type { Ref } from "preact";
import type { Card } from "../../shared/rules/index.ts";
import { CardFace } from "../cards/card.tsx";
import { cardName } from "../i18n/translate.ts";
import { useApp } from "../state/context.ts";

/** An upright phone lays more cards than this in two rows. */
const MAX_IN_ONE_ROW = 7;

interface HandProps {
  cards: readonly Card[];
  selected: readonly Card[];
  onToggle(card: Card): void;
  groupRef: Ref<HTMLFieldSetElement>;
}

export function Hand({ cards, selected, onToggle, groupRef }: HandProps) {
  const { t } = useApp();
  const phoneColumns = cards.length > MAX_IN_ONE_ROW ? Math.ceil(cards.length / 2) : cards.length;
  return (
    <div class="hand-area">
      <fieldset
        ref={groupRef}
        class="hand"
        aria-label={t("table.hand")}
        tabIndex={-1}
        style={{ "--cards": cards.length, "--phone-columns": phoneColumns }}
        onKeyDown={moveFocus}
      >
        {cards.map((card) => (
          <button
            key={card}
            type="button"
            data-card={card}
            aria-label={cardName(t, card)}
            aria-pressed={selected.includes(card)}
            onClick={() => onToggle(card)}
          >
            <CardFace card={card} />
          </button>
        ))}
      </fieldset>
    </div>
  );
}

function moveFocus(event: KeyboardEvent & { currentTarget: HTMLElement }) {
  const buttons = [...event.currentTarget.querySelectorAll("button")];
  const at = buttons.indexOf(event.target as HTMLButtonElement);
  const targets: Record<string, number> = {
    ArrowLeft: Math.max(at, 0) - 1,
    ArrowRight: (at + 1) % buttons.length,
    Home: 0,
    End: -1,
  };
  if (!(event.key in targets) || event.altKey || event.metaKey) return;
  event.preventDefault();
  buttons.at(targets[event.key])?.focus();
}
