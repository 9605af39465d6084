// The kernel suites, in every engine and mode. The desktop runs them from tests/Treadle.Tests.
import { test } from "node:test";
import { runContracts } from "../../support/contracts.js";
import { isolation } from "../../support/server.js";

const modes = { SharedMemory: isolation, Copies: {} };

for (const [engine, host] of [["chromium", "PlainHost"], ["firefox", "BlazorHost"], ["webkit", "BlazorHost"]]) {
  for (const [mode, headers] of Object.entries(modes)) {
    const suites = mode === "Copies" ? ["parallel"] : ["kernels", "parallel"];
    test(`kernels in ${engine}, ${host}, ${mode}`, (t) => runContracts(t, { engine, host, suites, headers, settings: { mode }, base: "/a/b/" }));
  }
}
