import assert from "node:assert/strict";
import { test } from "node:test";
import { openShowcase } from "./showcase.js";

test("every page in the menu opens without errors and fits a phone", async (t) => {
  const page = await openShowcase(t, "no/such/page", { viewport: { width: 375, height: 700 } });
  assert.equal(await page.textContent("h1"), "No such page");
  for (const link of await page.locator(".masthead nav a").all()) {
    const name = await link.textContent();
    await link.click();
    await link.and(page.locator(".active")).waitFor();
    assert.ok(
      await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth),
      `${name} is wider than the screen`,
    );
  }
  assert.deepEqual(page.problems, []);
});
