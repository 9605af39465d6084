// Publishing the apps of bench/apps, and opening them in Chromium.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { launchChromium } from "../../tests/support/chromium.js";
import { publish } from "../../tests/support/dotnet.js";
import { isolation, serve } from "../../tests/support/server.js";
import { root } from "../../tests/support/tools.js";

export const prepareApp = (app = "BenchApp") => publish(`bench/apps/${app}`);

/**
 * Opens a prepared app, waits for its `globalThis.ready`, and gives `use` the page. Takes the options of `serve`, and Chromium's `args`.
 * The page is isolated unless `headers` says otherwise, and npm packages are served below /node_modules/.
 * In BenchApp, `globalThis.bench` holds the [JSExport] classes of the namespace BenchApp, and `globalThis.runtime` the runtime.
 */
export async function withApp(use, { app = "BenchApp", args, headers = isolation, mounts, ...options } = {}) {
  const folder = join(root, "artifacts", "sites", app, "wwwroot");
  if (!existsSync(folder)) throw new Error(`${app} is not published. Run the suite with --prepare first.`);
  const server = await serve(folder, {
    ...options,
    headers,
    mounts: { "/node_modules/": join(root, "node_modules"), ...mounts },
  });
  let browser;
  try {
    browser = await launchChromium(args);
    const page = await browser.newPage();
    page.on("pageerror", (error) => console.error(error));
    page.on("console", (message) => {
      if (["error", "warning"].includes(message.type()) && !message.location().url.endsWith("/favicon.ico"))
        console.error(message.text());
    });
    await page.goto(server.url);
    await page.waitForFunction(() => globalThis.ready?.then(() => true));
    return await use(page, server);
  } finally {
    await browser?.close();
    await server.close();
  }
}
