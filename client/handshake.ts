import type { Connection } from "./connection.ts";
import type { Context } from "./context.ts";
import type { ClientError } from "./errors.ts";
import type { Follower } from "./follower.ts";
import type { HandshakeContext, HandshakeStep, Request } from "./types.ts";

/** Makes a new connection as good as the last one: signs in, goes back to the table, then the user's steps. */
export async function shakeHands(
  context: Context,
  follower: Follower,
  connection: Connection,
): Promise<void> {
  const { settings, memory, emitter } = context;
  const { signal } = connection;
  const send = ((type, fields) =>
    connection.request({ ...fields, type } as Request)) as HandshakeContext["send"];

  const authenticate: HandshakeStep = async () => {
    const given = typeof settings.token === "function" ? await settings.token({ signal }) : settings.token;
    const token = given || memory.remembered.token || undefined;
    try {
      const hello = await send("hello", { name: follower.player?.name ?? settings.name, token });
      const watching = follower.standing.has("watch");
      if (hello.tableId === null && !watching) follower.loseTable(connection);
      if (!given) memory.remember({ token: hello.token });
    } catch (error) {
      if (!given && (error as ClientError).code === "bad_token") memory.remember({ token: undefined });
      throw error;
    }
  };

  const rejoin: HandshakeStep = async () => {
    for (const [type, request] of follower.standing) {
      await connection.request(request).catch((error: ClientError) => {
        if (error.retryable || signal.aborted) throw error;
        follower.standing.delete(type);
        if (type === "watch") follower.loseTable(connection);
        else emitter.emit("error", error);
      });
    }
  };

  connection.observer = follower;
  for (const step of [authenticate, rejoin, ...settings.handshake]) {
    await step({ send, signal });
    signal.throwIfAborted();
  }
}
