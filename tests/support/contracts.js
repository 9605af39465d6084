// Runs the C# suites and scenarios of tests/Treadle.Contracts in a published host app.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { json } from "node:stream/consumers";
import { openPage } from "./chromium.js";
import { publish } from "./dotnet.js";
import { openInEngine } from "./engines.js";
import { serve, strictCsp } from "./server.js";

export const hosts = ["PlainHost", "BlazorHost"];

/** The strict policy. A page's import map has to be inline, so that one script is allowed by its hash. */
export function strictCspFor(html) {
  const importMap = /<script type="importmap">(.*?)<\/script>/s.exec(html)?.[1];
  const hash = importMap ? ` 'sha256-${createHash("sha256").update(importMap).digest("base64")}'` : "";
  return { "Content-Security-Policy": strictCsp["Content-Security-Policy"] + hash };
}

/**
 * Publishes a host and serves it under the strict CSP. Takes the options of `serve`, and:
 * - `csp: false` to leave the policy out; a policy in `headers` replaces it.
 * - `editPage(html)` to change index.html, whose `<base>` already names `base`.
 */
export async function serveHost(
  host,
  { csp = true, editPage = (html) => html, base = "/", headers = {}, intercept, ...options } = {},
) {
  const folder = await publish(`tests/apps/${host}`);
  const html = editPage(
    readFileSync(join(folder, "index.html"), "utf8").replace('<base href="./"', `<base href="${base}"`),
  );
  const policy = csp ? strictCspFor(html) : {};
  return serve(folder, {
    ...options,
    base,
    headers: (path) => ({ ...policy, ...(typeof headers === "function" ? headers(path) : headers) }),
    async intercept(request, response, path) {
      if (await intercept?.(request, response, path)) return true;
      const isPage = path.startsWith(base) && extname(path) === "";
      if (isPage) response.writeHead(200, { "Content-Type": "text/html; charset=utf-8" }).end(html);
      return isPage;
    },
  });
}

/**
 * Runs suites, and resolves with `{ suite, name, outcome, text, milliseconds }` for each case. Takes the options of `serveHost`, and
 * `settings` for the cases, `limit` in seconds a case, and `route` below the base. TREADLE_CASES picks cases by a part of their name.
 */
export async function collectResults({
  host = "PlainHost",
  engine = "chromium",
  suites,
  settings = {},
  limit = 60,
  route = "",
  intercept,
  ...options
}) {
  const results = [];
  let cases, finish, watchdog, browser;
  const finished = new Promise((resolve) => {
    finish = resolve;
  });
  // The page keeps each case's limit itself, unless its thread is stuck.
  function expectNews() {
    clearTimeout(watchdog);
    watchdog = setTimeout(() => finish("The page stopped answering."), (limit + 90) * 1000);
  }

  const server = await serveHost(host, {
    ...options,
    async intercept(request, response, path) {
      if (path !== "/contract-results") return intercept?.(request, response, path);
      const message = await json(request);
      response.end();
      expectNews();
      cases ??= message.cases;
      if (message.result) results.push(message.result);
      if (message.fatal || results.length === cases?.length) finish(message.fatal);
      return true;
    },
  });
  try {
    const query = new URLSearchParams({
      ...settings,
      engine,
      suites: suites.join(","),
      limit,
      only: process.env.TREADLE_CASES ?? "",
    });
    browser = await openInEngine(engine, `${server.url}${route}?${query}`);
    expectNews();
    const fatal = await Promise.race([finished, browser.ended.then(() => "The browser ended.")]);
    if (!fatal) return results;
    const text = `${fatal}\nThe console of ${engine}:\n${browser.output().slice(-4000)}`;
    if (!cases) throw new Error(text);
    const missing = cases
      .slice(results.length)
      .map((each, index) => ({ ...each, outcome: "failed", text: index === 0 ? text : "It never ran." }));
    return [...results, ...missing];
  } finally {
    await browser?.close();
    await server.close();
    clearTimeout(watchdog);
  }
}

/** Runs suites as `collectResults` does, and reports each case as a subtest of `t`. */
export async function runContracts(t, options) {
  for (const { suite, name, outcome, text, milliseconds } of await collectResults(options)) {
    const slow = milliseconds >= 1000 ? ` [${milliseconds} ms]` : "";
    await t.test(`${suite}: ${name}${slow}`, { skip: outcome === "skipped" && text }, () => {
      if (outcome !== "passed") throw new Error(text);
    });
  }
}

/**
 * Opens a host in a Chromium page, for the length of the test `t`. Takes the options of `serveHost`, and `settings`, `route`, and `before` as in `openPage`.
 * `page.call("Class.Method", text)` resolves with a scenario's result, or rejects with its exception's type, message and stack.
 */
export async function openHost(t, browser, { host = "PlainHost", settings = {}, route = "", before, ...options } = {}) {
  const server = await serveHost(host, options);
  t.after(server.close);
  const page = await openPage(t, browser, `${server.url}${route}?${new URLSearchParams(settings)}`, { before });
  await page.waitForFunction(() => globalThis.contracts?.ready.then(() => true));
  page.server = server;
  page.call = (name, argument) => page.evaluate((args) => globalThis.contracts.call(...args), [name, argument]);
  return page;
}
