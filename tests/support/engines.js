// Opens a URL in one of three browser engines. Only Chromium is driven; pages report to the test server themselves.
import { spawn } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { launchChromium } from "./chromium.js";
import { findProgram } from "./tools.js";

export const engines = ["chromium", "firefox", "webkit"];

const firefoxPreferences = {
  // With no name look-ups nothing but loopback can be reached; the others keep Firefox from trying.
  "network.dns.disabled": true,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "network.proxy.type": 0,
  "app.normandy.enabled": false,
  "app.update.disabledForTesting": true,
  "browser.newtabpage.enabled": false,
  "browser.region.network.url": "",
  "browser.safebrowsing.malware.enabled": false,
  "browser.safebrowsing.phishing.enabled": false,
  "browser.shell.checkDefaultBrowser": false,
  "browser.startup.homepage_override.mstone": "ignore",
  "datareporting.policy.dataSubmissionEnabled": false,
  "dom.push.connection.enabled": false,
  "extensions.update.enabled": false,
  "media.gmp-manager.updateEnabled": false,
  "termsofuse.bypassNotification": true,
  "toolkit.telemetry.enabled": false,
  "dom.max_script_run_time": 0,
  "devtools.console.stdout.content": true,
};

/** Debian keeps MiniBrowser beside WebKitGTK's libraries, off PATH. */
function findMiniBrowser() {
  const folders = ["/usr/lib", "/usr/libexec"]
    .filter(existsSync)
    .flatMap((top) => [top, ...readdirSync(top).map((name) => join(top, name))]);
  const installed = folders.flatMap((folder) =>
    ["webkitgtk-6.0", "webkit2gtk-4.1", "webkit2gtk-4.0"].map((name) => join(folder, name, "MiniBrowser")),
  );
  return process.env.TREADLE_MINIBROWSER ?? installed.find(existsSync) ?? findProgram("MiniBrowser");
}

const commands = {
  firefox(url, home) {
    const lines = Object.entries(firefoxPreferences).map(
      ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`,
    );
    writeFileSync(join(home, "user.js"), lines.join(""));
    return [findProgram("firefox-esr", "firefox"), "--headless", "--no-remote", "--profile", home, url];
  },
  webkit: (url) => [
    findProgram("xvfb-run"),
    "--auto-servernum",
    findMiniBrowser(),
    "--enable-write-console-messages-to-stdout=true",
    url,
  ],
};

/** Runs a browser in a process group and a home of its own, so that all of it, and nothing else, can be ended. */
function startProcess(engine, url) {
  const home = mkdtempSync(join(tmpdir(), `treadle-${engine}-`));
  const [command, ...args] = commands[engine](url, home);
  const env = { ...process.env, HOME: home, TMPDIR: home, NO_AT_BRIDGE: "1", WEBKIT_DISABLE_COMPOSITING_MODE: "1" };
  const child = spawn(command, args, { env, detached: true, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (text) => {
      output += text;
    });
  const ended = new Promise((resolve) =>
    child.on("exit", resolve).on("error", (error) => {
      output += error;
      resolve();
    }),
  );

  function signal(name) {
    try {
      return process.kill(-child.pid, name);
    } catch {
      return false; // The group has ended.
    }
  }
  const kill = () => signal("SIGKILL");
  process.on("exit", kill);

  async function close() {
    // Asking first lets Xvfb remove its lock file.
    signal("SIGTERM");
    for (let waits = 0; waits < 20 && signal(0); waits++) await new Promise((resolve) => setTimeout(resolve, 50));
    kill();
    await ended;
    process.off("exit", kill);
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  }
  return { ended, output: () => output, close };
}

async function startChromium(url) {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    let output = "";
    page
      .on("console", (message) => {
        output += `${message.text()}\n`;
      })
      .on("pageerror", (error) => {
        output += `${error.stack}\n`;
      });
    const ended = new Promise((resolve) => page.on("crash", resolve).on("close", resolve));
    await page.goto(url, { waitUntil: "commit", timeout: 120_000 });
    return { ended, output: () => output, close: () => browser.close() };
  } catch (error) {
    await browser.close();
    throw error;
  }
}

/** Resolves with `{ ended, output(), close() }`: a promise of the browser's end, what its console has shown, and the way to end it. */
export async function openInEngine(engine, url) {
  if (!engines.includes(engine))
    throw new Error(`There is no engine "${engine}". The engines are: ${engines.join(", ")}.`);
  return engine === "chromium" ? startChromium(url) : startProcess(engine, url);
}
