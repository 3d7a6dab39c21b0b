// A real run, planned as on a stack, that counts for each step what S3 and Step Functions would.
import { cpSync } from "node:fs";
import { basename, join } from "node:path";
import { capacityOf } from "../../functions/lambda/sizes.ts";
import { runStep } from "../../functions/steps/run.ts";
import { MeteredStore } from "../../functions/store/metered.ts";
import { planConcatenation } from "../../functions/store/s3-concatenation.ts";
import { partSize } from "../../functions/store/s3-parts.ts";
import { rankInProcess } from "../pipeline/in-process.ts";

/** A copy asks for the file's size first, and a large file goes in parts. */
class AsS3 extends MeteredStore {
  copy(from, to) {
    this.traffic.reads++;
    return super.copy(from, to);
  }

  concatenate(files, to, options) {
    const { parts, rest } = planConcatenation(files);
    for (const { start, end } of [...parts.filter(Array.isArray).flat(), ...rest]) {
      this.traffic.reads++;
      this.traffic.bytesRead += end - start;
      this.traffic.bytesWritten += end - start;
    }
    if (parts.length > 0) this.traffic.writes += parts.length + 2;
    return super.concatenate(files, to, options);
  }

  async write(key, body) {
    const before = this.traffic.bytesWritten;
    await super.write(key, body);
    const bytes = this.traffic.bytesWritten - before;
    if (bytes >= partSize(0)) this.traffic.writes += 1 + Math.ceil(bytes / partSize(0));
  }
}

export async function countedRun(path, options, folder, around = (_, work) => work()) {
  cpSync(path, join(folder, basename(path)), { recursive: true });
  const steps = {};
  const executions = new Set();
  let states = 0;
  async function call(message, context) {
    const store = new AsS3(context.store);
    const answer = await around(message.step, () => runStep(message, { ...context, store }));
    steps[message.step] ??= {};
    for (const [count, more] of Object.entries({ invocations: 1, ...store.traffic })) {
      steps[message.step][count] = (steps[message.step][count] ?? 0) + more;
    }
    return answer;
  }
  const entered = (_, __, execution) => {
    states++;
    executions.add(execution);
  };
  const context = { capacity: { ...capacityOf({ memorySize: 3008, concurrency: 1 }), threads: 1 } };
  const run = await rankInProcess(`store:${basename(path)}`, options, { folder, call, context, host: { entered } });
  return { ...run, steps, transitions: states + executions.size };
}
