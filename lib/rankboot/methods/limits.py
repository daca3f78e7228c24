"""The largest inputs that are accepted. Anything past them is refused before any work."""

MAX_FILE_BYTES = 500_000_000
MAX_SHEET_CELLS = 50_000_000  # rows times columns, since a worksheet is read whole
MAX_ROWS = 10_000_000
MAX_CELLS = 1_000  # cells of a factorial design, whose matrices have this many rows and columns
MAX_GROUPS = 200  # groups that are compared in pairs, and treatments in a block design
MAX_BLOCKS = 1_000_000
MAX_RESAMPLES = 10_000_000
