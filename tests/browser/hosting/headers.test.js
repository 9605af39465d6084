// `treadle headers`: its output is run by real servers where Debian or npm has one, and is otherwise parsed or evaluated.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { runInNewContext } from "node:vm";
import Ajv from "ajv";
import { createServer, preview } from "vite";
import { findProgram } from "../../support/tools.js";
import { treadle } from "../../support/treadle.js";
import { folderWith, freePort, get, startServer, writeFiles } from "./support/sites.js";

const settings = {
  headers: {
    "cross-origin-embedder-policy": "credentialless",
    "Access-Control-Allow-Origin": "https://app.example",
    "Access-Control-Allow-Methods": ["GET", "PUT"],
    "X-Awkward": `a "quoted" 'word'; 100%s {host} } # <b>&amp; \\n \\" back\\`,
  },
  csp: { "default-src": "'self'", "script-src": ["'self'", "'wasm-unsafe-eval'"] },
};
const expected = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "credentialless",
  "Access-Control-Allow-Origin": "https://app.example",
  "Access-Control-Allow-Methods": "GET, PUT",
  "X-Awkward": settings.headers["X-Awkward"],
  "Content-Security-Policy": "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'",
};
const site = folderWith({
  "treadle.json": JSON.stringify(settings),
  "index.html": "home",
  "worker.js": "",
  "dist/index.html": "home",
  "dist/worker.js": "",
});

async function headersFor(host) {
  const { code, stdout, stderr } = await treadle(["headers", "--host", host], { cwd: site });
  assert.equal(code, 0, stderr);
  return stdout;
}

async function assertServes(port) {
  const preflight = await get(
    port,
    "/worker.js",
    { Origin: "https://app.example", "Access-Control-Request-Method": "PUT" },
    "OPTIONS",
  );
  const replies = [await get(port, "/index.html"), await get(port, "/worker.js"), preflight];
  assert.deepEqual(
    replies.map(({ status }) => status),
    [200, 200, 204],
  );
  for (const { headers } of replies)
    assert.deepEqual(
      Object.fromEntries(Object.keys(expected).map((name) => [name, headers[name.toLowerCase()]])),
      expected,
    );
}

function isInstalled(program) {
  try {
    return Boolean(findProgram(program));
  } catch {
    return false;
  }
}

