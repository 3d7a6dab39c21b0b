import { startInDocker } from "./docker.ts";
import { type LocalStack, Unavailable } from "./localstack.ts";
import { startFromPypi } from "./pypi.ts";

/**
 * Tries each of `kinds` in order, and starts the first that this machine can run. DUMPRANK_LOCALSTACK restricts the
 * choice to one kind. `lambdaEnvironment` holds extra variables for the Lambda functions, and is ignored under Docker.
 */
export async function startLocalStack(
  kinds: LocalStack["kind"][],
  lambdaEnvironment: Record<string, string> = {},
): Promise<LocalStack> {
  const requested = process.env.DUMPRANK_LOCALSTACK;
  const allowed = kinds.filter((kind) => !requested || kind === requested);
  const reasons = allowed.length > 0 ? [] : [`DUMPRANK_LOCALSTACK is "${requested}", and not ${kinds.join(" or ")}`];
  for (const kind of allowed) {
    try {
      return await (kind === "docker" ? startInDocker() : startFromPypi(lambdaEnvironment));
    } catch (error) {
      if (!(error instanceof Unavailable)) throw error;
      reasons.push(error.message);
    }
  }
  throw new Unavailable(`LocalStack cannot run here:\n${reasons.map((reason) => `- ${reason}`).join("\n")}`);
}
