import { S3Client, type S3ClientConfig, S3ServiceException } from "@aws-sdk/client-s3";
import { BadInput, messageOf, NotFound } from "../base/errors.ts";

/** What every AWS client of dumprank is made with. */
export function clientSettings(): { maxAttempts: number; requestHandler: Record<string, number> } {
  // On Node 20 the SDK would print a notice about its own future releases into every run.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  return { maxAttempts: 8, requestHandler: { connectionTimeout: 10_000, socketTimeout: 60_000 } };
}

/** Where S3 says that the bucket is, if it refused a request for coming to another region. */
function regionNamedBy(error: unknown): string | undefined {
  // A region that an account must opt in to answers 400.
  const misdirected = error instanceof S3ServiceException && [301, 400].includes(httpStatusOf(error) ?? 0);
  return misdirected ? error.$response?.headers["x-amz-bucket-region"] : undefined;
}

/**
 * A client for one bucket, which moves to that bucket's region. The SDK's `followRegionRedirects` would send every request
 * twice, and swaps the region under all other requests that are in flight.
 */
export function newS3Client(overrides: S3ClientConfig = {}): S3Client {
  const settings: S3ClientConfig = {
    ...clientSettings(),
    // An emulator has no host name for each bucket.
    forcePathStyle: Boolean(overrides.endpoint || process.env.AWS_ENDPOINT_URL_S3 || process.env.AWS_ENDPOINT_URL),
    // S3 has no checksum for a range, and packs and compressed inputs carry their own.
    responseChecksumValidation: "WHEN_REQUIRED",
    ...overrides,
  };
  const configured = new S3Client(settings).config;
  // Any region will do for a user who has set none: S3 redirects to the bucket's.
  let region = configured.region().catch(() => "us-east-1");
  const client = new S3Client({ ...settings, region: () => region });
  client.middlewareStack.add(
    (next) => async (request) => {
      const tried = await region;
      try {
        return await next(request);
      } catch (error) {
        const actual = regionNamedBy(error);
        if (!actual || actual === tried) throw error;
        region = Promise.resolve(actual);
        return next(request);
      }
    },
    { step: "initialize" },
  );
  return client;
}

export function httpStatusOf(error: unknown): number | undefined {
  return error instanceof S3ServiceException ? error.$metadata.httpStatusCode : undefined;
}

/** S3's refusals, as the errors that callers go by. Anything else is passed on, and its task is tried again. */
export function explainS3Error(error: unknown, address: string): unknown {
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
