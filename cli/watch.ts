// Shows a ranking while it runs, prints its result, and lets Ctrl-C stop it.
import type { DownloadEvent } from "../library/dump-cache.ts";
import type { Ranking, RankOptions } from "../library/rank.ts";
import type { StackEvent } from "../library/remote/events.ts";
import { printRanking } from "./print.ts";
import { ProgressDisplay, size } from "./progress.ts";

type Watcher = Pick<RankOptions, "onProgress" | "onStack" | "onDownload" | "signal">;

const STOPPED = "stopped. Run the same command again to go on from the last finished task.";

function detached(execution: string, stack: string | undefined): string {
  const command = (name: string): string => `  dumprank ${name} ${execution} --stack ${stack}`;
  return ["detached. The execution goes on:", ...["status", "fetch", "cancel"].map(command)].join("\n");
}

/** `stack` names the stack that it runs on, if any. */
export async function watch(stack: string | undefined, start: (watcher: Watcher) => Promise<Ranking>): Promise<void> {
  const display = new ProgressDisplay();
  let farewell = STOPPED;
  function onStack(news: StackEvent): void {
    if ("uploaded" in news) display.say("Uploading", [size(news.uploaded)]);
    else if ("downloaded" in news) display.say("Downloading", [size(news.downloaded)]);
    else {
      display.clear();
      process.stderr.write(`${news.how} the execution ${news.execution} on ${stack}. Ctrl-C leaves it running.\n`);
      farewell = detached(news.execution, stack);
    }
  }
  function onDownload({ dump, folder, copied, total }: DownloadEvent): void {
    display.say(`Downloading ${dump}`, [total ? `${size(copied)} of ${size(total)}` : size(copied), `into ${folder}`]);
  }
  const stopping = new AbortController();
  const stop = (signal: NodeJS.Signals): void => stopping.abort(signal);
  process.once("SIGINT", stop).once("SIGTERM", stop);
  try {
    const ranking = await start({
      signal: stopping.signal,
      onProgress: (progress) => display.show(progress),
      onStack,
      onDownload,
    });
    display.clear();
    printRanking(ranking);
  } catch (error) {
    display.clear();
    if (!stopping.signal.aborted) throw error;
    process.stderr.write(`dumprank: ${farewell}\n`);
    // A shell expects a program that a signal stopped to end by that signal.
    process.kill(process.pid, stopping.signal.reason);
  }
}
