// Installs the package as a user does, outside the checkout. It is built in a copy, so dist/ here is left alone.
import { execFile } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, normalize, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { WRITERS } from "../formats/graph-files/writers.ts";

const root = mkdtempSync(join(tmpdir(), "dumprank-package-"));
afterAll(() => rmSync(root, { recursive: true, force: true }));

const env = {
  ...process.env,
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_update_notifier: "false",
  npm_config_prefer_offline: "true",
};

function outputsOf(cwd, command, ...args) {
  return promisify(execFile)(command, args, { cwd, env }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
}

const run = async (...args) => (await outputsOf(...args)).stdout;

/** The files that a commit would have, changes included. */
async function copyOfCheckout(name) {
  const files = (await run(".", "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")).split("\0");
  for (const file of files.filter(existsSync)) cpSync(file, join(root, name, file));
  return join(root, name);
}

async function tarball() {
  const copy = await copyOfCheckout("packed");
  symlinkSync(resolve("node_modules"), join(copy, "node_modules"));
  await run(copy, "npm", "pack");
  return join(
    copy,
    readdirSync(copy).find((name) => name.endsWith(".tgz")),
  );
}

async function freshClone(name) {
  const copy = await copyOfCheckout(name);
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"];
  for (const args of [["init"], ["add", "."], ["commit", "-m", "Copy"]]) await run(copy, "git", ...identity, ...args);
  return copy;
}

async function gitAddress() {
  return `git+${pathToFileURL(await freshClone("repository"))}`;
}

const WIKI = "node_modules/dumprank/examples/harbourwiki.xml";

const PROGRAM = `
import { BadInput, diff, explain, lookup, rank, top } from "dumprank";
import type { Changes, Explanation, FoundPage, Progress, QueryOptions, RankedPage } from "dumprank";
import type { Ranking, RankOptions, Summary, UnknownTitle } from "dumprank";

const events: Progress[] = [];
const { out, summary } = await rank("${WIKI}", {
  out: "from-library",
  dangling: "backlink",
  from: ["Tides"],
  signal: new AbortController().signal,
  onProgress: (progress) => events.push(progress),
});
const [port] = await lookup(out, "port");
const damping: number = summary.options.damping;
// @ts-expect-error: there is no such mode
const refusal = await rank("${WIKI}", { dangling: "keep" }).catch((error: unknown) => error);
console.log(JSON.stringify({
  damping,
  parsed: events.some(({ step }) => step === "parse"),
  best: (await top(out, { top: 1 }))[0].title,
  port: port.found ? port.title : port.near,
  givers: (await explain(out, "Harbour", { top: 2 })).givers.length,
  correlation: (await diff(out, out)).correlation,
  refused: refusal instanceof BadInput,
}));`;

const CDK_APP = `
import { App, Stack } from "aws-cdk-lib";
import { DumpRank, type DumpRankProps } from "dumprank/cdk";

const app = new App({ outdir: "cdk.out" });
const name: string = new DumpRank(new Stack(app, "Mine"), "Rank", { memorySize: 2048 }).bucket.bucketName;
// @ts-expect-error: there is no such prop
const wrong: DumpRankProps = { memory: name };
app.synth();`;

describe.each([
  ["npm pack", tarball],
  ["a git URL", gitAddress],
])("installed from %s", (_, source) => {
  const app = join(root, `with-${source.name}`);

  /** Returns the files that were read. No package of types is installed. */
  function compile(file, text, options) {
    writeFileSync(join(app, file), text);
    const compilerOptions = { strict: true, target: "es2023", module: "nodenext", types: [], ...options };
    writeFileSync(join(app, "tsconfig.json"), JSON.stringify({ compilerOptions, files: [file] }));
    return run(app, resolve("node_modules/.bin/tsc"), "--listFiles");
  }

  beforeAll(async () => {
    mkdirSync(app);
    writeFileSync(join(app, "package.json"), '{ "private": true, "type": "module" }');
    await run(app, "npm", "install", await source());
  });

  test("the command ranks a dump, and the CDK is not installed", async () => {
    const dumprank = (...args) => run(app, join(app, "node_modules/.bin/dumprank"), ...args);
    expect(await dumprank("rank", WIKI, "--top", "1", "--export", "csv,parquet")).toMatch(/^ +1 .* Harbour$/m);
    expect(await dumprank("lookup", "dumprank-out", "port")).toMatch(/^ +1 .* Harbour/m);
    expect(readdirSync(join(app, "dumprank-out"))).toEqual(expect.arrayContaining(["report.html", "ranks.parquet"]));
    const installed = readdirSync(join(app, "node_modules"));
    expect(installed.filter((name) => /cdk|constructs|typescript|esbuild/.test(name))).toEqual([]);
  });

  test("the libraries and files that only some inputs need are there", async () => {
    const page = (title, text) => `<page><title>${title}</title><revision><text>${text}</text></revision></page>`;
    const graph = { directed: true, labels: ["a", "b"], links: [[0, 1, 1]] };
    const inputs = [
      ...["graphml", "json", "parquet", "xlsx"].map((name) => [WRITERS[name].write(graph)]),
      [
        `<mediawiki xml:lang="zh">${page("a", "[[{{lc:物理學}}]]")}${page("物理学", "")}</mediawiki>`,
        "--templates",
        "expand",
      ],
    ];
    for (const [content, ...options] of inputs) {
      writeFileSync(join(app, "input"), content);
      await run(app, join(app, "node_modules/.bin/dumprank"), "rank", "input", "--out", "other", ...options);
      expect(JSON.parse(readFileSync(join(app, "other/summary.json"), "utf8"))).toMatchObject({ pages: 2, links: 1 });
    }
  });

  test("every file that the README links to is in the package", () => {
    const installed = join(app, "node_modules/dumprank");
    const readme = readFileSync(join(installed, "README.md"), "utf8");
    const links = [...readme.matchAll(/\]\((?![a-z]+:|#)([^)#\s]+)/g)].map(([, path]) => normalize(path));
    expect(links).toContain("LICENSE");
    expect(links.filter((path) => !existsSync(join(installed, path)))).toEqual([]);
  });

  test("the package carries the licences of the code that it bundles", () => {
    const licences = readFileSync(join(app, "node_modules/dumprank/dist/THIRD-PARTY-LICENSES.txt"), "utf8");
    // These come from the command, the report, the Lambda code and the WebAssembly modules.
    for (const name of ["commander", "@observablehq/plot", "@aws-sdk/client-s3", "7z-wasm", "assemblyscript"])
      expect(licences).toContain(`\n\n${name}\n\n`);
    expect(licences).toContain("7-Zip Copyright");
    expect(licences).toContain("unRAR - free utility for RAR archives");
  });

  test("a program type-checks without the types of Node or AWS, and runs rank()", async () => {
    for (const options of [{ module: "esnext", moduleResolution: "bundler" }, {}]) {
      const read = (await compile("program.ts", PROGRAM, options)).split("\n");
      expect(read.filter((file) => /node_modules\/(@aws|@smithy|@types\/|aws-cdk|constructs)/.test(file))).toEqual([]);
    }
    expect(JSON.parse(await run(app, process.execPath, "program.js"))).toEqual({
      damping: 0.85,
      parsed: true,
      best: "Tide",
      port: "Harbour",
      givers: 2,
      correlation: 1,
      refused: true,
    });
  });

  test("a CDK app type-checks, and synthesises the construct with its Lambda code", async () => {
    for (const peer of ["aws-cdk-lib", "constructs"])
      symlinkSync(resolve("node_modules", peer), join(app, "node_modules", peer));
    await compile("app.ts", CDK_APP, { skipLibCheck: true });
    await run(app, process.execPath, "app.js");
    const files = readdirSync(join(app, "cdk.out"), { recursive: true }).join("\n");
    for (const file of ["lambda.js", "bz2.wasm"]) expect(files).toMatch(new RegExp(`^asset\\.\\w+.${file}$`, "m"));
  });
});

// The tests share one clone and run in order, as a newcomer's commands would.
describe("in a fresh clone", { timeout: 900_000 }, () => {
  const prefix = join(root, "global");
  const clone = join(root, "clone");
  beforeAll(() => freshClone("clone"));

  const heavyTools = () =>
    readdirSync(join(clone, "node_modules")).filter((name) => /cdk|vitest|biome|playwright|testcontainers/.test(name));

  test("npm start ranks the example without the heavy tools, warnings or changes to the tree", async () => {
    const { stdout, stderr } = await outputsOf(clone, "npm", "start");
    expect(stdout).toMatch(/^ +1 .* Harbour$/m);
    expect(stdout + stderr).not.toMatch(/npm warn/i);
    expect(heavyTools()).toEqual([]);
    expect(await run(clone, "git", "status", "--porcelain")).toBe("");
  });

  test("npm start installs the versions in the lock file", () => {
    const packagesIn = (file) => JSON.parse(readFileSync(join(clone, file), "utf8")).packages;
    const checksums = (file) => Object.values(packagesIn(file)).map(({ integrity }) => integrity);
    const installed = checksums("node_modules/.package-lock.json");
    expect(installed).toContain(packagesIn("package-lock.json")["node_modules/esbuild"].integrity);
    expect(checksums("package-lock.json")).toEqual(expect.arrayContaining(installed));
  });

  test("a global install from the git address, which npm would leave broken, says what to run instead", async () => {
    const install = run(root, "npm", "install", "--global", "--prefix", prefix, `git+${pathToFileURL(clone)}`);
    await expect(install).rejects.toThrow("git clone URL dumprank && npm install --global --install-links ./dumprank");
  });

  test("a global install needs no heavy tools, and its command works after the clone is deleted", async () => {
    await run(root, "npm", "install", "--global", "--prefix", prefix, "--install-links", clone);
    expect(heavyTools()).toEqual([]);
    rmSync(clone, { recursive: true });
    const ranking = await run(root, join(prefix, "bin/dumprank"), "rank", join(prefix, "lib", WIKI));
    expect(ranking).toMatch(/^ +1 .* Harbour$/m);
  });
});

test("after a full install, npm start's install step leaves the developer's tools in place", async () => {
  const copy = await copyOfCheckout("developer");
  symlinkSync(resolve("node_modules"), join(copy, "node_modules"));
  await run(copy, process.execPath, "scripts/install-for-build.mjs");
  expect(readdirSync(join(copy, "node_modules"))).toEqual(expect.arrayContaining(["aws-cdk", "vitest"]));
});
