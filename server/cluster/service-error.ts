/** One line that says which service failed and why. It holds no password, and so has no `cause`. */
export function serviceError(service: string, url: string, cause: unknown): Error {
  if (!URL.canParse(url)) return new Error(`The ${service} URL is not a valid URL`);
  const { host, pathname, password, searchParams } = new URL(url);
  // A stray "/" or "#" in a password ends the host early, and then any part of the URL may be secret.
  if (
    url
      .slice(url.indexOf("//") + 2)
      .replace(/^[^/?#]*/, "")
      .split("?")[0]
      .includes("@")
  ) {
    return new Error(`The ${service} URL is not valid: percent-encode any / ? # or @ in its password`);
  }
  let reason = reasonOf(cause);
  for (const secret of [password, searchParams.get("password")]) {
    if (secret) reason = reason.replaceAll(`:${secret}@`, ":***@");
  }
  return new Error(`${service} at ${host}${pathname} cannot be used: ${reason}`);
}

function reasonOf(cause: unknown): string {
  // Node gives a name with several addresses an empty message, and one error for each.
  if (cause instanceof AggregateError) return cause.errors.map(reasonOf).join("; ");
  return (cause instanceof Error ? cause.message : String(cause)).replace(/\s+/g, " ");
}
