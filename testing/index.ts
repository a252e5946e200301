export { Feed } from "./feed.ts";
export type { Hands } from "./hands.ts";
export { ManualClock } from "./manual-clock.ts";
export type { Matcher } from "./matchers.ts";
export { hangUp, type MockMessage, ok, refusal, snapshot } from "./messages.ts";
export { type Mock, type MockResponse, type Times, when } from "./mock.ts";
export { type MockServer, startMockServer } from "./mock-server.ts";
export { startTestServer, type TestServer, type TestServerOptions } from "./test-server.ts";
