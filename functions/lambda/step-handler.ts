// The handler of every step's Lambda. It runs one task, and leaves one log line and one set of metrics.

import { Logger } from "@aws-lambda-powertools/logger";
import { Metrics, MetricUnit } from "@aws-lambda-powertools/metrics";
import { type FunctionEnvironment, METRICS_NAMESPACE } from "../base/deployment.ts";
import { BadInput } from "../base/errors.ts";
import type { GivenOptions } from "../base/options.ts";
import { quoteInput } from "../base/wording.ts";
import { isWikiInput } from "../dumps/wiki-input.ts";
import { isWikiList } from "../dumps/wiki-list.ts";
import type { Message, RunRequest } from "../pipeline/state.ts";
import { runStep } from "../steps/run.ts";
import { MeteredStore } from "../store/metered.ts";
import { S3Store } from "../store/s3.ts";
import { capacityOf } from "./sizes.ts";

interface LambdaContext {
  awsRequestId: string;
  getRemainingTimeInMillis(): number;
}

const environment = process.env as unknown as FunctionEnvironment;
const bucket = new S3Store(environment.DUMPRANK_BUCKET);
const logger = new Logger({ serviceName: environment.DUMPRANK_STACK });
const metrics = new Metrics({ namespace: METRICS_NAMESPACE, serviceName: environment.DUMPRANK_STACK });

const capacity = capacityOf({
  memorySize: Number(environment.DUMPRANK_MEMORY),
  concurrency: Number(environment.DUMPRANK_CONCURRENCY),
});

/** Refuses local paths, which would be looked for on the Lambda's own disk. `survey` checks the rest of the request. */
function refusePaths(request: Partial<RunRequest> | null): void {
  const inputs = Array.isArray(request?.inputs) ? request.inputs : [];
  const { personalize, nodes }: GivenOptions = request?.options ?? {};
  const addresses = inputs.map((input) => (typeof input === "string" ? input : input?.address));
  const files = addresses.filter((address) => !isWikiInput(String(address)) && !isWikiList(String(address)));
  for (const address of [...files, personalize, nodes, request?.previous]) {
    if (!address || /^(s3:\/\/|https?:\/\/|store:)/.test(address)) continue;
    throw new BadInput(
      `${quoteInput(String(address))} is not an s3:// or http(s):// address.\nUpload it, or let \`dumprank rank --stack\` do that.`,
    );
  }
}

export async function handler(message: Message, lambda: LambdaContext): Promise<object> {
  const store = new MeteredStore(bucket);
  const start = performance.now();
  let failure: { error: unknown } | undefined;
  try {
    if (message.step === "survey") refusePaths(message.state);
    return await runStep(message, { store, capacity, timeLeft: () => lambda.getRemainingTimeInMillis() });
  } catch (error) {
    failure = { error };
    throw error;
  } finally {
    const { step } = message;
    // The state of `survey` is whatever JSON the execution was started with, and may have none of these fields.
    const { work, task, round }: Record<string, unknown> = { ...message.state };
    const seconds = Math.round(performance.now() - start) / 1000;
    const facts = { step, work, task, round, seconds, ...store.traffic };
    logger[failure ? "error" : "info"](failure ? "task failed" : "task done", {
      ...facts,
      ...failure,
      requestId: lambda.awsRequestId,
    });
    metrics.addDimension("step", step);
    metrics.addMetric("Seconds", MetricUnit.Seconds, seconds);
    metrics.addMetric("Failures", MetricUnit.Count, failure ? 1 : 0);
    metrics.addMetric("BytesRead", MetricUnit.Bytes, facts.bytesRead);
    metrics.addMetric("BytesWritten", MetricUnit.Bytes, facts.bytesWritten);
    metrics.publishStoredMetrics();
  }
}
