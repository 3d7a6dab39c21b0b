// What users' programs and scripts rely on. Add to these lists with a release; never take from them.
// The exported types are pinned where they are compiled, in test/package/install.test.ts.
import { expect, test } from "vitest";
import { parseRankOptions } from "../../functions/base/options.ts";
import * as library from "../../library/index.ts";
import { scratch } from "../pipeline/in-process.ts";
import { dumprank, FIXTURE } from "./command.ts";

const words = (text) => text.trim().split(/\s+/);
const including = (text) => expect.arrayContaining(words(text));

const FLAGS = {
  rank: `--out --top --threads --memory --mirror --contact --stack --format --damping --tolerance --iterations
    --until-change --max-iterations --dangling --missing --duplicates --self-links --redirects --namespaces --html-links
    --reverse --scale --columns --header --separator --encoding --from --personalize --allow-partial --shards
    --split-size --export --undirected --weights --nodes`,
  top: "--json --top -n",
  lookup: "--json",
  explain: "--json --top -n",
  diff: "--json --top -n",
  status: "--stack",
  fetch: "--stack --out --top",
  cancel: "--stack",
};

/** The default comes first. */
const MODES = {
  format:
    "auto warc xml lines sql html ndjson edges adjacency parquet graphml gexf ntriples jsonl json gml dot pajek gdf dimacs dense-mtx tgf matrix metis sif",
  dangling: "redistribute ignore prune backlink",
  missing: "drop keep",
  duplicates: "once count",
  redirects: "follow keep",
  htmlLinks: "content all",
  scale: "probability pages",
  header: "auto yes no",
  separator: "auto comma semicolon tab pipe space",
};

test("the package keeps its exports", async () => {
  expect(Object.keys(await import("dumprank"))).toEqual(including("rank top lookup explain diff BadInput RunFailed"));
  expect(Object.keys(await import("dumprank/cdk"))).toEqual(including("DumpRank DumpRankStack"));
});

test.each(Object.entries(FLAGS))("the command %s keeps its flags", async (command, flags) => {
  const { stdout } = await dumprank([command, "--help"]);
  expect(stdout).toContain(`Usage: dumprank ${command} `);
  const listed = [...stdout.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)/gm)].flatMap((match) => match.slice(1));
  expect(listed).toEqual(including(flags));
});

test("the options keep their modes and defaults", () => {
  const defaults = parseRankOptions({});
  expect(defaults).toMatchObject({
    damping: 0.85,
    tolerance: 1e-6,
    maxIterations: 1000,
    namespaces: [0],
    reverse: false,
  });
  for (const [name, modes] of Object.entries(MODES)) {
    expect(defaults[name]).toBe(words(modes)[0]);
    for (const mode of words(modes)) expect(parseRankOptions({ [name]: mode })[name]).toBe(mode);
  }
  for (const selfLinks of ["drop", "keep"]) expect(parseRankOptions({ selfLinks })).toMatchObject({ selfLinks });
  expect(parseRankOptions({ export: "links,csv,jsonl,parquet" }).export).toHaveLength(4);
});

test("the answers keep their fields", async () => {
  const events = [];
  const ranking = await library.rank("examples/harbourwiki.xml", {
    out: scratch(),
    onProgress: (event) => events.push(event),
  });
  const [found, unknown] = await library.lookup(ranking.out, ["Harbour", "Harbuor"]);
  const explanation = await library.explain(ranking.out, "Harbour");
  const changes = await library.diff(FIXTURE, ranking.out);
  const page = "rank title score inLinks outLinks";
  const pinned = [
    [ranking, "out summary top"],
    [
      ranking.summary,
      `formatVersion pages links danglingPages prunedPages rounds lastChange errorBound scoreSum partial format wiki splits
       splitSize partitions shards start options inputs skipped notes warnings dropped wanted convergence stages files`,
    ],
    [ranking.summary.dropped, "missingPage otherNamespace otherWiki brokenRedirect selfLink duplicate pruned"],
    [ranking.summary.stages[0], "name tasks seconds taskSeconds start bytesRead bytesWritten reads writes"],
    [events.findLast(({ round }) => round), "step done total round errorBound"],
    [ranking.top[0], page],
    [(await library.top(ranking.out))[0], page],
    [found, `asked found percentile ${page}`],
    [unknown, "asked found pruned near"],
    [explanation, `asked percentile givers others teleport dangling remainder ${page}`],
    [explanation.givers[0], "title gives score share"],
    [explanation.others, "count gives"],
    [changes, "formatVersion oldPages newPages commonPages correlation risers fallers added vanished"],
    [changes.risers, "count pages"],
    [changes.risers.pages[0], "title rank score oldRank oldScore"],
  ];
  for (const [answer, fields] of pinned) expect(Object.keys(answer)).toEqual(including(fields));
});
