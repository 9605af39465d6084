import { test } from "node:test";
import { runContracts } from "../../support/contracts.js";
import { engines } from "../../support/engines.js";

test("DOM contracts hold in a plain app", (t) =>
  runContracts(t, { host: "PlainHost", suites: ["dom"], base: "/a/b/" }));

for (const engine of engines) {
  test(`DOM contracts hold in Blazor, in ${engine}`, (t) =>
    runContracts(t, { host: "BlazorHost", engine, suites: ["dom", "dom-razor"] }));
}
