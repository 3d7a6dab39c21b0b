// What more cores would gain, by a model, and what more threads cost in memory.
import { availableParallelism } from "node:os";
import { sum } from "../../../functions/base/arrays.ts";
import { articleDump } from "../inputs/articles.ts";
import { xmlDump } from "../inputs/dumps.ts";
import { edgeList } from "../inputs/edges.ts";
import { dumprank, medians } from "../measure.ts";
import { figure, heading, megabytes, row, time } from "../table.ts";

const MANY_CORES = 16;

/** Yields each input's name and path. Those with real article text come last, since they need `--sample`. */
async function* inputsOf({ sample, small }) {
  yield ["7.5 million links", await edgeList(685_000, 7.5e6)];
  if (!small) yield ["75 million links", await edgeList(6_850_000, 75e6)];
  yield ["XML of the generated wiki, 700,000 articles", await xmlDump(700_000, "")];
  if (!small) yield ["XML of 1000 MB of articles", await articleDump(sample(), 1000, "xml")];
  const size = small ? 400 : 1000;
  yield [`bz2 of ${size} MB of articles`, await articleDump(sample(), size, "xml.bz2")];
}

/** The model's seconds for a step: its task time divided among its tasks, and that of `solve` among all cores. */
function modelSeconds({ name, tasks, taskSeconds }, cores) {
  return taskSeconds / (name === "solve" ? cores : Math.min(cores, tasks));
}

/** The model's gain for a run on one thread, and its gain if the time outside the steps stays serial. */
function modelGains({ seconds, summary: { stages } }, cores) {
  const [onOne, onMany] = [1, cores].map((count) => sum(stages.map((step) => modelSeconds(step, count))));
  return [onOne / onMany, seconds / (seconds - onOne + onMany)];
}

const inSteps = ({ summary }) => sum(summary.stages.map(({ seconds }) => seconds));
const times = (gain) => `${figure(gain)}×`;

export async function cores(given) {
  if (availableParallelism() < 2) console.log("This process has one core, so two threads can gain nothing.\n");
  console.log(
    "The columns that say MODEL are not measured. They come from the run with `--threads 1`, with each step's task time\n" +
      "divided among its tasks, and that of `solve` among all cores. A gain is that of the steps, and in brackets that of\n" +
      "the whole process, for which the model counts all time outside the steps as serial.",
  );
  heading(
    "Input",
    "One thread",
    "Two threads",
    "Measured gain of two",
    "MODEL for 2 cores",
    "Measured over MODEL",
    `MODEL for ${MANY_CORES} cores`,
    "Its longest step",
  );
  for await (const [name, path] of inputsOf(given)) {
    const [one, two] = await medians(...[1, 2].map((threads) => dumprank([path, "--threads", threads])));
    const measured = [inSteps(one) / inSteps(two), one.seconds / two.seconds];
    const forTwo = modelGains(one, 2);
    const gains = [measured, forTwo, measured.map((gain, i) => gain / forTwo[i]), modelGains(one, MANY_CORES)];
    const [longest] = one.summary.stages.toSorted((a, b) => modelSeconds(b, MANY_CORES) - modelSeconds(a, MANY_CORES));
    const cells = gains.map(([steps, process]) => `${times(steps)} (${times(process)})`);
    row(name, time(one), time(two), ...cells, `\`${longest.name}\``);
  }
}

/** Throws at the end if any run passed its limit. */
export async function threadMemory(given) {
  const limits = [300, 500, 1024, 4096];
  const over = [];
  heading(`Peak with \`--threads ${MANY_CORES}\``, ...limits.map((limit) => `\`--memory ${limit}m\``));
  for await (const [name, path] of inputsOf(given)) {
    const cells = [];
    for (const limit of limits) {
      const { bytes } = await dumprank([path, "--threads", MANY_CORES, "--memory", `${limit}m`])();
      cells.push(`${megabytes(bytes)}, ${Math.round((100 * bytes) / (limit * 2 ** 20))}%`);
      if (bytes > limit * 2 ** 20) over.push(`${name} under ${limit}m`);
    }
    row(name, ...cells);
  }
  if (over.length > 0) throw new Error(`these runs took more than --memory: ${over.join("; ")}`);
}
