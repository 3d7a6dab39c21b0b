// Shows a ranking while it runs, prints its result, and lets Ctrl-C stop it.
import type { Ranking, RankOptions } from "../library/rank.ts";
import type { StackEvent } from "../library/remote/events.ts";
import { showDownload } from "./download-progress.ts";
import { printRanking } from "./print.ts";
import { ProgressDisplay, size } from "./progress.ts";

type Listeners = Pick<RankOptions, "onProgress" | "onStack" | "onDownload" | "signal">;

const STOPPED_MESSAGE = "stopped. Run the same command again to go on from the last finished task.";

/** The message after Ctrl-C when the ranking continues on a stack. */
function detachedMessage(execution: string, stack: string | undefined): string {
  const command = (name: string): string => `  dumprank ${name} ${execution} --stack ${stack}`;
  return ["detached. The execution goes on:", ...["status", "fetch", "cancel"].map(command)].join("\n");
}

/** Runs the ranking that `start` begins, with a progress display. `stack` names the stack that it runs on, if any. */
export async function watchRanking(
  stack: string | undefined,
  start: (listeners: Listeners) => Promise<Ranking>,
): Promise<void> {
  const display = new ProgressDisplay();
  let interruptMessage = STOPPED_MESSAGE;
  function onStack(event: StackEvent): void {
    if ("uploaded" in event) display.say("Uploading", [size(event.uploaded)]);
    else if ("downloaded" in event) display.say("Downloading", [size(event.downloaded)]);
    else {
      display.clear();
      process.stderr.write(`${event.how} the execution ${event.execution} on ${stack}. Ctrl-C leaves it running.\n`);
      interruptMessage = detachedMessage(event.execution, stack);
    }
  }
  const controller = new AbortController();
  const stop = (signal: NodeJS.Signals): void => controller.abort(signal);
  process.once("SIGINT", stop).once("SIGTERM", stop);
  try {
    const ranking = await start({
      signal: controller.signal,
      onProgress: (progress) => display.show(progress),
      onStack,
      onDownload: (event) => showDownload(display, event),
    });
    display.clear();
    printRanking(ranking);
  } catch (error) {
    display.clear();
    if (!controller.signal.aborted) throw error;
    process.stderr.write(`dumprank: ${interruptMessage}\n`);
    // A shell expects an interrupted program to die from the signal, so the signal is raised again without its handler.
    process.kill(process.pid, controller.signal.reason);
  }
}
