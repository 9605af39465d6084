// The worker suites in both kinds of app and in each engine, under the strict CSP.
import { test } from "node:test";
import { runContracts } from "../../support/contracts.js";
import { isolation } from "../../support/server.js";

const both = ["workers", "workers-cancellation"];
const isolated = { headers: isolation, settings: { isolated: "true" } };

test("a plain app without isolation, at a sub-path", (t) =>
  runContracts(t, { host: "PlainHost", suites: both, base: "/a/b/" }));
test("a Blazor app with isolation, entered by a deep route", (t) =>
  runContracts(t, { host: "BlazorHost", suites: both, base: "/a/b/", route: "deep/route", ...isolated }));
for (const engine of ["firefox", "webkit"])
  test(`${engine}, with isolation`, (t) => runContracts(t, { engine, suites: both, ...isolated }));
