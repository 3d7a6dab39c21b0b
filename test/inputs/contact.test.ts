// `--contact` on the requests for web addresses, wherever in the pipeline they are made.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { afterAll, afterEach, beforeEach, expect, test, vi } from "vitest";
import { runStep } from "../../functions/steps/run.ts";
import { dumprank } from "../library/command.ts";
import { rankInProcess, scratch } from "../pipeline/in-process.ts";

const FILES = { links: "a\tb\nb\tc\nc\ta\n", nodes: "a\nb\nc\nd\n", teleports: "a\t1\n" };
const WITH_CONTACT = /^dumprank\/\d+\.\d+\.\d+ \(ops@example\.org\)$/;

let requests = [];
// Every file is behind a redirect, and the first full download of the links breaks off.
const server = createServer(({ url, headers }, response) => {
  requests.push({ url, agent: headers["user-agent"], range: headers.range });
  if (!url.startsWith("/moved/")) return response.writeHead(302, { location: `/moved${url}` }).end();
  const body = FILES[url.slice("/moved/".length)];
  response.writeHead(200, { etag: '"1"', "content-length": body.length });
  if (url !== "/moved/links" || requests.filter((other) => other.url === url).length !== 2) return response.end(body);
  response.write(body.slice(0, 4), () => response.socket.end());
}).listen(0, "127.0.0.1");
await once(server, "listening");
const at = (name) => `http://127.0.0.1:${server.address().port}/${name}`;
const agents = () => [...new Set(requests.map(({ agent }) => agent))];

beforeEach(() => {
  requests = [];
});
afterEach(() => vi.unstubAllEnvs());
afterAll(() => server.close().closeAllConnections());

test("the command sends it with inputs, --nodes, --personalize, redirects and resumed downloads, and stores it nowhere", async () => {
  const out = scratch();
  const flags = ["--nodes", at("nodes"), "--personalize", at("teleports"), "--threads", "2", "--out", out];
  expect(await dumprank(["rank", at("links"), ...flags, "--contact", "ops@example.org"])).toMatchObject({ status: 0 });
  expect(agents()).toEqual([expect.stringMatching(WITH_CONTACT)]);
  expect(new Set(requests.map(({ url }) => url)).size).toBe(6);
  expect(requests.map(({ range }) => range)).toContain("bytes=4-");
  for (const file of ["summary.json", "report.html"])
    expect(readFileSync(join(out, file), "utf8")).not.toContain("ops@");
});

test("the estimate sends it", async () => {
  expect(await dumprank(["estimate", at("links"), "--contact", "ops@example.org"])).toMatchObject({ status: 0 });
  expect(agents()).toEqual([expect.stringMatching(WITH_CONTACT)]);
});

test.each([
  ["its own", { contact: "ops@example.org" }, "stack@example.org"],
  ["the stack's", {}, "ops@example.org"],
])("an execution sends %s", async (_, request, ofStack) => {
  vi.stubEnv("DUMPRANK_CONTACT", ofStack);
  await rankInProcess(at("links"), { personalize: at("teleports") }, { request });
  expect(agents()).toEqual([expect.stringMatching(WITH_CONTACT)]);
});

test("a run that is repeated with a contact has the same work folder", async () => {
  const folders = [];
  const call = async (message, context) => {
    const state = await runStep(message, context);
    if (message.step === "survey") folders.push(state.work);
    return state;
  };
  await rankInProcess(at("links"), {}, { call });
  expect(agents()).toEqual([expect.stringMatching(/^dumprank\/[\d.]+$/)]);
  await rankInProcess(at("links"), {}, { call, request: { contact: "ops@example.org" } });
  expect(folders).toEqual([expect.any(String), folders[0]]);
});

test("a contact that would break the header is refused before any request", async () => {
  const { status, stderr } = await dumprank(["rank", at("links"), "--out", scratch(), "--contact", "a (b)"]);
  expect([status, stderr, requests]).toEqual([2, expect.stringContaining("cannot stand in a User-Agent"), []]);
});
