import type { RankOptions } from "./rank.ts";

type Listeners = Pick<RankOptions, "onProgress" | "onStack" | "onDownload" | "signal">;

/**
 * Wraps the caller's listeners so that an exception in one aborts the returned signal, and so stops the run. Otherwise
 * the exception would be retried as a task's failure, or would crash the process from a worker thread's event handler.
 */
export function guardListeners({ onProgress, onStack, onDownload, signal }: Listeners): Listeners {
  const failure = new AbortController();
  const guard =
    <Event>(listener: ((event: Event) => void) | undefined) =>
    (event: Event): void => {
      try {
        if (!failure.signal.aborted) listener?.(event);
      } catch (error) {
        failure.abort(error);
      }
    };
  return {
    onProgress: onProgress && guard(onProgress),
    onStack: onStack && guard(onStack),
    onDownload: onDownload && guard(onDownload),
    signal: AbortSignal.any(signal ? [signal, failure.signal] : [failure.signal]),
  };
}
