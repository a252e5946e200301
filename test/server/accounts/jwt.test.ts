import { generateKeyPairSync } from "node:crypto";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { SignJWT, UnsecuredJWT } from "jose";
import { describe, expect, test } from "vitest";
import { playerIdOf } from "../../../server/index.ts";
import { ManualClock } from "../../../testing/manual-clock.ts";
import {
  dial,
  hello,
  listening,
  playerInMatch,
  runningServer,
  scratchFolder,
} from "../../support/running-server.ts";

const jwtSecret = "0123456789abcdef0123456789abcdef";
const nowSeconds = () => Math.floor(Date.now() / 1000);
const sign = (claims, key = Buffer.from(jwtSecret), header = { alg: "HS256" }) =>
  new SignJWT({ sub: "mei", ...claims }).setProtectedHeader(header).sign(key);
const newKeys = () => generateKeyPairSync("ec", { namedCurve: "P-256" });
const MEI = { type: "ok", playerId: playerIdOf("mei") };
const BAD_TOKEN = { type: "error", code: "bad_token" };

test("a subject's player ID never changes", () => {
  expect(playerIdOf("mei")).toBe("8ec3c3f5-bd97-5a77-8c68-16ae8155eb06");
});

describe("with a shared secret", () => {
  test("one subject is one player, however the token comes, and only hello's own is sent back", async () => {
    const { url, logged } = await runningServer({ jwtSecret, jwtCookie: "login" });
    const token = await sign({ name: "美玲" });
    const replies = [
      await hello(url, { token }),
      await hello(url, {}, { headers: { authorization: `bearer ${token}` } }),
      await hello(url, {}, { headers: { cookie: `theme=dark; login=${token}` } }),
    ];
    expect(replies).toMatchObject([token, "", ""].map((token) => ({ ...MEI, name: "美玲", token })));
    expect(await hello(url, { token: await sign({ sub: 42 }) })).toMatchObject({
      playerId: playerIdOf("42"),
    });
    expect(JSON.stringify(logged)).not.toContain(token);
  });

  test("a token in the URL counts for nothing", async () => {
    const { url } = await runningServer({ jwtSecret, guests: false });
    const token = await sign({});
    const reply = await hello(`${url}/ws?token=${token}&access_token=${token}&`);
    expect(reply).toMatchObject({ code: "not_authenticated" });
  });

  test("a token that is forged, unsigned, expired or meant for others gets bad_token", async () => {
    const { url } = await runningServer({ jwtSecret, jwtIssuer: "us", jwtAudience: "game" });
    const good = { iss: "us", aud: ["shop", "game"] };
    const tokens = {
      forged: await sign(good, Buffer.from(jwtSecret.toUpperCase())),
      unsigned: new UnsecuredJWT({ sub: "mei", ...good }).encode(),
      expired: await sign({ ...good, exp: nowSeconds() - 1 }),
      early: await sign({ ...good, nbf: nowSeconds() + 3600 }),
      otherAlgorithm: await sign(good, undefined, { alg: "HS512" }),
      otherIssuer: await sign({ ...good, iss: "them" }),
      otherAudience: await sign({ ...good, aud: "shop" }),
      noSubject: await sign({ ...good, sub: undefined }),
      garbage: "a.b.c",
      publicId: playerIdOf("mei"),
    };
    const client = await dial(url);
    for (const [kind, token] of Object.entries(tokens)) {
      expect(await hello(url, { token }), kind).toMatchObject(BAD_TOKEN);
    }
    expect(
      await client.ask("hello", { token: await sign({ ...good, nbf: nowSeconds() + 5 }) }),
    ).toMatchObject(MEI);
  });

  test("play goes on after the token has expired", async () => {
    const clock = new ManualClock();
    const { url } = await runningServer({ jwtSecret }, { clock });
    const token = await sign({ exp: clock.date() / 1000 + 2 });
    const player = await playerInMatch(url, { token });
    clock.advance(3000);
    expect(await hello(url, { token })).toMatchObject(BAD_TOKEN);
    player.messages.length = 0;
    await player.ask("sync");
    expect((await player.event("snapshot")).view).toMatchObject({
      phase: "playing",
      seat: 0,
      hand: player.hand,
    });
  });

  test("guests stay allowed, and give way to a login", async () => {
    const { url } = await runningServer({ jwtSecret, jwtCookie: "login" });
    const { token, playerId } = await hello(url, { name: "Guest" });
    expect(await hello(url, { token })).toMatchObject({ playerId });
    const headers = { cookie: `login=${await sign({})}` };
    expect(await hello(url, { token }, { headers })).toMatchObject({ ...MEI, token: "" });
  });

  test("without guests, a guest's token stops working", async () => {
    const stored = { inMemory: false, data: scratchFolder() };
    const before = await runningServer(stored);
    const { token } = await hello(before.url);
    await before.close();
    const { url } = await runningServer({ ...stored, jwtSecret, guests: false });
    expect(await hello(url, { token })).toMatchObject(BAD_TOKEN);
    expect(await hello(url, { token: await sign({}) })).toMatchObject(MEI);
  });
});

