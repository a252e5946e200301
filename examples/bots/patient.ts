// A strategy that plays as many cards as it can, but saves its twos until a hand runs short.
//
//   bigtwo sim --bots examples/bots/patient.ts,greedy,greedy,greedy
import type { Strategy } from "bigtwo/bots";

const patient: Strategy = ({ legal, counts }) => {
  const withoutTwos = legal.filter((cards) => !cards.some((card) => card.startsWith("2")));
  const choices = Math.min(...counts) > 5 && withoutTwos.length > 0 ? withoutTwos : legal;
  return choices.reduce((best, cards) => (cards.length > best.length ? cards : best));
};

export default patient;
