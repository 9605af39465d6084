import assert from "node:assert/strict";
import { test } from "node:test";
import { openShowcase } from "./showcase.js";

test("the DOM page draws, hears its custom event and binds its controls", async (t) => {
  const page = await openShowcase(t, "dom");
  const picture = () => page.$eval("#pad", (pad) => pad.toDataURL());
  const blank = await picture();
  await page.locator("#pad").hover({ position: { x: 40, y: 40 } });
  await page.mouse.down();
  await page.locator("#pad").hover({ position: { x: 200, y: 90 } });
  await page.mouse.up();
  await page.locator('#strokes b:text-is("1")').waitFor();
  assert.ok((await picture()) !== blank);

  await page.mouse.wheel(0, 100);
  await page.locator('#size:text-is("16 px")').waitFor();
  assert.deepEqual([await page.inputValue("[type=range]"), await page.evaluate(() => scrollY)], ["16", 0]);

  await page.locator("#all:indeterminate").click();
  assert.equal(await page.locator(".ink:checked").count(), 5);

  await page.keyboard.press("Escape");
  await page.locator('#strokes b:text-is("0")').waitFor();
  assert.ok((await picture()) === blank);
  assert.deepEqual(page.problems, []);
});
