// `npm run local`: starts LocalStack, deploys the stack, ranks the example, and stays up until it is interrupted.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { messageOf } from "../functions/base/errors.ts";
import { isAnyProxySet } from "../functions/base/proxy-settings.ts";
import { bootstrap, deploy } from "./localstack/deploy.ts";
import { clientEnvironment, clientVariables, type LocalStack } from "./localstack/localstack.ts";
import { startLocalStack } from "./localstack/start.ts";

const STACK = "DumpRank";
const RANK_EXAMPLE = ["dist/cli.js", "rank", "examples/harbourwiki.xml", "--stack", STACK];

async function deployAndRank({ endpoint }: LocalStack): Promise<void> {
  console.error(`LocalStack is at ${endpoint}. Deploying ${STACK} with the CDK…`);
  await bootstrap(endpoint);
  await deploy(endpoint, { stackName: STACK, concurrency: Math.min(10, availableParallelism()) });
  const ranking = spawn(process.execPath, RANK_EXAMPLE, { env: clientEnvironment(endpoint), stdio: "inherit" });
  const [status] = await once(ranking, "exit");
  if (status !== 0) throw new Error("the example could not be ranked.");
  const variables = Object.entries(clientVariables(endpoint)).map(([name, value]) => `  export ${name}=${value}`);
  console.log(
    [
      `\n${STACK} is deployed on LocalStack. In another terminal:\n`,
      "  unset AWS_PROFILE",
      // dumprank obeys a proxy even for a loopback address.
      ...(isAnyProxySet() ? ["  unset HTTP_PROXY http_proxy"] : []),
      ...variables,
      `  node ${RANK_EXAMPLE.join(" ")} --shards 2`,
      `  node dist/cli.js status --stack ${STACK}`,
      "\nCtrl-C stops LocalStack, and discards all that is in it.",
    ].join("\n"),
  );
}

try {
  console.error("Starting LocalStack…");
  const localStack = await startLocalStack(["docker", "pypi"]);
  // Signal handlers do not keep Node's event loop running, so a timer does.
  const keepAlive = setInterval(() => {}, 2 ** 30);
  const interrupted = new Promise((resolve) => process.on("SIGINT", resolve).on("SIGTERM", resolve));
  try {
    await Promise.race([deployAndRank(localStack).then(() => interrupted), interrupted]);
  } finally {
    clearInterval(keepAlive);
    await localStack.stop();
  }
} catch (error) {
  console.error(`dumprank: ${messageOf(error)}`);
  process.exitCode = 1;
}
