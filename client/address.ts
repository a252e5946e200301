import { badOption } from "./errors.ts";

const INVITE = /\/t\/([^/?#]+)\/?(?:[?#].*)?$/;

/** The code in an invite link, or null if the text is not one. */
export function inviteIn(link: string): string | null {
  return INVITE.exec(link.trim())?.[1] ?? null;
}

/** The HTTP address under which the server's routes are, with no slash at its end. */
export function baseOf(url: string | URL): string {
  let parsed: URL | undefined;
  try {
    parsed = new URL(url);
  } catch {
    // Refused below, like any other scheme.
  }
  if (!parsed || !/^(http|ws)s?:$/.test(parsed.protocol)) {
    throw badOption("url", `must be an http(s):// or ws(s):// address, not "${url}"`);
  }
  if (parsed.username || parsed.password) throw badOption("url", "must hold no user or password");
  return parsed.origin.replace(/^ws/, "http") + parsed.pathname.replace(/(\/(ws|sse|t\/[^/]+))?\/*$/, "");
}
