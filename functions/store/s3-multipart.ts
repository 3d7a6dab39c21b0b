// Multipart uploads and copies. S3 allows at most 10,000 parts, and each but the last must have at least 5 MiB.

import {
  AbortMultipartUploadCommand,
  type CompletedPart,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  ListPartsCommand,
  PutObjectCommand,
  type S3Client,
  UploadPartCommand,
  UploadPartCopyCommand,
} from "@aws-sdk/client-s3";
import pMap from "p-map";
import { CONCURRENT_COPIES } from "./s3-concatenation.ts";
import { partSize } from "./s3-parts.ts";
import type { Body, ConcatenateOptions } from "./store.ts";

const CONCURRENT_PARTS = 4;

interface Target {
  Bucket: string;
  Key: string;
}

type Upload = Target & { UploadId: string | undefined };

/** Copies the body's bytes into parts of `partSize`. Only the last part is shorter, and it may be empty. */
async function* partsOf(body: Body): AsyncGenerator<Uint8Array, undefined> {
  let part = Buffer.allocUnsafeSlow(0);
  let filled = 0;
  let index = 0;
  for await (const chunk of body instanceof Uint8Array ? [body] : body) {
    for (let at = 0; at < chunk.length; ) {
      const size = partSize(index);
      const piece = chunk.subarray(at, at + size - filled);
      if (filled + piece.length > part.length) {
        // Most files are small, so the first part's buffer starts small and grows.
        const larger = Buffer.allocUnsafeSlow(index > 0 ? size : Math.min(size, 2 * (filled + piece.length)));
        larger.set(part.subarray(0, filled));
        part = larger;
      }
      part.set(piece, filled);
      filled += piece.length;
      at += piece.length;
      if (filled < size) continue;
      yield part;
      part = Buffer.allocUnsafeSlow(0);
      filled = 0;
      index++;
    }
  }
  yield part.subarray(0, filled);
}

/**
 * Starts a multipart upload or goes on with the one that is `started`, has `send` upload the parts, and completes it. If
 * `send` returns no parts, the upload stays open and its id is returned. On failure the upload is aborted.
 */
async function withMultipartUpload(
  client: S3Client,
  target: Target,
  send: (upload: Upload) => Promise<CompletedPart[] | undefined>,
  started?: string,
): Promise<string | undefined> {
  const UploadId =
    started ??
    (await client.send(new CreateMultipartUploadCommand({ ...target, ChecksumAlgorithm: "CRC32" }))).UploadId;
  const upload = { ...target, UploadId };
  try {
    const Parts = await send(upload);
    if (!Parts) return UploadId;
    await client.send(new CompleteMultipartUploadCommand({ ...upload, MultipartUpload: { Parts } }));
    return undefined;
  } catch (error) {
    // The original error is the one to report. If the abort fails too, the bucket's lifecycle rule removes the parts.
    await Promise.allSettled([client.send(new AbortMultipartUploadCommand(upload))]);
    throw error;
  }
}

/**
 * Uploads a body. A small one takes one request. A large one is sent a few parts at a time, while the next is filled.
 */
export async function putObject(client: S3Client, target: Target, body: Body): Promise<void> {
  const parts = partsOf(body);
  try {
    let part = (await parts.next()).value;
    if (!part || part.length < partSize(0)) {
      await client.send(new PutObjectCommand({ ...target, Body: part }));
      return;
    }
    await withMultipartUpload(client, target, async (upload) => {
      const sending: Promise<CompletedPart>[] = [];
      try {
        for (; part?.length; part = (await parts.next()).value) {
          const bytes = part;
          const sent = sendPart(client, upload, sending.length + 1, async () => bytes);
          // This promise is awaited a few parts later. Until then, a rejection must not count as unhandled.
          sent.catch(() => {});
          sending.push(sent);
          await sending.at(-CONCURRENT_PARTS);
        }
        return await Promise.all(sending);
      } finally {
        // A part that arrived after the abort would stay in the bucket and be billed.
        await Promise.allSettled(sending);
      }
    });
  } finally {
    await parts.return(undefined);
  }
}

/** One part of an upload: a range of an object for S3 to copy, or a function that gets its bytes. */
export type PartSource =
  { CopySource: string; CopySourceRange: string; CopySourceIfMatch?: string } | (() => Promise<Uint8Array>);

/** Returns the parts that an upload has so far, or undefined if it has been completed or aborted. */
async function listParts(client: S3Client, upload: Upload): Promise<CompletedPart[] | undefined> {
  const parts: CompletedPart[] = [];
  try {
    // The SDK's paginator goes on while there is a next marker, and the last page has one too.
    let PartNumberMarker: string | undefined;
    do {
      const page = await client.send(new ListPartsCommand({ ...upload, PartNumberMarker }));
      for (const { PartNumber, ETag, ChecksumCRC32 } of page.Parts ?? [])
        parts.push({ PartNumber, ETag, ChecksumCRC32 });
      PartNumberMarker = page.IsTruncated ? page.NextPartNumberMarker : undefined;
    } while (PartNumberMarker);
  } catch (error) {
    if (error instanceof Error && error.name === "NoSuchUpload") return undefined;
    throw error;
  }
  return parts;
}

async function sendPart(
  client: S3Client,
  upload: Upload,
  PartNumber: number,
  source: PartSource,
): Promise<CompletedPart> {
  const part = { ...upload, PartNumber };
  const sent =
    typeof source === "function"
      ? await client.send(new UploadPartCommand({ ...part, Body: await source(), ChecksumAlgorithm: "CRC32" }))
      : (await client.send(new UploadPartCopyCommand({ ...part, ...source }))).CopyPartResult;
  return { PartNumber, ETag: sent?.ETag, ChecksumCRC32: sent?.ChecksumCRC32 };
}

/** Makes an object of these parts. It pauses and goes on as `Store.concatenate` says, with the upload's id as its token. */
export async function assembleObject(
  client: S3Client,
  target: Target,
  sources: readonly PartSource[],
  { token, mustPause }: ConcatenateOptions = {},
): Promise<string | undefined> {
  const earlier = token ? await listParts(client, { ...target, UploadId: token }) : undefined;
  const parts = new Map(earlier?.map((part) => [part.PartNumber, part]));
  const numbers = sources.map((_, index) => index + 1);
  const send = async (upload: Upload): Promise<CompletedPart[] | undefined> => {
    // A part that arrived after the abort would stay in the bucket and be billed, so a failure waits for the others.
    const failures: unknown[] = [];
    await pMap(
      numbers.filter((number) => !parts.has(number)),
      async (number, index) => {
        if (failures.length > 0 || (index > 0 && mustPause?.())) return;
        await sendPart(client, upload, number, sources[number - 1]).then(
          (part) => parts.set(number, part),
          (error: unknown) => failures.push(error),
        );
      },
      { concurrency: CONCURRENT_COPIES },
    );
    if (failures.length > 0) throw failures[0];
    return parts.size < sources.length ? undefined : numbers.flatMap((number) => parts.get(number) ?? []);
  };
  return withMultipartUpload(client, target, send, earlier && token);
}
