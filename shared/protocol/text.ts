// Control characters and direction overrides could forge a log line or flip the text around them.
// Joiners stay: Persian, the Indic scripts and emoji need them.
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069]+/gu;

/** A name or chat line as one printable line. Markup is left alone: it is text like any other. */
export function tidyText(text: string): string {
  return text.replace(UNPRINTABLE, " ").normalize("NFC").trim();
}