describe("with a public key", () => {
  const rsa = generateKeyPairSync("rsa", { modulusLength: 2048 });
  const pemOf = ({ publicKey }) => publicKey.export({ type: "spki", format: "pem" });
  const jwkOf = ({ publicKey }) => JSON.stringify(publicKey.export({ format: "jwk" }));
  const serverWith = (text) => {
    const jwtPublicKey = join(scratchFolder(), "key");
    writeFileSync(jwtPublicKey, text);
    return runningServer({ jwtPublicKey });
  };

  test.each([
    ["RS256", rsa, pemOf],
    ["ES256", newKeys(), jwkOf],
    ["EdDSA", generateKeyPairSync("ed25519"), pemOf],
  ])("%s verifies, and the public key is no HMAC secret", async (alg, keys, textOf) => {
    const { url } = await serverWith(textOf(keys));
    expect(await hello(url, { token: await sign({}, keys.privateKey, { alg }) })).toMatchObject(MEI);
    expect(await hello(url, { token: await sign({}, Buffer.from(textOf(keys))) })).toMatchObject(BAD_TOKEN);
    const other = await sign({}, newKeys().privateKey, { alg: "ES256" });
    expect(await hello(url, { token: other })).toMatchObject(BAD_TOKEN);
  });

  test("a file that is no key, or a weak one, stops the start", async () => {
    await expect(serverWith("hello")).rejects.toThrow(/^jwtPublicKey: .* is not a public key/);
    await expect(serverWith(pemOf(generateKeyPairSync("rsa", { modulusLength: 1024 })))).rejects.toThrow(
      "2048",
    );
  });
});

describe("with a JWKS URL", () => {
  async function loginService() {
    const service = { keys: [], fetches: 0, answer: null };
    const origin = await listening(
      createServer((_request, response) => {
        service.fetches++;
        if (service.answer) service.answer(response);
        else response.end(JSON.stringify({ keys: service.keys }));
      }),
    );
    const tokenByNewKey = (kid) => {
      const { publicKey, privateKey } = newKeys();
      service.keys.push({ ...publicKey.export({ format: "jwk" }), kid });
      return sign({}, privateKey, { alg: "ES256", kid });
    };
    return { service, tokenByNewKey, ...(await runningServer({ jwksUrl: `${origin}/jwks.json` })) };
  }

  test("a key that was just rotated in works, and the one that it replaced stops", async () => {
    const { service, tokenByNewKey, url } = await loginService();
    const old = await tokenByNewKey("old");
    expect(await hello(url, { token: old })).toMatchObject(MEI);
    expect(await hello(url, { token: old })).toMatchObject(MEI);
    expect(service.fetches).toBe(1);
    service.keys = [];
    expect(await hello(url, { token: await tokenByNewKey("new") })).toMatchObject(MEI);
    expect(await hello(url, { token: old })).toMatchObject(BAD_TOKEN);
  });

  test("a token with no key ID is tried against each key", async () => {
    const { tokenByNewKey, url } = await loginService();
    await tokenByNewKey();
    expect(await hello(url, { token: await tokenByNewKey() })).toMatchObject(MEI);
    const forged = await sign({}, newKeys().privateKey, { alg: "ES256" });
    expect(await hello(url, { token: forged })).toMatchObject(BAD_TOKEN);
  });

  test.each([
    ["cuts the connection", (response) => response.destroy()],
    ["answers 500", (response) => response.writeHead(500).end()],
    ["answers with a page", (response) => response.end("<html>")],
  ])("while the service %s, hello gets unavailable", async (_, answer) => {
    const { service, tokenByNewKey, url, logged } = await loginService();
    const token = await tokenByNewKey("key");
    const client = await dial(url);
    service.answer = answer;
    expect(await client.ask("hello", { token })).toMatchObject({ code: "unavailable" });
    expect(JSON.stringify(logged)).toContain("Cannot get the keys from http://127.0.0.1");
    service.answer = null;
    expect(await client.ask("hello", { token })).toMatchObject(MEI);
  });
});
