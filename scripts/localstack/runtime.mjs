// A minimal Lambda runtime, which node_executor.py starts. It reads invocations as JSON lines from standard input,
// calls the handler, and writes each reply as a JSON line to the file descriptor given as the first argument.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";

const { env } = process;
// The AWS SDK puts this id in its User-Agent header, from which test/localstack/proxy.ts learns which process and
// function sent a request. The final dot separates it from the text that Powertools appends.
env.AWS_SDK_UA_APP_ID = `${process.pid}.${env.AWS_LAMBDA_FUNCTION_NAME}.`;
const [file, name] = env._HANDLER.split(".");
const { [name]: handler } = await import(pathToFileURL(join(env.LAMBDA_TASK_ROOT, `${file}.js`)).href);

async function reply(invocation) {
  const deadline = Date.now() + invocation.seconds * 1000;
  const context = {
    awsRequestId: invocation["invoke-id"],
    invokedFunctionArn: invocation["invoked-function-arn"],
    functionName: env.AWS_LAMBDA_FUNCTION_NAME,
    memoryLimitInMB: env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE,
    getRemainingTimeInMillis: () => deadline - Date.now(),
  };
  try {
    return { failed: false, body: (await handler(JSON.parse(invocation.payload), context)) ?? null };
  } catch (error) {
    return {
      failed: true,
      body: { errorType: error.name, errorMessage: error.message, trace: error.stack.split("\n") },
    };
  }
}

for await (const line of createInterface({ input: process.stdin })) {
  writeFileSync(Number(process.argv[2]), `${JSON.stringify(await reply(JSON.parse(line)))}\n`);
}
process.exit();
