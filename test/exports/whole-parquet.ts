import { encodeParquet, encodeParquetFooter } from "../../functions/exports/parquet.ts";

/** Yields a Parquet file of one part. */
export async function* wholeParquet(table) {
  const groups = [];
  yield* encodeParquet(table, groups);
  yield await encodeParquetFooter(table.columns, [{ size: 0, groups }]);
}
