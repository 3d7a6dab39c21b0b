// Downloads and AWS's clients behind a proxy. Most tests run the command, because Node reads extra certificates only
// when it starts.
import { execFile, execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { get } from "node:https";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { agentThrough } from "../../functions/base/proxy-agents.ts";
import { proxyFor } from "../../functions/base/proxy-settings.ts";
import { download } from "../../functions/inputs/http.ts";
import { S3Store } from "../../functions/store/s3.ts";
import { newS3Client } from "../../functions/store/s3-client.ts";
import { clientEnvironment } from "../../scripts/localstack/localstack.ts";
import { LoopbackMirror, wikiOf, wikisWithItems, xmlParts } from "../dumps/loopback-mirror.ts";
import { scratch } from "../pipeline/in-process.ts";
import { listen, startProxy } from "./loopback-proxy.ts";

const LINKS = Buffer.from("a\tb\nb\tc\nc\ta\n");
const LOGIN = "me:s3cr@t/word";
const withLogin = (address, login = "me:s3cr%40t%2Fword") => address.replace("//", `//${login}@`);

function selfSignedKeys(host = "IP:127.0.0.1") {
  const flags = `req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=test -addext subjectAltName=${host}`;
  const folder = mkdtempSync(join(tmpdir(), "dumprank-"));
  const files = ["-keyout", join(folder, "key"), "-out", join(folder, "cert")];
  execFileSync("openssl", [...flags.split(" "), ...files], { stdio: "ignore" });
  const keys = { key: readFileSync(files[1]), cert: readFileSync(files[3]) };
  rmSync(folder, { recursive: true });
  return keys;
}
const KEYS = selfSignedKeys();

afterEach(() => vi.unstubAllEnvs());

/** Runs the command with every AWS service at `endpoint`. */
function dumprank(args, variables, endpoint = "http://127.0.0.1:9") {
  const home = scratch();
  writeFileSync(join(home, "cert"), KEYS.cert);
  const env = {
    ...clientEnvironment(endpoint),
    NODE_EXTRA_CA_CERTS: join(home, "cert"),
    DUMPRANK_CACHE: join(home, "cache"),
    ...variables,
  };
  const out = args[0] === "rank" ? ["--out", join(home, "out")] : [];
  return new Promise((resolve) =>
    execFile(process.execPath, ["dist/cli.js", ...args, ...out], { env }, (error, _, stderr) =>
      resolve({ status: error?.code ?? 0, stderr }),
    ),
  );
}

/** Serves the links under any name, as a web server and as S3 do, and CloudFormation's refusal to any POST. */
async function startOrigin(keys?) {
  const requests = [];
  const { address } = await listen(async (request, response) => {
    const { method, url, headers } = request;
    requests.push({ method, url, headers, body: await buffer(request) });
    if (method === "POST")
      return response.writeHead(400).end("<ErrorResponse><Error><Code>ValidationError</Code></Error></ErrorResponse>");
    if (method === "PUT") return response.writeHead(200, { etag: '"2"' }).end();
    if (url.includes("federation/credentials")) {
      const roleCredentials = { accessKeyId: "sso", secretAccessKey: "x", sessionToken: "x", expiration: 4e12 };
      return response.end(JSON.stringify({ roleCredentials }));
    }
    if (!url.split("?")[0].endsWith("links.tsv")) return response.writeHead(404).end();
    const [, start = 0, last] = /^bytes=(\d+)-(\d*)$/.exec(headers.range ?? "") ?? [];
    const body = LINKS.subarray(Number(start), last ? Number(last) + 1 : undefined);
    const range = headers.range && { "content-range": `bytes ${start}-${+start + body.length - 1}/${LINKS.length}` };
    response.writeHead(range ? 206 : 200, { etag: '"1"', "content-length": body.length, ...range }).end(body);
  }, keys);
  return { address, requests };
}

async function startMirror() {
  const mirror = await new LoopbackMirror().start();
  onTestFinished(() => mirror.stop());
  return mirror;
}

const failure = (status, text) => ({ status, stderr: expect.stringContaining(text) });

describe.each([
  ["http", "HTTP_PROXY", undefined],
  ["https", "https_proxy", KEYS],
])("over %s", (_, variable, keys) => {
  const COMMANDS = [
    ["a download", (address) => ["rank", `${address}/links.tsv`], 0],
    ["an S3 input", () => ["rank", "s3://bucket/links.tsv"], 0],
    ["the search for a stack", () => ["status", "--stack", "Absent"], 2],
  ];

  test.each(COMMANDS)("%s goes through the proxy, whose password the server never sees", async (_, argsOf, status) => {
    const [origin, proxy] = [await startOrigin(keys), await startProxy({ login: LOGIN })];
    const ended = await dumprank(argsOf(origin.address), { [variable]: withLogin(proxy.address) }, origin.address);
    expect(ended).toEqual({ status, stderr: expect.stringMatching(/3 pages|there is no stack/) });
    // A tunnel may carry several requests.
    expect(proxy.targets.length).toBeGreaterThanOrEqual(keys ? 1 : origin.requests.length);
    expect(origin.requests.filter(({ headers }) => headers["proxy-authorization"])).toEqual([]);
  });

  test.each(COMMANDS)("%s passes by the proxy under NO_PROXY", async (_, argsOf, status) => {
    const [origin, proxy] = [await startOrigin(keys), await startProxy()];
    const variables = { [variable]: proxy.address, NO_PROXY: "example.org,127.0.0.1" };
    expect((await dumprank(argsOf(origin.address), variables, origin.address)).status).toBe(status);
    expect([proxy.targets, origin.requests.length > 0]).toEqual([[], true]);
  });

  test.each(COMMANDS)(
    "%s names a proxy that is dead or refuses the password, and does not go round it",
    async (_, argsOf) => {
      const [origin, proxy] = [await startOrigin(keys), await startProxy({ login: LOGIN })];
      const run = () =>
        dumprank(argsOf(origin.address), { [variable]: withLogin(proxy.address, "me:hunter2") }, origin.address);
      const refused = await run();
      expect(refused).toEqual(failure(1, `the proxy ${proxy.address} of ${variable} answers 407`));
      proxy.stop();
      const dead = await run();
      expect(dead).toEqual(failure(1, `the proxy ${proxy.address} of ${variable} cannot be reached`));
      expect(refused.stderr + dead.stderr).not.toMatch(/hunter2|\n\s+at /);
      expect([proxy.targets.length, origin.requests]).toEqual([1, []]);
    },
  );
});

test("the proxy itself may speak TLS", async () => {
  const [origin, proxy] = [await startOrigin(KEYS), await startProxy({ keys: KEYS })];
  expect((await dumprank(["rank", `${origin.address}/links.tsv`], { HTTPS_PROXY: proxy.address })).status).toBe(0);
  expect(proxy.targets).toHaveLength(origin.requests.length);
});

test("a server's certificate is still checked inside a tunnel", async () => {
  const [origin, proxy] = [await startOrigin(KEYS), await startProxy()];
  const variables = { HTTPS_PROXY: proxy.address, NODE_EXTRA_CA_CERTS: "" };
  expect(await dumprank(["rank", `${origin.address}/links.tsv`], variables)).toEqual(failure(2, "certificate"));
});

test("a certificate for another host is refused inside a tunnel", async () => {
  const keys = selfSignedKeys("DNS:localhost");
  const [origin, proxy, folder] = [await startOrigin(keys), await startProxy(), scratch()];
  writeFileSync(join(folder, "cert"), keys.cert);
  const variables = { HTTPS_PROXY: proxy.address, NODE_EXTRA_CA_CERTS: join(folder, "cert") };
  expect(await dumprank(["rank", `${origin.address}/links.tsv`], variables)).toEqual(failure(2, "does not match"));
});

test("a tunnel that is refused with 404 is not taken for a missing file, and one refused with 503 is tried again", async () => {
  const origin = await startOrigin(KEYS);
  const refusing = await startProxy({ fault: () => 404 });
  expect(await dumprank(["rank", "wiki:xwiki", "--mirror", origin.address], { HTTPS_PROXY: refusing.address })).toEqual(
    failure(1, `the proxy ${refusing.address} of HTTPS_PROXY answers 404`),
  );
  for (const input of [`${origin.address}/links.tsv`, "s3://bucket/links.tsv"]) {
    const busy = await startProxy({ fault: (count) => (count === 1 ? 503 : undefined) });
    expect((await dumprank(["rank", input], { HTTPS_PROXY: busy.address }, origin.address)).status).toBe(0);
  }
});

test("every request for a loopback mirror goes through the proxy, with the contact", async () => {
  const [mirror, proxy] = [await startMirror(), await startProxy()];
  mirror.addDump("xwiki", "20260101", xmlParts(wikiOf(20), 2));
  const args = ["rank", "wiki:xwiki", "--mirror", mirror.address, "--contact", "ops@example.org"];
  expect((await dumprank(args, { http_proxy: proxy.address.replace("http://", "") })).status).toBe(0);
  expect(proxy.targets.sort()).toEqual(mirror.requests.map(({ path }) => `${mirror.address}/${path}`).sort());
  expect(mirror.requests.filter(({ agent }) => !agent.endsWith("(ops@example.org)"))).toEqual([]);
});

test("--allow-partial does not leave out a wiki for the proxy's fault", async () => {
  const mirror = await startMirror();
  mirror.addWikipedias(wikisWithItems(2), "20260101");
  const proxy = await startProxy({ fault: () => (/dewiki.*gz$/.test(proxy.targets.at(-1)) ? 407 : undefined) });
  const args = ["rank", "wiki:all", "--mirror", mirror.address, "--allow-partial"];
  expect(await dumprank(args, { HTTP_PROXY: proxy.address })).toEqual(failure(1, "answers 407"));
});

test("credentials from single sign-on are fetched through the proxy", async () => {
  const [origin, proxy, home] = [await startOrigin(), await startProxy(), scratch()];
  const portal = "http://127.0.0.1/start";
  mkdirSync(join(home, ".aws/sso/cache"), { recursive: true });
  writeFileSync(
    join(home, ".aws/sso/cache", `${createHash("sha1").update(portal).digest("hex")}.json`),
    JSON.stringify({ accessToken: "x", expiresAt: "2100-01-01T00:00:00Z" }),
  );
  const profile = `[default]\nsso_start_url=${portal}\nsso_region=us-east-1\nsso_account_id=0\nsso_role_name=r\n`;
  writeFileSync(join(home, "config"), profile);
  const noKeys = { AWS_ACCESS_KEY_ID: undefined, AWS_SECRET_ACCESS_KEY: undefined };
  const variables = { ...noKeys, HOME: home, AWS_CONFIG_FILE: join(home, "config"), HTTP_PROXY: proxy.address };
  expect(await dumprank(["rank", "s3://bucket/links.tsv"], variables, origin.address)).toMatchObject({ status: 0 });
  expect(proxy.targets).toContainEqual(expect.stringContaining("federation/credentials"));
});

test("each address of a redirect has its own way", async () => {
  const [origin, proxy] = [await startOrigin(), await startProxy()];
  const first = await listen((_, response) =>
    response.writeHead(302, { location: `${origin.address}/links.tsv` }).end(),
  );
  vi.stubEnv("HTTP_PROXY", withLogin(proxy.address));
  vi.stubEnv("NO_PROXY", new URL(origin.address).host);
  expect(await buffer(download(`${first.address}/old`))).toEqual(LINKS);
  expect([proxy.targets, origin.requests[0].headers["proxy-authorization"]]).toEqual([
    [`${first.address}/old`],
    undefined,
  ]);
});

test.each([403, 502])("a status of %i for a plain address names the proxy as well as the server", async (status) => {
  const [origin, proxy] = [await startOrigin(), await startProxy({ fault: () => status })];
  vi.stubEnv("HTTP_PROXY", proxy.address);
  await expect(buffer(download(`${origin.address}/links.tsv`, { firstWaitMs: 1 }))).rejects.toThrow(
    `the proxy ${proxy.address} of HTTP_PROXY, answers ${status}`,
  );
});

test("small and large uploads to S3 arrive whole through the proxy", async () => {
  const [origin, proxy] = [await startOrigin(), await startProxy()];
  vi.stubEnv("HTTP_PROXY", proxy.address);
  const credentials = { accessKeyId: "test", secretAccessKey: "test" };
  const client = newS3Client({ endpoint: origin.address, region: "us-east-1", defaultsMode: "standard", credentials });
  // Left to itself, the SDK would send the headers of the large one ahead, with `Expect: 100-continue`.
  const bodies = [LINKS, Buffer.alloc(3 * 2 ** 20, "x"), LINKS];
  for (const body of bodies) await new S3Store("bucket", "", client).write("a b", body);
  expect(origin.requests.map(({ body }, i) => body.equals(bodies[i]))).toEqual([true, true, true]);
  expect(proxy.targets).toHaveLength(3);
});

test("a proxy that stays silent is given up by name, or at once when the run is stopped", async () => {
  const [origin, proxy] = [await startOrigin(KEYS), await startProxy({ fault: () => "silent" })];
  vi.stubEnv("HTTPS_PROXY", proxy.address);
  const stop = new AbortController();
  const stopped = expect(buffer(download(origin.address, { signal: stop.signal }))).rejects.toThrow("enough");
  await vi.waitUntil(() => proxy.targets.length > 0, 120_000);
  stop.abort(new Error("enough"));
  await stopped;
  const agent = agentThrough(proxyFor(new URL(origin.address)), "https:", { timeoutMs: 20 });
  const [error] = await once(get(origin.address, { agent }), "error");
  expect(error.message).toContain(`the proxy ${proxy.address} of HTTPS_PROXY does not answer`);
});
