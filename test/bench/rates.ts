// Sets the CPU rates of `dumprank estimate` from embedded runs on an idle machine:
//
//   npx tsx test/bench/rates.ts [--threads N] OUT/summary.json…
//
// `--threads` is what the runs were given, which only the solver uses within a task. Of several runs that have a rate,
// the last one counts; a rate that none has stays as it is. An input's compression goes by its name. `join` must
// be measured on gzip files, and best on many wikis: its tasks then have one core each, as the estimate assumes.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import type { Stage, Summary } from "../../functions/results/summary.ts";
import { RATES, type Rate, type RateName, rateNameOf, UNITS } from "../../library/estimate/rates.ts";

const FILE = fileURLToPath(new URL("../../library/estimate/rates.json", import.meta.url));
const COMPRESSIONS = { gz: "gzip", tgz: "gzip", bz2: "bz2", xz: "xz", zst: "zstd", "7z": "7z", zip: "zip", tar: "tar" };

function nameOf({ name }: Stage, { inputs, format, stages, options }: Summary): string {
  const compression = COMPRESSIONS[inputs[0].name.replace(/.*\./, "")] ?? "none";
  if (name === "unpack") return `unpack ${compression}`;
  const joined = stages.some((stage) => stage.name === "join");
  if (name !== "parse") return rateNameOf(name, { byItem: options?.byItem === true, joined }) ?? name;
  return `parse ${compression === "bz2" && !stages.some((stage) => stage.name === "unpack") ? "bz2" : format}`;
}

export function ratesOf(summaries: Summary[], threads: number): Partial<Record<RateName, Rate>> {
  const measured = summaries.flatMap((summary) =>
    summary.stages.flatMap((stage) => {
      const name = nameOf(stage, summary);
      if (!(name in RATES)) return [];
      const { per } = RATES[name];
      return {
        name,
        per,
        amount: UNITS[per](summary, stage),
        seconds: stage.taskSeconds * (name === "solve" ? threads : 1),
      };
    }),
  );
  return Object.fromEntries(
    measured
      .filter(({ amount }) => amount > 0)
      .map(({ name, per, amount, seconds }) => [
        name,
        { nanoseconds: Number(((1e9 * seconds) / amount).toPrecision(2)), per },
      ]),
  );
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { values, positionals } = parseArgs({
    options: { threads: { type: "string", default: "1" } },
    allowPositionals: true,
  });
  const measured = ratesOf(
    positionals.map((path) => JSON.parse(readFileSync(path, "utf8"))),
    Number(values.threads),
  );
  const lines = Object.entries({ ...RATES, ...measured }).map(
    ([name, { nanoseconds, per }]) => `  "${name}": { "nanoseconds": ${nanoseconds}, "per": "${per}" }`,
  );
  writeFileSync(FILE, `{\n${lines.join(",\n")}\n}\n`);
  console.table(
    Object.fromEntries(
      Object.entries(measured).map(([name, rate]) => [name, { was: RATES[name].nanoseconds, ...rate }]),
    ),
  );
}
