// Starts one LocalStack and deploys one stack, for all the files of this folder.
import { bootstrap, deploy } from "../../scripts/localstack/deploy.ts";
import { type LocalStack, Unavailable } from "../../scripts/localstack/localstack.ts";
import { startLocalStack } from "../../scripts/localstack/start.ts";
import buildFirst from "../build-first.ts";
import { startProxy } from "./proxy.ts";

const STACK = { stackName: "Tested", concurrency: 3, readableBuckets: "granted" };

/** Vitest's own report follows a global setup's output, so the notice is given again at the very end. */
function skipping(what, reason) {
  if (process.env.DUMPRANK_REQUIRE_LOCALSTACK === "1") throw new Error(`${what} must run. ${reason}`);
  const notice = `\n${"!".repeat(100)}\nSKIPPED: ${what}.\n${reason}\n${"!".repeat(100)}\n`;
  console.error(notice);
  process.once("exit", () => console.error(notice));
}

export default async function setup({ provide }) {
  let localStack: LocalStack;
  const proxy = await startProxy(() => localStack.endpoint);
  const stop = async () => {
    proxy.stop();
    await localStack?.stop();
  };
  try {
    // PyPI first: only its Lambdas can be put behind the proxy.
    localStack = await startLocalStack(["pypi", "docker"], { AWS_ENDPOINT_URL_S3: proxy.endpoint });
    const { kind, endpoint } = localStack;
    if (kind === "docker") skipping("the tests that disturb Lambdas and check their roles", "They need Python 3.13.");
    // Vitest runs a project's setup before the root's, so without this the stack would get the code of an older build.
    buildFirst();
    await bootstrap(endpoint);
    await deploy(endpoint, STACK);

    provide("localStack", { kind, endpoint, proxy: proxy.endpoint, stack: STACK.stackName });
    return stop;
  } catch (error) {
    await stop();
    if (!(error instanceof Unavailable)) throw error;
    skipping("the LocalStack tests", error.message);
  }
}