const servers = {
  nginx: (text, port, home) => [
    "nginx",
    ["-p", home, "-e", "stderr", "-c", "config"],
    `daemon off; pid pid; events {}
    http { access_log off; ${["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((name) => `${name}_temp_path ${name};`).join(" ")}
      server { listen 127.0.0.1:${port}; root ${site}; ${text} } }`,
  ],
  apache: (text, port, home) => [
    "apache2",
    ["-X", "-d", home, "-f", "config"],
    `ServerName localhost\nListen 127.0.0.1:${port}\nPidFile pid\nErrorLog log\nTypesConfig /dev/null\nDocumentRoot ${site}
    ${["mpm_prefork", "authz_core", "headers", "mime", "rewrite"].map((name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`).join("\n")}\n${text}`,
  ],
  caddy: (text, port) => [
    "caddy",
    ["run", "--adapter", "caddyfile", "--config", "config"],
    `{\nadmin off\n}\n:${port} {\nbind 127.0.0.1\nroot * ${site}\nfile_server\n${text}}\n`,
  ],
};

for (const [host, configure] of Object.entries(servers)) {
  // Debian's package for Caddy starts a server for the whole machine, so the tests do not install it.
  test(
    `${host} sends every header as written, and answers preflights`,
    { skip: host === "caddy" && !isInstalled("caddy") && "caddy is not on PATH" },
    async (t) => {
      const [port, home] = [await freePort(), folderWith({})];
      const [program, args, config] = configure(await headersFor(host), port, home);
      writeFiles(home, { config });
      t.after(await startServer(port, findProgram(program), args, { cwd: home, env: { HOME: home } }));
      await assertServes(port);
    },
  );
}

test("Vite sends every header as written, and answers preflights, in development and in preview", async (t) => {
  writeFiles(site, { "vite.config.mjs": await headersFor("vite") });
  const place = async () => ({ host: "127.0.0.1", port: await freePort() });
  const options = {
    root: site,
    configFile: join(site, "vite.config.mjs"),
    logLevel: "error",
    server: await place(),
    preview: await place(),
  };
  for (const server of [await (await createServer(options)).listen(), await preview(options)]) {
    t.after(() => server.close());
    await assertServes(server.httpServer.address().port);
  }
});

const evaluate = (text) =>
  runInNewContext(text.replace(/export default|module\.exports =/, "result ="), {
    defineNuxtConfig: (config) => config,
  });
const fromPairs = (pairs) => Object.fromEntries(pairs.map(({ key, value }) => [key, value]));
const fromLines = (text, first, pattern, read) => {
  const [head, ...lines] = text.trimEnd().split("\n");
  assert.equal(head, first);
  return Object.fromEntries(lines.map((line) => pattern.exec(line).slice(1).map(read)));
};
const readers = {
  netlify: (text) => fromLines(text, "/*", /^ {2}(\S+): (.*)$/, String),
  "cloudflare-pages": (text) => fromLines(text, "/*", /^ {2}(\S+): (.*)$/, String),
  vercel: (text) => fromPairs(JSON.parse(text).headers[0].headers),
  azure: (text) => JSON.parse(text).globalHeaders,
  angular: (text) => JSON.parse(text).architect.serve.options.headers,
  webpack: (text) => evaluate(text).devServer.headers,
  nuxt: (text) => evaluate(text).routeRules["/**"].headers,
  "Next.js": async (text) => fromPairs((await evaluate(text).headers())[0].headers),
  trunk: (text) => fromLines(text, "[serve.headers]", /^("[^"]+") = (.*)$/, (literal) => JSON.parse(literal)),
};
for (const [host, read] of Object.entries(readers)) {
  test(`The output for ${host} reads back as the same headers`, async () =>
    assert.deepEqual({ ...(await read(await headersFor(host))) }, expected));
}

test("--out writes the same text as UTF-8, and a refusal leaves the file as it was", async () => {
  const write = (host) => treadle(["headers", "--host", host, "--out", "my headers"], { cwd: site });
  const { code, stdout } = await write("netlify");
  assert.deepEqual([code, stdout], [0, ""]);
  assert.equal((await write("tauri")).code, 2);
  assert.deepEqual(readFileSync(join(site, "my headers")), Buffer.from(await headersFor("netlify")));
});

test("Mistakes end with code 2, a suggestion and no output", async () => {
  const mistakes = [
    [["ngnix"], /Did you mean "nginx"/],
    [["github-pages"], /service-worker/],
    [["tauri"], /Tauri cannot send Access-Control-Allow-Origin/],
    [["iis", "--config", "none.json"], /no file "none.json"/],
  ];
  for (const [args, message] of mistakes) {
    const { code, stdout, stderr } = await treadle(["headers", "--host", ...args], { cwd: site });
    assert.deepEqual([code, stdout], [2, ""]);
    assert.match(stderr, message);
  }
});

test("The schema accepts what the tool accepts, and refuses its mistakes", async () => {
  const isValid = new Ajv({ strict: false }).compile(JSON.parse((await treadle(["schema"])).stdout));
  for (const good of [
    settings,
    {},
    { preset: "embedded", headers: { "Cross-Origin-Opener-Policy": null, "Access-Control-Max-Age": 600 } },
  ])
    assert.ok(isValid(good), JSON.stringify(isValid.errors));
  const bad = [
    { header: {} },
    { preset: "x" },
    { headers: { "Cross-Origin-Embedder-Policy": "requirecorp" } },
    { headers: { A: "b\nc" } },
    { headers: { "Content-Security-Policy": "x" } },
  ];
  for (const mistake of bad) assert.equal(isValid(mistake), false, JSON.stringify(mistake));
});
