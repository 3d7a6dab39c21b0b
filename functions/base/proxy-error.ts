import { RunFailed } from "./errors.ts";
import type { ProxySetting } from "./proxy-settings.ts";

/** A proxy cannot be reached, or does not pass a request on. The message names it, without its credentials. */
export class ProxyError extends RunFailed {
  /** The AWS SDK retries an error that has this field. */
  readonly $retryable: { throttling: false } | undefined;

  /** `problem` completes a sentence about the proxy. `isTransient` says whether another attempt may help. */
  constructor(
    proxy: ProxySetting,
    problem: string,
    readonly isTransient: boolean,
    remedy = "Check that variable and the proxy, or name the host in NO_PROXY.",
  ) {
    super(`${proxy.name} ${problem}.\n${remedy}`);
    this.$retryable = isTransient ? { throttling: false } : undefined;
  }
}
