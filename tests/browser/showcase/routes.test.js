import assert from "node:assert/strict";
import { test } from "node:test";
import { openShowcase } from "./showcase.js";

const [WIDTH, HEIGHT] = [151, 97];
const [START, GOAL] = [
  [9, 48],
  [141, 48],
];

const open = (t) => openShowcase(t, "routes", { viewport: { width: 1200, height: 1000 } });
const press = (page, name) => page.getByRole("button", { name }).click();

/** The route that is drawn, as `[x, y]` for each cell. */
async function routeOf(page) {
  const points = (await page.getAttribute("#route", "points")) ?? "";
  return [...points.matchAll(/(\d+),(\d+)/g)].map(([, x, y]) => [Number(x), Number(y)]);
}

/** Waits for the race to end, checks that both ways agree, and resolves with the route. */
async function raced(page) {
  await page.locator('#results[aria-busy="false"]').waitFor();
  assert.equal(await page.textContent("#verdict"), "Same route");
  return routeOf(page);
}

/** Presses on the first of the cells, and moves through the others. */
async function hold(page, ...cells) {
  const { x, y, width, height } = await page.locator("#map").boundingBox();
  for (const [index, [column, row]] of cells.entries()) {
    await page.mouse.move(x + ((column + 0.5) * width) / WIDTH, y + ((row + 0.5) * height) / HEIGHT);
    if (index === 0) await page.mouse.down();
  }
}

async function drag(page, ...cells) {
  await hold(page, ...cells);
  await page.mouse.up();
  return raced(page);
}

test("a maze is raced on opening, and the kernel finds the same route as stock .NET, sooner", async (t) => {
  const page = await open(t);
  const first = await raced(page);
  assert.ok(first.length > GOAL[0] - START[0]);

  // The machine may be busy during any one race.
  const gains = [];
  for (let round = 0; round < 3; round++) {
    await press(page, "Race again");
    assert.deepEqual(await raced(page), first);
    gains.push(parseFloat(await page.textContent("#gain b")));
  }
  assert.ok(Math.max(...gains) > 2, `The kernel was only ${gains} times as fast.`);
  for (const id of ["#stock-time", "#kernel-time"]) assert.match(await page.textContent(id), /^[\d,.]+ ms$/);

  await press(page, "Random maze");
  const second = await raced(page);
  assert.notDeepEqual(second, first);
  assert.deepEqual([second[0], second.at(-1)], [first[0], first.at(-1)]);
  assert.deepEqual(page.problems, []);
});

test("the route follows what is drawn", async (t) => {
  const page = await open(t);
  await raced(page);
  await press(page, "Clear");
  const straight = Array.from({ length: GOAL[0] - START[0] + 1 }, (_, step) => [START[0] + step, START[1]]);
  assert.deepEqual(await raced(page), straight);
  assert.equal(await page.textContent("#cost b"), "132");

  await t.test("a wall turns it aside while the pointer is down, and stock .NET waits for the release", async () => {
    await hold(page, [75, 0], [75, 80]);
    await page.locator('#cost b:not(:text-is("132"))').waitFor();
    const detour = await routeOf(page);
    assert.ok(detour.find(([x]) => x === 75)[1] > 80);
    assert.equal(await page.textContent("#stock-time"), "–");
    await page.mouse.up();
    assert.deepEqual(await raced(page), detour);

    await press(page, "Erase");
    assert.deepEqual(await drag(page, [75, 0], [75, 80]), straight);
  });

  await t.test("seven cells of slow ground cost four each", async () => {
    await press(page, "Slow ground");
    assert.deepEqual(await drag(page, [75, 0], [75, HEIGHT - 1]), straight);
    assert.equal(await page.textContent("#cost b"), `${132 + 7 * 3}`);
  });

  await t.test("the start and the goal move, and stay on the map", async () => {
    assert.deepEqual((await drag(page, START, [-3, 10]))[0], [0, 10]);
    assert.deepEqual((await drag(page, GOAL, [120, 70])).at(-1), [120, 70]);
  });

  await t.test("a walled-in goal has no route", async () => {
    assert.equal(await page.locator("#no-route").count(), 0);
    await press(page, "Wall");
    assert.deepEqual(await drag(page, [110, 60], [130, 60], [130, 80], [110, 80], [110, 60]), []);
    assert.match(await page.textContent("#no-route"), /^No route/);
    assert.equal(await page.textContent("#explored b"), (WIDTH * HEIGHT - 23 * 23).toLocaleString("en"));
  });
  assert.deepEqual(page.problems, []);
});
