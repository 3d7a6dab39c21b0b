// Anderson acceleration. The next round starts from the linear combination of the last few results whose residuals
// cancel best. The method needs only the residuals' dot products, so it costs the sharded loop no extra pass.

/**
 * A combination is used only if its residual's squared length is below this fraction of what orthogonal residuals would
 * give. Orthogonal residuals, as on a long chain of pages, also combine into a shorter one, but plain rounds converge
 * faster there.
 */
const MAX_RESIDUAL_RATIO = 0.25;

/**
 * Solves a symmetric positive semidefinite system by Gauss-Jordan elimination. An unknown whose column is nearly a
 * combination of the earlier columns is set to 0.
 */
function solveLinearSystem(matrix: number[][], rightSide: number[]): number[] {
  const rows = matrix.map((row, i) => [...row, rightSide[i]]);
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
 * Returns the coefficients c that minimise the length of r[0] - Σ c[j] (r[j] - r[j+1]), where r[j] is the residual of j
 * rounds ago. Returns an empty list if a plain round promises nearly as much. `gram[i][j]` is the dot product of r[i]
 * and r[j].
 */
export function andersonCoefficients(gram: number[][]): number[] {
  const ages = gram.slice(1).map((_, j) => j);
  if (ages.length === 0) return [];
  const matrix = ages.map((i) => ages.map((j) => gram[i][j] - gram[i][j + 1] - gram[i + 1][j] + gram[i + 1][j + 1]));
  const rightSide = ages.map((j) => gram[0][j] - gram[0][j + 1]);
  const coefficients = solveLinearSystem(matrix, rightSide);
  const reduction = coefficients.reduce((total, coefficient, j) => total + coefficient * rightSide[j], 0);
  const orthogonalMinimum = 1 / gram.reduce((total, row, i) => total + 1 / row[i], 0);
  return gram[0][0] - reduction < MAX_RESIDUAL_RATIO * orthogonalMinimum ? coefficients : [];
}
