import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { download } from "../../functions/inputs/http.ts";
import { inputFolder, rows } from "./input-folder.ts";

const BODY = Buffer.from(rows(20_000));

/** `plan` says how to answer the nth request. */
async function serve(plan = () => ({})) {
  const requests = [];
  const server = createServer((request, response) => {
    const { status, headers, body = BODY, etag = '"one"', ranges = true, dropAfter } = plan(requests.length, request);
    requests.push({ ...request.headers, at: Date.now() });
    if (status) return response.writeHead(status, headers).end();
    for (const [name, value] of Object.entries(headers ?? {})) response.setHeader(name, value);
    const asked =
      ranges && [undefined, etag].includes(request.headers["if-range"]) && /\d+/.exec(request.headers.range ?? "");
    const start = asked ? Number(asked[0]) : 0;
    if (start >= body.length) return response.writeHead(416, { "content-range": `bytes */${body.length}` }).end();
    if (etag) response.setHeader("etag", etag);
    if (asked) response.setHeader("content-range", `bytes ${start}-${body.length - 1}/${body.length}`);
    response.writeHead(asked ? 206 : 200, { "content-length": body.length - start });
    if (dropAfter === undefined) response.end(body.subarray(start));
    else response.write(body.subarray(start, start + dropAfter), () => response.socket?.end());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return { url: `http://127.0.0.1:${server.address().port}/links`, requests };
}

async function fetched(url, options) {
  const chunks = [];
  for await (const chunk of download(url, { firstWaitMs: 1, ...options })) chunks.push(chunk);
  return Buffer.concat(chunks).toString();
}

test("a web address is a stream that is copied once, through redirects, with bz2 left compressed", async () => {
  const fixture = inputFolder({ a: BODY });
  const body = fixture.sh("bzip2 <a");
  const { url, requests } = await serve((_, request) =>
    request.url === "/links" ? { status: 302, headers: { location: "/moved" } } : { body },
  );
  const { surveyed, texts, data } = await fixture.takeIn(url);
  expect(surveyed.streams).toMatchObject([{ name: url, size: body.length, compression: "bz2" }]);
  expect(texts).toMatchObject([{ codec: "bz2", size: body.length }]);
  expect(data[url] === String(BODY)).toBe(true);
  expect(requests).toHaveLength(4);
  expect(requests[3]).toMatchObject({
    "user-agent": expect.stringMatching(/^dumprank\/\d+\.\d+\.\d+$/),
    "accept-encoding": "identity",
  });
});

test("a zip is read from a server without ranges", async () => {
  const fixture = inputFolder({ a: "x y\n" });
  const body = fixture.sh("zip - a");
  const { url } = await serve(() => ({ body, ranges: false, etag: null }));
  expect((await fixture.takeIn(url)).data).toEqual({ [`${url}/a`]: "x y\n" });
});

test("a dropped connection is taken up by range, as often as it brings something", async () => {
  const { url, requests } = await serve(() => ({ dropAfter: 20_000 }));
  expect((await fetched(url)) === String(BODY)).toBe(true);
  expect(requests.length).toBeGreaterThan(10);
  expect(requests[1]).toMatchObject({ range: "bytes=20000-", "if-range": '"one"' });
});

test.each([{ ranges: false }, { etag: null }, { ranges: false, etag: null }])(
  "a dropped connection is taken up with a server that has %j",
  async (manner) => {
    const { url, requests } = await serve((n) => ({ ...manner, dropAfter: [50_000, 20_000, 90_000][n] }));
    expect((await fetched(url)) === String(BODY)).toBe(true);
    expect(requests[1].range).toMatch(/^bytes=(49|50)\d{3}-$/);
  },
);

test.each([
  ["its ETag", { etag: '"one"' }, { etag: '"two"' }],
  ["the bytes before the break", { etag: null }, { etag: null, body: Buffer.from(BODY).fill("x", 8990, 8991) }],
  ["any byte that comes again", { etag: null }, { etag: null, ranges: false, body: Buffer.from(BODY).fill("x", 5, 6) }],
])("a file that changes under a download is told by %s", async (_, before, after) => {
  const { url } = await serve((n) => (n === 0 ? { ...before, dropAfter: 9000 } : after));
  await expect(fetched(url)).rejects.toThrow(/changed while it was being read/);
});

test("a file that is made for each request is read, and never has the same fingerprint", async () => {
  const now = (n) => new Date(1e12 + 5000 * n).toUTCString();
  const { url } = await serve((n) => ({ etag: null, headers: { date: now(n), "last-modified": now(n) } }));
  const fixture = inputFolder();
  const { data, surveyed } = await fixture.takeIn(url);
  expect(data[url] === String(BODY)).toBe(true);
  expect((await fixture.look(url)).fingerprint).not.toBe(surveyed.fingerprint);
});

test("a file that changes after the survey is refused, and has another fingerprint", async () => {
  const { url } = await serve((n) => ({ etag: `"${Math.max(n, 1)}"` }));
  const fixture = inputFolder();
  const [first, same, other] = [await fixture.look(url), await fixture.look(url), await fixture.look(url)];
  expect([same.fingerprint === first.fingerprint, other.fingerprint === first.fingerprint]).toEqual([true, false]);
  await expect(fixture.takeIn(url)).rejects.toThrow(/changed while it was being read/);
});

test("a download can start at any byte, with headers of its own", async () => {
  const { url, requests } = await serve();
  expect(await fetched(url, { start: BODY.length - 5, headers: { "User-Agent": "other" } })).toBe(
    String(BODY.subarray(-5)),
  );
  expect(requests[0]["user-agent"]).toBe("other");
  expect(await fetched(url, { start: BODY.length })).toBe("");
});

test("a busy server is left alone for as long as it asks", async () => {
  const { url, requests } = await serve(
    (n) => [{ status: 503 }, { status: 429, headers: { "retry-after": "1" } }][n] ?? {},
  );
  expect((await fetched(url)) === String(BODY)).toBe(true);
  expect(requests[2].at - requests[1].at).toBeGreaterThanOrEqual(990);
});

test.each([
  [{ status: 404 }, "BadInput", /answers 404 Not Found\.\nCheck the address/, 1],
  [{ status: 302, headers: { location: "/links" } }, "BadInput", /redirects more than 10 times/, 11],
  [{ status: 302, headers: { location: "mailto:nobody" } }, "BadInput", /not a web address/, 1],
  [{ status: 500 }, "RunFailed", /answers 500/, 6],
  [{ dropAfter: 0 }, "RunFailed", /cannot be downloaded/, 6],
])("the answer %j ends the download", async (answer, name, message, count) => {
  const { url, requests } = await serve(() => answer);
  await expect(fetched(url)).rejects.toMatchObject({ name, message: expect.stringMatching(message) });
  expect(requests).toHaveLength(count);
});
