// Creates S3 clients, and translates S3's errors into dumprank's.

import { S3Client, type S3ClientConfig, S3ServiceException } from "@aws-sdk/client-s3";
import { NodeHttpHandler } from "@smithy/node-http-handler";
import { BadInput, messageOf, NotFound } from "../base/errors.ts";
import { isAnyProxySet } from "../base/proxy-settings.ts";

const CONNECTION_TIMEOUT_MS = 10_000;

interface ClientSettings {
  maxAttempts: number;
  requestHandler: NodeHttpHandler;
  /** The SDK passes this on to the clients that fetch credentials, of which those for single sign-on inherit no handler. */
  clientConfig?: { requestHandler: NodeHttpHandler };
}

/** Returns the retry, timeout and proxy settings that all of dumprank's AWS clients use. */
export function clientSettings(socketTimeout = 60_000): ClientSettings {
  // On Node 20 the SDK would print a notice about its own future releases into every run.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  const timeouts = { connectionTimeout: CONNECTION_TIMEOUT_MS, socketTimeout };
  if (!isAnyProxySet()) return { maxAttempts: 8, requestHandler: new NodeHttpHandler(timeouts) };
  const requestHandler = new NodeHttpHandler(async () => {
    const { RoutingAgent } = await import("../base/proxy-agents.ts");
    // The proxy's time limit ends before the SDK's, whose error would not name the proxy.
    const limits = { timeoutMs: CONNECTION_TIMEOUT_MS - 1000 };
    return {
      ...timeouts,
      httpAgent: new RoutingAgent("http:", limits),
      httpsAgent: new RoutingAgent("https:", limits),
    };
  });
  return { maxAttempts: 8, requestHandler, clientConfig: { requestHandler } };
}

/** Returns the bucket's region, if the error says that the request was sent to the wrong region. */
function redirectRegionOf(error: unknown): string | undefined {
  // S3 answers 400 instead of 301 where the region is one that an account must opt in to.
  const misdirected = error instanceof S3ServiceException && [301, 400].includes(httpStatusOf(error) ?? 0);
  return misdirected ? error.$response?.headers["x-amz-bucket-region"] : undefined;
}

/**
 * Creates a client for one bucket, which switches to the bucket's region when S3 redirects it. The SDK's
 * `followRegionRedirects` is not used, because it would send every request twice, and it changes the region under the
 * other requests that are in flight.
 */
export function newS3Client(overrides: S3ClientConfig = {}): S3Client {
  const settings: S3ClientConfig = {
    ...clientSettings(),
    // An emulator has no host name for each bucket.
    forcePathStyle: Boolean(overrides.endpoint || process.env.AWS_ENDPOINT_URL_S3 || process.env.AWS_ENDPOINT_URL),
    // S3 has no checksum for a range, and packs and compressed inputs carry their own.
    responseChecksumValidation: "WHEN_REQUIRED",
    // Some proxies refuse `Expect: 100-continue`, and http-proxy-agent sends the headers of such a request twice.
    ...(isAnyProxySet() && { expectContinueHeader: false }),
    ...overrides,
  };
  const configured = new S3Client(settings).config;
  // If the user has set no region, any will do, because S3 redirects to the bucket's.
  let region = configured.region().catch(() => "us-east-1");
  const client = new S3Client({ ...settings, region: () => region });
  client.middlewareStack.add(
    (next) => async (request) => {
      const tried = await region;
      try {
        return await next(request);
      } catch (error) {
        const actual = redirectRegionOf(error);
        if (!actual || actual === tried) throw error;
        region = Promise.resolve(actual);
        return next(request);
      }
    },
    { step: "initialize" },
  );
  return client;
}

/** Returns the HTTP status of an error from S3, or undefined for any other error. */
export function httpStatusOf(error: unknown): number | undefined {
  return error instanceof S3ServiceException ? error.$metadata.httpStatusCode : undefined;
}

/**
 * Translates an S3 error into `NotFound` or `BadInput` where one applies. Any other error is returned unchanged, and
 * its task will be retried.
 */
export function translateS3Error(error: unknown, address: string): unknown {
  if (error instanceof NotFound) return error;
  const name = error instanceof Error ? error.name : "";
  if (name === "NoSuchKey" || name === "NotFound") return new NotFound(`${address} does not exist`);
  if (name === "NoSuchBucket" || name === "InvalidBucketName") {
    return new BadInput(`${address} is in a bucket that does not exist.\nCheck the bucket's name.`);
  }
  if (name === "CredentialsProviderError" || name === "ExpiredToken") {
    return new BadInput(
      `${address} needs valid AWS credentials: ${messageOf(error)}\nSign in, or name a profile in AWS_PROFILE.`,
    );
  }
  if (name === "InvalidObjectState") return new BadInput(`${address} is archived.\nRestore it, and run again.`);
  if (httpStatusOf(error) === 412) {
    return new BadInput(`${address} changed while it was being read.\nRun again once it is complete.`);
  }
  if (httpStatusOf(error) === 403) {
    return new BadInput(
      `${address}: S3 denied access.\nCheck the address and the permissions. A stack reads another bucket only if its readableBuckets names it.`,
    );
  }
  return error;
}
