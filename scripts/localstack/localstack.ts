/** A running LocalStack. */
export interface LocalStack {
  kind: "docker" | "pypi";
  endpoint: string;
  stop(): Promise<void>;
}

/** This machine lacks a prerequisite, such as Docker or Python. Any other failure to start is a plain Error. */
export class Unavailable extends Error {
  override readonly name = "Unavailable";
}

export const ACCOUNT = "000000000000";
export const REGION = "us-east-1";

/** The environment variables that point the AWS SDK, the CDK and `dumprank --stack` at LocalStack. */
export function clientVariables(endpoint: string): Record<string, string> {
  return {
    AWS_ENDPOINT_URL: endpoint,
    AWS_ENDPOINT_URL_S3: endpoint,
    AWS_REGION: REGION,
    AWS_ACCESS_KEY_ID: "test",
    AWS_SECRET_ACCESS_KEY: "test",
    AWS_EC2_METADATA_DISABLED: "true",
  };
}

/**
 * The environment for a child process that calls LocalStack. The user's AWS settings are removed, so that it
 * cannot reach a real account, and so are the proxy's, because a proxy cannot reach this machine's loopback.
 */
export function clientEnvironment(endpoint: string): NodeJS.ProcessEnv {
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(AWS|CDK)_|_proxy$/i.test(name))),
    ...clientVariables(endpoint),
    AWS_CONFIG_FILE: "/dev/null",
    AWS_SHARED_CREDENTIALS_FILE: "/dev/null",
    CDK_S3_FORCE_PATH_STYLE: "true",
    CDK_DISABLE_CLI_TELEMETRY: "true",
    CDK_DISABLE_VERSION_CHECK: "true",
  };
}
