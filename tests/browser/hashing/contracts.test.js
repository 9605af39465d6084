// The hashing suites, in every engine, with and without isolation. The desktop runs them from tests/Treadle.Tests.
import { test } from "node:test";
import { runContracts } from "../../support/contracts.js";
import { isolation } from "../../support/server.js";

for (const [engine, host] of [
  ["chromium", "PlainHost"],
  ["firefox", "BlazorHost"],
  ["webkit", "BlazorHost"],
]) {
  test(`hashing in ${engine}, ${host}, isolated`, (t) =>
    runContracts(t, { engine, host, suites: ["hashing", "file-hashing"], headers: isolation, base: "/a/b/" }));
  // WebKitGTK shares no memory even on an isolated page, so one run covers it.
  if (engine === "webkit") continue;
  test(`hashing in ${engine}, ${host}, not isolated`, (t) =>
    runContracts(t, { engine, host, suites: ["file-hashing"] }));
}
