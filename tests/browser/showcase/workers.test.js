import assert from "node:assert/strict";
import { test } from "node:test";
import { openShowcase } from "./showcase.js";

test("a worker says whether a number is even, and remembers", async (t) => {
  const page = await openShowcase(t, "even");
  const big = "123456789012345678901234567891";
  for (const [text, answer] of [
    ["42", "42 is even."],
    [big, `${big} is odd.`],
    ["<b>", "FormatException: “<b>” is not a whole number."],
    ["42", "42 is even. You have asked 2 times."],
  ]) {
    await page.fill("#number", text);
    await page.getByText(answer, { exact: true }).waitFor();
  }
  assert.equal(await page.textContent("#questions b"), "3");
  assert.deepEqual(page.problems, []);
});

test("a search shows progress, can be cancelled, and runs to its end", async (t) => {
  const page = await openShowcase(t, "search");
  await page.click("#search");
  await page.waitForFunction(
    () => document.querySelector("progress").value > 0 && (document.querySelector("#cancel").click(), true),
  );
  await page.locator("#status", { hasText: "Cancelled" }).waitFor();
  await page.click("#search");
  await page.locator("#status", { hasText: /^\d+ found in/ }).waitFor();
  assert.match(await page.locator("td b").first().textContent(), /^th?re/);
  assert.deepEqual(page.problems, []);
});
