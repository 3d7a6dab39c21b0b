/**
 * Returns the size in bytes of a multipart upload's part. A body's length is not known in advance, so the size doubles
 * every 1,000 parts, from 8 MiB for the first 8 GB to 128 MiB after 126 GB. S3's 10,000 parts then hold 931 GB.
 */
export function partSize(index: number): number {
  return 2 ** 23 * 2 ** Math.min(4, Math.floor(index / 1000));
}
