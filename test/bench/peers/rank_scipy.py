"""LINKS OUT: polars reads and writes, and scipy runs plain rounds until they prove an L1 error of at most 1e-6."""
import sys

import numpy
import polars
from scipy import sparse

DAMPING = 0.85
TOLERANCE = 1e-6


def read_matrix(path):
    """Returns a matrix with a 1 in row t and column s for each distinct link from s to t."""
    table = polars.read_csv(path, has_header=False, separator=" ", schema=dict.fromkeys("st", polars.Int32))
    columns, rows = (series.to_numpy() for series in table)
    count = 1 + int(max(columns.max(), rows.max()))
    matrix = sparse.coo_array((numpy.ones(table.height), (rows, columns)), shape=(count, count)).tocsr()
    # The conversion has added up repeated links.
    matrix.data.fill(1)
    return matrix


def rank(matrix):
    """Returns the numbers that occur in a link, and their scores."""
    degrees = numpy.bincount(matrix.indices, minlength=matrix.shape[0])
    is_page = (degrees + numpy.diff(matrix.indptr)) > 0
    uniform = is_page / numpy.count_nonzero(is_page)
    per_link = DAMPING / degrees.clip(min=1)
    old = uniform
    while True:
        new = matrix.dot(per_link * old)
        # Whatever did not follow a link teleports.
        new += uniform * (1 - new.sum())
        if abs(new - old).sum() <= TOLERANCE * (1 - DAMPING) / DAMPING:
            return is_page.nonzero()[0], new[is_page]
        old = new


pages, scores = rank(read_matrix(sys.argv[1]))
ranking = polars.DataFrame({"page": pages, "score": scores}).sort("score", descending=True)
ranking.write_csv(sys.argv[2], separator="\t", include_header=False)
