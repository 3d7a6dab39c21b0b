// The deployed stack, used through the command.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { S3Store } from "../../functions/store/s3.ts";
import { behindProxy, newBucket, newFolder, onLocalStack } from "./harness.ts";
import { attempt, EXAMPLE, expectAsEmbedded, fileOf, onStack, packed, ranked, wikiText } from "./ranking.ts";

onLocalStack("a stack", () => {
  test("ranks the example as an embedded run does, and gives the same files", async () => {
    const args = [EXAMPLE, "--split-size", "16k", "--shards", "1", "--export", "links,csv,jsonl,parquet"];
    const remote = await ranked(onStack(args));
    const embedded = await expectAsEmbedded(remote, args);
    const files = ({ out }) => readdirSync(out, { recursive: true }).sort();
    expect(files(remote)).toEqual(files(embedded));
    expect(remote.read("ranks.csv")).toBe(embedded.read("ranks.csv"));
    const counts = (run) => {
      const { pages, links, rounds, splits, dropped, inputs } = JSON.parse(run.read("summary.json"));
      return { pages, links, rounds, splits, dropped, inputs };
    };
    expect(counts(remote)).toEqual(counts(embedded));
  });

  test("ranks a bz2 dump in several splits and shards as an embedded run does", async () => {
    const args = [
      fileOf("wiki.xml.bz2", packed("bzip2", wikiText(1200, 1))),
      "--split-size",
      "16k",
      "--shards",
      "3",
      "--tolerance",
      "0.01",
    ];
    const remote = await ranked(onStack(args));
    await expectAsEmbedded(remote, args);
    const { shards, splits } = JSON.parse(remote.read("summary.json"));
    expect([shards, splits > 2]).toEqual([3, true]);
  });

  test("joins results whose parts are large enough for S3 to copy, as an embedded run does", async () => {
    const links = Array.from({ length: 500_000 }, (_, link) => `${link % 300_000}\t${(link * link) % 299_993}\n`);
    const args = [fileOf("links.tsv", links.join("")), "--iterations", "3", "--export", "parquet"];
    const remote = await ranked(onStack(args));
    const embedded = await expectAsEmbedded(remote, args);
    const [parquet, expected] = [remote, embedded].map(({ out }) => readFileSync(join(out, "ranks.parquet")));
    expect(parquet.equals(expected)).toBe(true);
    const { tasks } = JSON.parse(remote.read("summary.json")).stages.find(({ name }) => name === "merge");
    expect([tasks > 1, remote.read("ranks.tsv").length / tasks > 5 * 2 ** 20]).toEqual([true, true]);
  });

  test("ranks a folder of packed tables, standard input and a teleport file, and then its own results", async () => {
    const folder = newFolder();
    mkdirSync(join(folder, "more links"));
    writeFileSync(join(folder, "a.tsv.gz"), packed("gzip", "a\tb\nb\tc\n"));
    writeFileSync(join(folder, "more links/b+é.tsv.xz"), packed("xz", "c\ta\nc\td\n"));
    const args = [folder, "-", "--personalize", fileOf("teleport.tsv", "a\t2\ne\n"), "--dangling", "prune"];
    const pipe = { input: packed("gzip", "d\te\ne\ta\ne\tf\n") };
    const remote = await ranked(onStack(args), pipe);
    await expectAsEmbedded(remote, args, pipe);
    const again = [remote.out, "--damping", "0.5"];
    await expectAsEmbedded(await ranked(onStack(again)), again);
  });

  test("reads s3:// in place, and so does an embedded run", async () => {
    await new S3Store(await newBucket("granted")).write("dumps/wiki.xml", readFileSync(EXAMPLE));
    const args = ["s3://granted/dumps/wiki.xml", "--split-size", "1m", "--shards", "1"];
    const remote = await ranked(onStack(args));
    await expectAsEmbedded(remote, args);
    await expectAsEmbedded(remote, [EXAMPLE, ...args.slice(1)]);
  });

  test("keeps two executions apart, and gives the same command twice at once one result", async () => {
    const [first, second] = [2, 3].map((seed) => [fileOf("wiki.xml", wikiText(200, seed)), "--split-size", "32k"]);
    const runs = await Promise.all([first, second, first].map((args) => ranked(onStack(args))));
    await expectAsEmbedded(runs[0], first);
    await expectAsEmbedded(runs[1], second);
    expect(runs[2].read("ranks.tsv")).toBe(runs[0].read("ranks.tsv"));
    expect(runs[1].read("ranks.tsv")).not.toBe(runs[0].read("ranks.tsv"));
  });
});

behindProxy("a stack, under its roles", () => {
  test("says how to grant a bucket that it may not read", async () => {
    const bucket = await newBucket();
    await new S3Store(bucket).write("links.tsv", Buffer.from("a\tb\n"));
    const { status, stderr } = await attempt(onStack([`s3://${bucket}/links.tsv`]));
    expect([status, stderr]).toEqual([2, expect.stringMatching(/links.tsv: S3 denied access.*readableBuckets/s)]);
  });
});
