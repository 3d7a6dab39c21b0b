// Anderson acceleration: start the next round from the blend of the last few results whose residuals cancel best.
// It needs only the residuals' products with one another, so it costs a sharded loop no extra pass.

/**
 * Residuals that have nothing in common, as on a long chain of pages, blend to a shorter one too, and yet plain rounds
 * are faster there. So a blend must promise at most this share of the squared length that such residuals would give.
 */
const WORTHWHILE = 0.25;

/** Solves a symmetric positive system by elimination. An unknown that the earlier ones already explain stays 0. */
function solve(matrix: number[][], right: number[]): number[] {
  const rows = matrix.map((row, i) => [...row, right[i]]);
  const size = rows.length;
  const usable = rows.map(() => false);
  for (let pivot = 0; pivot < size; pivot++) {
    usable[pivot] = rows[pivot][pivot] > 1e-9 * matrix[pivot][pivot];
    if (!usable[pivot]) continue;
    for (let i = 0; i < size; i++) {
      const factor = i === pivot ? 0 : rows[i][pivot] / rows[pivot][pivot];
      for (let j = pivot; j <= size; j++) rows[i][j] -= factor * rows[pivot][j];
    }
  }
  return rows.map((row, i) => (usable[i] ? row[size] / row[i] : 0));
}

/**
 * `gram[i][j]` is the product of the residuals r of i and j rounds ago. Returns the factors c that make
 * r0 - Σ c[j] (r[j] - r[j+1]) shortest, or none if a plain round promises nearly as much.
 */
export function extrapolate(gram: number[][]): number[] {
  const steps = gram.slice(1).map((_, j) => j);
  if (steps.length === 0) return [];
  const matrix = steps.map((i) => steps.map((j) => gram[i][j] - gram[i][j + 1] - gram[i + 1][j] + gram[i + 1][j + 1]));
  const right = steps.map((j) => gram[0][j] - gram[0][j + 1]);
  const factors = solve(matrix, right);
  const gain = factors.reduce((total, factor, j) => total + factor * right[j], 0);
  const ifOrthogonal = 1 / gram.reduce((total, row, i) => total + 1 / row[i], 0);
  return gram[0][0] - gain < WORTHWHILE * ifOrthogonal ? factors : [];
}
