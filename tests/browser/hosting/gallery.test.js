// samples/JxlGallery.
import assert from "node:assert/strict";
import { test } from "node:test";
import { launchChromium, openPage } from "../../support/chromium.js";
import { publish } from "../../support/dotnet.js";
import { host, settled } from "./support/sites.js";

test("The gallery shows its images with their times, and its buttons work, on a host without headers", async (t) => {
  const { url } = await host(t, await publish("samples/JxlGallery"), { base: "/gallery/" });
  const browser = await launchChromium();
  t.after(() => browser.close());
  const page = await openPage(t, browser, "about:blank");
  await page.goto(url, { waitUntil: "commit" });
  assert.equal(await settled(page), "");
  // The load that was cut short by the reload may have complained of it.
  page.problems.length = 0;

  await page
    .getByText(/decoded in \d+ ms/)
    .nth(7)
    .waitFor();
  await page.waitForFunction(() => [...document.images].every((image) => image.naturalWidth === 1024));
  await page.click("#decode");
  await page.getByText(/has 1024 × 768 pixels/).waitFor();
  await page.click("#benchmark");
  await page.getByText(/Treadle: \d+ ms\. The decoder alone: \d+ ms/).waitFor();
  assert.deepEqual(page.problems, []);
});
