import { launchChromium, openPage } from "../../support/chromium.js";
import { publish } from "../../support/dotnet.js";
import { isolation, serve } from "../../support/server.js";

/**
 * Opens a route of the published showcase, such as "dom", for the length of the test `t`, and resolves once its heading is there.
 * The page is isolated unless `headers` says otherwise. Other options are those of `openPage`.
 */
export async function openShowcase(t, route = "", { headers = isolation, ...options } = {}) {
  const server = await serve(await publish("samples/Showcase"), { headers });
  t.after(server.close);
  const browser = await launchChromium();
  t.after(() => browser.close());
  // The masthead's ring would keep a software renderer busy.
  const page = await openPage(t, browser, server.url + route, { reducedMotion: "reduce", ...options });
  await page.locator("h1").waitFor();
  return page;
}
