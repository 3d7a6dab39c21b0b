// Finds a deployed stack by its name.
import { CloudFormationClient, DescribeStacksCommand } from "@aws-sdk/client-cloudformation";
import { SFNClient } from "@aws-sdk/client-sfn";
import { OUTPUTS } from "../../functions/base/deployment.ts";
import { BadInput, codeOf, messageOf, RunFailed } from "../../functions/base/errors.ts";
import { quoteInput } from "../../functions/base/wording.ts";
import { S3Store } from "../../functions/store/s3.ts";
import { clientSettings } from "../../functions/store/s3-client.ts";

/** A deployed stack, with clients for its bucket and its state machine. */
export interface Stack {
  name: string;
  store: S3Store;
  stateMachineArn: string;
  stepFunctions: SFNClient;
  /** The time of the last deployment. It is part of a request's digest, so work is not resumed across deployments. */
  version: string;
  /** Returns the value of one of the stack's CloudFormation outputs. */
  output(name: string): string;
}

const CREDENTIAL_ERRORS =
  /^(CredentialsProviderError|AccessDenied|ExpiredToken|InvalidClientTokenId|SignatureDoesNotMatch|UnrecognizedClient)/;

/** Turns a failure of credentials, region or network into an error that says what to do. Others pass unchanged. */
function explainAwsError(error: unknown, stackName: string): unknown {
  const subject = `the stack ${quoteInput(stackName)}`;
  if (error instanceof Error && CREDENTIAL_ERRORS.test(error.name)) {
    return new BadInput(
      `${subject} cannot be used: ${error.message}\nSign in, or name a profile in AWS_PROFILE. docs/aws.md lists the permissions.`,
    );
  }
  if (messageOf(error) === "Region is missing") {
    return new BadInput(
      `${subject} cannot be found, as no region is set.\nSet AWS_REGION to the one it was deployed in.`,
    );
  }
  if (/^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|E(NET|HOST)UNREACH)$/.test(codeOf(error) ?? "")) {
    const endpoint = process.env.AWS_ENDPOINT_URL;
    const remedy = endpoint ? `Start LocalStack at ${endpoint}, or unset AWS_ENDPOINT_URL.` : "Check the network.";
    return new RunFailed(`${subject} cannot be reached: ${messageOf(error) || codeOf(error)}.\n${remedy}`);
  }
  return error;
}

async function findStack(name: string): Promise<Stack> {
  const cloudFormation = new CloudFormationClient({ ...clientSettings(), maxAttempts: 4 });
  const { Stacks: [stack] = [] } = await cloudFormation
    .send(new DescribeStacksCommand({ StackName: name }))
    .catch(async (error: unknown) => {
      if (!(error instanceof Error && error.name === "ValidationError")) throw error;
      throw new BadInput(
        `there is no stack ${quoteInput(name)} in ${await cloudFormation.config.region()}.\nCheck the name and AWS_REGION, or deploy it with \`npx cdk deploy\`.`,
      );
    });
  // CDK prefixes an output's name with the construct's path, and appends a hash.
  const output = (key: string): string => {
    const found = stack.Outputs?.filter(({ OutputKey = "" }) => new RegExp(`${key}[0-9A-F]{8}$`).test(OutputKey)) ?? [];
    if (found.length === 1 && found[0].OutputValue) return found[0].OutputValue;
    throw new BadInput(
      `the stack ${quoteInput(name)} (${stack.StackStatus}) holds ${found.length} deployed DumpRank constructs.\nName a stack that holds one.`,
    );
  };
  return {
    name,
    store: new S3Store(output(OUTPUTS.bucket)),
    stateMachineArn: output(OUTPUTS.stateMachine),
    output,
    stepFunctions: new SFNClient(clientSettings()),
    version: String((stack.LastUpdatedTime ?? stack.CreationTime)?.getTime()),
  };
}

/** Finds a stack and calls `use` with it. Failures to reach AWS are rethrown with advice. */
export async function withStack<T>(name: string, use: (stack: Stack) => Promise<T>): Promise<T> {
  try {
    return await use(await findStack(name));
  } catch (error) {
    throw explainAwsError(error, name);
  }
}
