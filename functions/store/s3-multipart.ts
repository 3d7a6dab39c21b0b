// Multipart uploads and copies. S3 allows at most 10,000 parts, and each but the last must have at least 5 MiB.

import {
  AbortMultipartUploadCommand,
  type CompletedPart,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  PutObjectCommand,
  type S3Client,
  UploadPartCommand,
  UploadPartCopyCommand,
} from "@aws-sdk/client-s3";
import pMap from "p-map";
import { partSize } from "./s3-parts.ts";
import type { Body } from "./store.ts";

const MIB = 2 ** 20;
const CONCURRENT_PARTS = 4;
const COPY_PART_BYTES = 512 * MIB;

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

/** Starts a multipart upload, has `send` upload the parts, and completes it. On failure it aborts the upload. */
async function withMultipartUpload(
  client: S3Client,
  target: Target,
  send: (upload: Upload) => Promise<CompletedPart[]>,
): Promise<void> {
  const { UploadId } = await client.send(new CreateMultipartUploadCommand({ ...target, ChecksumAlgorithm: "CRC32" }));
  const upload = { ...target, UploadId };
  try {
    await client.send(
      new CompleteMultipartUploadCommand({ ...upload, MultipartUpload: { Parts: await send(upload) } }),
    );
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
          const PartNumber = sending.length + 1;
          const sent = client
            .send(new UploadPartCommand({ ...upload, PartNumber, Body: part, ChecksumAlgorithm: "CRC32" }))
            .then(({ ETag, ChecksumCRC32 }) => ({ PartNumber, ETag, ChecksumCRC32 }));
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

/** Copies an object within S3 as a multipart upload, which S3 requires for objects over 5 GB. */
export function copyInParts(
  client: S3Client,
  source: { CopySource: string; CopySourceIfMatch: string },
  size: number,
  target: Target,
  partBytes = COPY_PART_BYTES,
): Promise<void> {
  const starts = Array.from({ length: Math.ceil(size / partBytes) }, (_, index) => index * partBytes);
  return withMultipartUpload(client, target, (upload) =>
    pMap(
      starts,
      async (start, index) => {
        const part = {
          PartNumber: index + 1,
          CopySourceRange: `bytes=${start}-${Math.min(size, start + partBytes) - 1}`,
        };
        const { CopyPartResult: copied } = await client.send(
          new UploadPartCopyCommand({ ...upload, ...source, ...part }),
        );
        return { PartNumber: part.PartNumber, ETag: copied?.ETag, ChecksumCRC32: copied?.ChecksumCRC32 };
      },
      { concurrency: 16 },
    ),
  );
}
