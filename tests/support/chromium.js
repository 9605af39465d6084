import { chromium } from "playwright-core";
import { findProgram } from "./tools.js";

export function launchChromium(args = []) {
  return chromium.launch({
    executablePath: findProgram("chromium", "chromium-browser", "google-chrome"),
    // Chromium refuses to start its sandbox as root.
    chromiumSandbox: process.getuid?.() !== 0,
    args: ["--disable-quic", ...args],
  });
}

/** Opens a page in a context of its own, closed when the test `t` ends. `page.problems` gathers errors and warnings. */
export async function openPage(t, browser, url, { before, ...contextOptions } = {}) {
  const context = await browser.newContext(contextOptions);
  t.after(() => context.close());
  const page = await context.newPage();
  page.setDefaultTimeout(120_000);
  page.problems = [];
  page.on("pageerror", (error) => page.problems.push(error.stack ?? String(error)));
  page.on("console", (message) => {
    const aboutIcon = message.location().url.endsWith("/favicon.ico");
    if (["error", "warning"].includes(message.type()) && !aboutIcon) page.problems.push(message.text());
  });
  await before?.(page);
  await page.goto(url);
  return page;
}
