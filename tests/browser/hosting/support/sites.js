// Sites in temporary folders, and the servers that tests start on them.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { chmodSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { openInEngine } from "../../../support/engines.js";
import { serve } from "../../../support/server.js";
import { treadle } from "../../../support/treadle.js";

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** A folder with these files, removed when the process ends. */
export function folderWith(files) {
  const folder = mkdtempSync(join(tmpdir(), "treadle-site-"));
  // Servers that start as root read files as another user.
  chmodSync(folder, 0o755);
  process.setMaxListeners(0).on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return writeFiles(folder, files);
}

/** The same, after `treadle service-worker`. */
export async function siteWith(files, ...flags) {
  const folder = folderWith(files);
  const { code, stderr } = await treadle(["service-worker", folder, ...flags]);
  assert.equal(code, 0, stderr);
  return folder;
}

/** `serve`, for the length of the test `t`. `requests` gathers `{ path, method, headers }`. */
export async function host(t, folder, { intercept, ...options } = {}) {
  const requests = [];
  const server = await serve(folder, {
    ...options,
    intercept(incoming, response, path) {
      requests.push({ path, method: incoming.method, headers: incoming.headers });
      return intercept?.(incoming, response, path);
    },
  });
  t.after(server.close);
  return { ...server, requests };
}

/** Opens a site's `page` in a browser without a driver, and resolves with the JSON that it posts to /report. */
export async function reportFrom(t, engine, folder, { page = "", intercept, ...options } = {}) {
  let deliver;
  const report = new Promise((resolve) => {
    deliver = resolve;
  });
  const server = await host(t, folder, {
    ...options,
    async intercept(incoming, response, path) {
      if (path !== "/report") return intercept?.(incoming, response, path);
      deliver(JSON.parse(Buffer.concat(await incoming.toArray())));
      return response.end();
    },
  });
  const browser = await openInEngine(engine, server.url + page);
  try {
    const silence = Promise.race([browser.ended, sleep(240_000, undefined, { ref: false })]).then(() => undefined);
    return {
      ...((await Promise.race([report, silence])) ?? assert.fail(`${engine} sent no report:\n${browser.output()}`)),
      requests: server.requests,
    };
  } finally {
    await browser.close();
  }
}

export async function freePort() {
  const probe = createServer();
  await new Promise((resolve) => probe.listen(0, "127.0.0.1", resolve));
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  return port;
}

/** Sends the path as written, and leaves the body as it comes: `fetch` would do neither. */
export const get = (port, path, headers = {}, method = "GET") =>
  new Promise((resolve, reject) => {
    request({ host: "127.0.0.1", port, path, headers, method, agent: false }, async (response) => {
      resolve({
        status: response.statusCode,
        headers: response.headers,
        body: Buffer.concat(await response.toArray()),
      });
    })
      .on("error", reject)
      .end();
  });

/** Starts a server in a process group of its own, and resolves with the way to end it once `port` answers. */
export async function startServer(port, command, args, options) {
  const child = spawn(command, args, { ...options, detached: true, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (text) => {
      output += text;
    });
  const ended = new Promise((resolve) => child.on("close", resolve));
  async function stop() {
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, "SIGKILL");
    await ended;
  }

  for (const end = Date.now() + 180_000; !(await get(port, "/").catch(() => undefined)); await sleep(50)) {
    if (child.exitCode === null && Date.now() < end) continue;
    await stop();
    assert.fail(`${command} did not start:\n${output}`);
  }
  return stop;
}

/** Resolves with what `treadleIsolation` settles to, across the reload that it may cause. */
export async function settled(page) {
  await page.waitForFunction(() => {
    globalThis.treadleIsolation?.then((problem) => {
      globalThis.outcome = { problem };
    });
    return globalThis.outcome && document.readyState === "complete";
  });
  return page.evaluate(() => globalThis.outcome.problem);
}

/** Reloads past the service worker, as Ctrl+Shift+R does. */
export async function hardReload(page) {
  const session = await page.context().newCDPSession(page);
  await Promise.all([page.waitForEvent("framenavigated"), session.send("Page.reload", { ignoreCache: true })]);
  return settled(page);
}

export const denyStorage = (page) =>
  page.addInitScript(() =>
    Object.defineProperty(globalThis, "localStorage", {
      get() {
        throw new DOMException("Denied", "SecurityError");
      },
    }),
  );
