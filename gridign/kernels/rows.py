"""Put a sum over cells into the rows of the hazard table that it belongs to."""

from gridign.base.arrays import Floats, Ints
from gridign.kernels.jit import kernel


@kernel
def add_scaled_rows(table: Floats, rows: Ints, scale: Floats, sums: Floats, rows_of_sums: Ints) -> None:
    """table[rows] += scale[:, None] * sums[rows_of_sums], without NumPy's three copies of the table."""
    for i in range(len(rows)):
        into, out_of = table[rows[i]], sums[rows_of_sums[i]]
        for step in range(len(into)):
            into[step] += scale[i] * out_of[step]
