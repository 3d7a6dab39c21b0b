import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { OutFolder } from "../../library/out/folder.ts";
import { rank } from "../../library/rank.ts";
import { fileWith, rankInProcess, readResults, scratch } from "../pipeline/in-process.ts";
import { attempt, contentsOf, heldAt } from "./command.ts";
import { edges } from "./samples.ts";

const IN_USE = /is in use by another run, process \d+ on /;

function filled(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
    fs.writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** The files of a folder of results, each of which holds `text`. */
function results(text, ...more) {
  const names = ["ranks.tsv", "graph/manifest.json", ...more];
  const summary = JSON.stringify({ formatVersion: 1, text, files: [...names, "summary.json"] });
  return { ...Object.fromEntries(names.map((name) => [name, text])), "summary.json": summary };
}

async function claimed(folder) {
  const out = new OutFolder(folder);
  await out.claim(["ranks.tsv", "summary.json"]);
  return out;
}

describe("two runs with one --out", () => {
  test("the second is refused, and the first ends as if alone", async () => {
    const [input, out] = [fileWith(edges(50, 200)), scratch()];
    const first = await heldAt("merge", [input, "--out", out]);
    const second = await attempt([fileWith("a\tb\n"), "--out", out]);
    expect([second.status, second.message]).toEqual([2, expect.stringMatching(IN_USE)]);
    first.release();
    expect((await first.ended).status).toBe(0);
    expect(readResults(out).text).toBe((await rankInProcess(input)).text);
  });

  test("of four that start at once, the folder ends with the whole results of one that succeeded", async () => {
    const [inputs, out] = [[1, 2, 3, 4].map((seed) => fileWith(edges(50, 200, seed))), join(scratch(), "new/out")];
    const runs = await Promise.all(inputs.map((input) => attempt([input, "--out", out])));
    for (const { status, stderr } of runs)
      if (status !== 0) expect([status, stderr]).toEqual([2, expect.stringMatching(IN_USE)]);
    const { text, summary } = readResults(out);
    const [{ name }] = summary.inputs;
    expect([runs[inputs.indexOf(name)].status, text]).toEqual([0, (await rankInProcess(name)).text]);
    expect(fs.readdirSync(out).sort()).toEqual(["graph", "ranks.tsv", "report.html", "summary.json"]);
  });

  test("a run that has lost the folder neither installs its results nor removes the other's work", async () => {
    const folder = scratch();
    const slept = await claimed(folder);
    fs.rmSync(slept.store, { recursive: true });
    const other = await claimed(folder);
    filled(join(other.store, "new"), results("new"));
    expect(() => slept.install("new/")).toThrow(/taken by another run/);
    slept.release(true);
    other.install("new/");
    other.release(true);
    expect(contentsOf(folder)).toEqual(contentsOf(filled(scratch(), results("new"))));
  });
});

describe("a lock", () => {
  /** A folder with a lock like this process's own, but for the fields that `change` returns. */
  async function lockedBy(change) {
    const folder = scratch();
    const out = await claimed(folder);
    const [, pid, started, realm, rest] = /^lock-(\d+)-(\d*)-(\d+)-(.*)$/.exec(fs.readdirSync(out.store)[0]);
    out.release(true);
    const name = ["lock", ...Object.values({ pid, started, realm, rest, ...change })].join("-");
    return { folder, lock: join(filled(out.store, { [name]: "" }), name) };
  }

  async function expectTaken({ folder }) {
    (await claimed(folder)).release(true);
    expect(fs.readdirSync(folder)).toEqual([]);
  }

  const onLinux = test.runIf(process.platform === "linux");

  test("of a process that runs is obeyed", async () => {
    await expect(claimed((await lockedBy({})).folder)).rejects.toThrow(IN_USE);
  });

  onLinux("is taken over when its process id has gone to another process", async () => {
    await expectTaken(await lockedBy({ started: 1 }));
  });

  onLinux("is taken over when its process is dead, and nobody has waited for it", async () => {
    const parent = spawn("sh", ["-c", "sleep 0.2 & echo $!; exec sleep 600"]);
    onTestFinished(() => void parent.kill());
    const pid = Number((await once(parent.stdout, "data"))[0]);
    const status = () => fs.readFileSync(`/proc/${pid}/stat`, "latin1").split(" ");
    await vi.waitUntil(() => status()[2] === "Z", 60_000);
    await expectTaken(await lockedBy({ pid, started: status()[21] }));
  });

  test("from another machine or container is obeyed while it is touched, and taken over once it is not", async () => {
    const locked = await lockedBy({ realm: 1 });
    const touching = setInterval(() => fs.utimesSync(locked.lock, new Date(), new Date()), 50);
    await expect(claimed(locked.folder)).rejects.toThrow(IN_USE);
    clearInterval(touching);
    fs.utimesSync(locked.lock, 1e9, 1e9);
    await expectTaken(locked);
  });

  test("is touched for as long as it is held", async () => {
    const out = await claimed(scratch());
    const lock = join(out.store, fs.readdirSync(out.store)[0]);
    fs.utimesSync(lock, 1e9, 1e9);
    await vi.waitFor(() => expect(fs.statSync(lock).mtimeMs).toBeGreaterThan(1e12), 60_000);
    out.release(true);
  });
});

describe("moving results into place", () => {
  const [old, fresh] = [results("old", "links.tsv", "graph/links-1.pack"), results("new", "ranks.csv")];

  test("wherever it is cut short, a folder with a summary is whole, and the next run finds one or the other", async () => {
    const wholes = [old, fresh].map((files) => contentsOf(filled(scratch(), files)));
    let cuts = 0;
    for (let done = false; !done; cuts++) {
      const folder = filled(scratch(), old);
      const out = await claimed(folder);
      filled(join(out.store, "new"), fresh);
      let left = cuts;
      for (const method of ["writeFileSync", "renameSync", "rmSync", "mkdirSync"]) {
        const real = fs[method];
        vi.spyOn(fs, method).mockImplementation((...args) => (left-- > 0 ? real(...args) : expect.fail("killed")));
      }
      try {
        out.install("new/");
        done = true;
      } catch (error) {
        expect(error.message).toBe("killed");
      }
      vi.restoreAllMocks();
      out.release(false);
      if (fs.existsSync(join(folder, "summary.json"))) expect(wholes).toContainEqual(contentsOf(folder));
      (await claimed(folder)).release(true);
      expect(wholes.slice(done ? 1 : 0)).toContainEqual(contentsOf(folder));
    }
    expect(cuts).toBeGreaterThan(10);
  });

  test.for(["summary.json", "ranks.csv"])("does not begin if the new %s is lost", async (file) => {
    const folder = filled(scratch(), old);
    const [before, out] = [contentsOf(folder), await claimed(folder)];
    fs.rmSync(join(filled(join(out.store, "new"), fresh), file));
    expect(() => out.install("new/")).toThrow(`${file} is missing or damaged`);
    out.release(false);
    expect(contentsOf(folder)).toEqual(before);
  });
});

describe("files in --out that dumprank did not write", () => {
  test("stay, while its own that the new results lack go, unless the run has read them", async () => {
    const foreign = { "notes.txt": "1", "ranks.jsonl": "2", "graph/mine.pack": "3", "work/a": "4", ".hidden": "5" };
    const out = filled(scratch(), foreign);
    const before = contentsOf(out);
    await rank(fileWith("a\tb\nb\tc\n"), { out, export: ["links", "csv"], shards: 2, iterations: 1 });
    const links = contentsOf(out)["links.tsv"];
    const { summary } = await rank(join(out, "links.tsv"), { out });
    expect(contentsOf(out)).toMatchObject({ ...before, "links.tsv": links });
    expect(Object.keys(contentsOf(out)).sort()).toEqual(
      [...Object.keys(foreign), "links.tsv", ...summary.files].sort(),
    );
  });

  test.for([
    ["ranks.tsv", { "ranks.tsv": "mine" }],
    ["summary.json", { "summary.json": '{"formatVersion": 1, "files": ["data.csv"]}', "data.csv": "mine" }],
    ["graph", { graph: "mine" }],
    ["ranks.csv", { ...results("old"), "ranks.csv": "mine" }],
    ["report.html", { ...results("old"), "report.html/index.html": "mine" }],
  ])("are not overwritten: a %s in the way is refused at once", async ([name, files]) => {
    const out = filled(scratch(), files);
    const before = contentsOf(out);
    const refusal = { name: "BadInput", message: expect.stringContaining(`${name} is in the way`) };
    await expect(rank("no such input", { out, export: ["csv"] })).rejects.toMatchObject(refusal);
    expect([contentsOf(out), fs.existsSync(join(out, ".dumprank"))]).toEqual([before, false]);
  });

  test("are not removed on the word of a summary that points out of the folder", async () => {
    const around = filled(scratch(), { "precious.tsv": "mine" });
    const summary = { formatVersion: 1, files: ["ranks.tsv", "summary.json", "../precious.tsv"] };
    await rank(fileWith("a\tb\n"), { out: filled(join(around, "out"), { "summary.json": JSON.stringify(summary) }) });
    expect(fs.readFileSync(join(around, "precious.tsv"), "utf8")).toBe("mine");
  });

  test("are not overwritten if they come during the run, whose work is kept", async () => {
    const out = scratch();
    const onProgress = ({ step }) => step === "merge" && filled(out, { "ranks.tsv": "mine" });
    await expect(rank(fileWith("a\tb\n"), { out, onProgress })).rejects.toThrow("ranks.tsv is in the way");
    expect(fs.readFileSync(join(out, "ranks.tsv"), "utf8")).toBe("mine");
    expect(fs.readdirSync(join(out, ".dumprank"))).toContain("work");
  });
});

test("bad input leaves no trace of the run", async () => {
  const around = scratch();
  const ranking = rank(fileWith("a\tb\n"), { out: join(around, "out"), from: ["z"] });
  await expect(ranking).rejects.toMatchObject({ name: "BadInput" });
  expect(fs.readdirSync(around)).toEqual([]);
});
